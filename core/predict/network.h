#pragma once

#include "core/predict/grid.h"

#include <string>
#include <string_view>

namespace marrow {

/// How likely each cell is to hold a joint, and to lie on a bone.
struct Probabilities {
    Grid grid;
    Field joints;
    Field bones;
};

/// The stacked hourglass network of Xu 2019. resources/network/ has its definition for training, and its model card.
class Network {
public:
    /// @throws InputError naming `subject` if the bytes are no whole model.
    Network(std::string_view bytes, const std::string& subject);

    /// @param channels the input fields, one after another.
    /// @pre each side of the grid is even.
    Probabilities infer(const Grid& grid, std::span<const float> channels, double detail) const;

    struct Convolution {
        int outputs = 0;
        int inputs = 0;
        int kernel = 0;
        int stride = 0;
        std::vector<float> weights;
        std::vector<float> biases;
    };

private:
    std::string subject_;
    int levels_ = 0;
    int stacks_ = 0;
    std::vector<Convolution> layers_; ///< In the order in which they run.
};

} // namespace marrow
