#include "core/predict/network.h"

#include "core/base/assertion.h"
#include "core/base/parallel.h"
#include "core/base/progress.h"
#include "core/numerics/float_product.h"

#include <zlib.h>

#include <algorithm>
#include <cmath>
#include <cstring>

namespace marrow {
namespace {

constexpr std::string_view magic = "MARROWNN";

/// The network runs at half the resolution, and gives a channel for each of the 2 x 2 x 2 cells within one of its own.
constexpr int subcells = 8;

[[noreturn]] void fail_on_damage(const std::string& subject) {
    throw InputError(subject, "the skeleton model is damaged", "Install Marrow again, or name a whole model file.");
}

/// Channels vary slowest.
struct Tensor {
    Grid grid;
    int channels = 0;
    std::vector<float> values;

    Tensor(const Cell& size, int count)
        : grid{.size = size}, channels(count), values(static_cast<std::size_t>(count) * size.prod()) {}

    float* channel(int index) { return &values[static_cast<std::size_t>(index) * grid.count()]; }
};

float sigmoid(float x) {
    return 1 / (1 + std::exp(-x));
}

Tensor relu(Tensor x) {
    for (float& value : x.values)
        value = std::max(value, 0.0F);
    return x;
}

/// A convolution as one matrix product, with no copy of the input for each tap. The padded input is split into stride³
/// grids, one for each remainder of a cell by the stride. What a tap sees of all the outputs is then one run of memory.
Tensor convolved(Tensor x, const Network::Convolution& layer) {
    const int pad = (layer.kernel - 1) / 2;
    Tensor y((x.grid.size.array() + 2 * pad - layer.kernel) / layer.stride + 1, layer.outputs);
    const Grid phases{.size = Cell::Constant(layer.stride)};
    const Grid taps{.size = Cell::Constant(layer.kernel)};
    const Grid split{.size = (x.grid.size.array() + 2 * pad + layer.stride - 1) / layer.stride};
    const std::size_t per_channel = std::size_t{1} * phases.count() * split.count();
    const auto place_of = [&](const Cell& padded) {
        const Cell whole = padded / layer.stride;
        return std::size_t{1} * phases.index(padded - layer.stride * whole) * split.count() + split.index(whole);
    };

    std::vector<std::size_t> places(x.grid.count());
    for (int cell = 0; cell < x.grid.count(); ++cell)
        places[cell] = place_of(x.grid.cell(cell).array() + pad);
    std::vector<float> padded(per_channel * x.channels + tile_rows);
    std::vector<std::size_t> starts;
    for (int channel = 0; channel < x.channels; ++channel) {
        for (int cell = 0; cell < count_of(places); ++cell)
            padded[channel * per_channel + places[cell]] = x.channel(channel)[cell];
        for (int tap = 0; tap < taps.count(); ++tap)
            starts.push_back(channel * per_channel + place_of(taps.cell(tap)));
    }

    const int rows = tile_rows * chunk_count(split.index(y.grid.size.array() - 1) + 1, tile_rows);
    const Eigen::Map<const Eigen::MatrixXf> weights(layer.weights.data(), count_of(starts), layer.outputs);
    Eigen::MatrixXf sums(rows, layer.outputs);
    parallel_chunks(rows, 16 * tile_rows,
                    [&](Chunk chunk) { multiply_rows(padded.data(), starts, weights, chunk.begin, chunk.end, sums); });

    places.resize(y.grid.count());
    for (int cell = 0; cell < y.grid.count(); ++cell)
        places[cell] = split.index(y.grid.cell(cell));
    for (int channel = 0; channel < y.channels; ++channel) {
        for (int cell = 0; cell < count_of(places); ++cell)
            y.channel(channel)[cell] = sums.col(channel).data()[places[cell]] + layer.biases[channel];
    }
    return y;
}

/// One pass through the network. It mirrors resources/network/hourglass.py, call for call.
class Pass {
public:
    Pass(std::span<const Network::Convolution> layers, double detail, const std::string& subject)
        : layers_(layers), detail_(static_cast<float>(4 * detail - 2)), subject_(subject) {}

    Tensor convolve(Tensor x) {
        poll_cancellation();
        if (layers_.empty() || layers_.front().inputs != x.channels)
            fail_on_damage(subject_);
        const Network::Convolution& layer = layers_.front();
        layers_ = layers_.subspan(1);
        if ((x.grid.size.array() + 2 * ((layer.kernel - 1) / 2) < layer.kernel).any())
            fail_on_damage(subject_);
        return convolved(std::move(x), layer);
    }

    /// Adds `other`, which has the same size, or half of it and is then upsampled by nearest neighbours.
    Tensor sum(Tensor x, Tensor other) const {
        const int step = x.grid.size == other.grid.size ? 1 : 2;
        if (x.channels != other.channels || ((x.grid.size.array() + step - 1) / step != other.grid.size.array()).any())
            fail_on_damage(subject_);
        std::vector<int> sources(x.grid.count());
        for (int cell = 0; cell < x.grid.count(); ++cell)
            sources[cell] = other.grid.index(x.grid.cell(cell) / step);
        for (int c = 0; c < x.channels; ++c) {
            for (int cell = 0; cell < count_of(sources); ++cell)
                x.channel(c)[cell] += other.channel(c)[sources[cell]];
        }
        return x;
    }

    Tensor residual_block(const Tensor& x) { return relu(sum(x, convolve(relu(convolve(x))))); }

    Tensor hourglass(const Tensor& x, int levels) {
        Tensor coarse = residual_block(relu(convolve(x)));
        if (levels > 2)
            coarse = hourglass(coarse, levels - 1);
        coarse.values.resize(static_cast<std::size_t>(++coarse.channels) * coarse.grid.count(), detail_);
        return residual_block(sum(x, convolve(std::move(coarse))));
    }

private:
    std::span<const Network::Convolution> layers_;
    float detail_; ///< From -2 to 2. Each hourglass takes it as one more channel.
    const std::string& subject_;
};

} // namespace

Network::Network(std::string_view bytes, const std::string& subject) : subject_(subject) {
    const auto take = [&](void* into, std::size_t size) {
        if (size > bytes.size())
            fail_on_damage(subject);
        std::memcpy(into, bytes.data(), size);
        bytes.remove_prefix(size);
    };
    const auto number = [&](std::uint32_t highest) {
        std::uint32_t value = 0;
        take(&value, sizeof value);
        if (value == 0 || value > highest)
            fail_on_damage(subject);
        return static_cast<int>(value);
    };
    if (!bytes.starts_with(magic))
        fail_on_damage(subject);
    bytes.remove_prefix(magic.size());
    std::uint32_t checksum = 0;
    take(&checksum, sizeof checksum);
    if (checksum != crc32_z(0, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size()))
        fail_on_damage(subject);
    levels_ = number(8);
    stacks_ = number(8);
    while (!bytes.empty()) {
        Convolution layer{number(256), number(257), number(5), number(2), {}, {}};
        layer.weights.resize(static_cast<std::size_t>(layer.outputs) * layer.inputs * layer.kernel * layer.kernel *
                             layer.kernel);
        layer.biases.resize(layer.outputs);
        take(layer.weights.data(), sizeof(float) * layer.weights.size());
        take(layer.biases.data(), sizeof(float) * layer.biases.size());
        layers_.push_back(std::move(layer));
    }
}

Probabilities Network::infer(const Grid& grid, std::span<const float> channels, double detail) const {
    MARROW_ASSERT(grid.count() > 0 && channels.size() % grid.count() == 0);
    MARROW_ASSERT(2 * (grid.size / 2) == grid.size);
    Tensor x(grid.size, count_of(channels) / grid.count());
    std::ranges::copy(channels, x.values.begin());
    Pass pass(layers_, detail, subject_);
    x = relu(pass.convolve(std::move(x)));
    Tensor heads = x;
    for (int stack = 1; stack <= stacks_; ++stack) {
        x = pass.hourglass(x, levels_);
        heads = pass.convolve(x);
        std::ranges::transform(heads.values, heads.values.begin(), sigmoid);
        if (stack < stacks_)
            x = pass.sum(std::move(x), pass.convolve(heads));
    }
    if (heads.channels != 2 * subcells || 2 * heads.grid.size != grid.size)
        fail_on_damage(subject_);

    Probabilities result{grid, Field(grid.count()), Field(grid.count())};
    for (int index = 0; index < grid.count(); ++index) {
        const Cell cell = grid.cell(index);
        const int subcell = cell.x() % 2 + 2 * (cell.y() % 2) + 4 * (cell.z() % 2);
        result.joints[index] = heads.channel(subcell)[heads.grid.index(cell / 2)];
        result.bones[index] = heads.channel(subcells + subcell)[heads.grid.index(cell / 2)];
    }
    return result;
}

} // namespace marrow
