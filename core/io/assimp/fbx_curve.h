#pragma once

#include "core/io/assimp/fbx_objects.h"

namespace marrow {

/// An FBX animation curve, with the steps, tangents and tangent weights that Assimp leaves out.
class FbxCurve {
public:
    /// @throws InputError if the keys are damaged.
    FbxCurve(const FbxObjects& file, const FbxObject& curve);

    /// Holds the first and the last value. @pre there is a key.
    double at(double seconds) const;

    const std::vector<double>& times() const { return times_; }

    /// The times at which the value steps.
    std::vector<double> jumps() const;

    bool is_curved() const;
    bool varies() const;

private:
    /// From a key to the next.
    struct Span {
        std::uint32_t flags = 0;
        std::array<double, 2> slopes{};  ///< In units a second, leaving the one and reaching the other.
        std::array<double, 2> weights{}; ///< The part of the span that each tangent reaches over.
    };

    std::vector<double> times_;
    std::vector<double> values_;
    std::vector<Span> spans_;
};

constexpr double fbx_ticks_per_second = 46186158000;

} // namespace marrow
