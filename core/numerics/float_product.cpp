#include "core/numerics/float_product.h"

#include "core/base/assertion.h"
#include "core/numerics/vectorised.h"

#include <algorithm>
#include <cstring>
#include <vector>

namespace marrow {
namespace {

constexpr int tile_columns = 4;

/// The sums of one column of a tile.
struct TileColumn {
    FloatVector top{}, middle{}, bottom{};

    void add(const TileColumn& left, float factor) {
        top += left.top * factor;
        middle += left.middle * factor;
        bottom += left.bottom * factor;
    }
};

FloatVector load_floats(const float* from) {
    FloatVector values;
    std::memcpy(static_cast<void*>(&values), from, sizeof values);
    return values;
}

MARROW_VECTORISED void multiply_tile(const float* a, std::span<const std::size_t> starts,
                                     const std::array<const float*, tile_columns>& b,
                                     const std::array<float*, tile_columns>& c) {
    // Named, as compilers keep an array in memory unless told to unroll its loops.
    TileColumn first, second, third, fourth; // NOLINT(readability-isolate-declaration)
    for (std::size_t k = 0; k < starts.size(); ++k) {
        const float* top = a + starts[k];
        const TileColumn left{load_floats(top), load_floats(top + lane_count),
                              load_floats(top + lane_count + lane_count)};
        first.add(left, b[0][k]);
        second.add(left, b[1][k]);
        third.add(left, b[2][k]);
        fourth.add(left, b[3][k]);
    }
    const std::array sums{first, second, third, fourth};
    for (int column = 0; column < tile_columns; ++column)
        std::memcpy(c[column], &sums[column], sizeof(TileColumn));
}

} // namespace

void multiply_rows(const float* a, std::span<const std::size_t> starts, const Eigen::Ref<const Eigen::MatrixXf>& b,
                   int first_row, int end_row, Eigen::MatrixXf& c) {
    MARROW_ASSERT((end_row - first_row) % tile_rows == 0 && end_row <= c.rows());
    MARROW_ASSERT(b.rows() == std::ssize(starts) && b.cols() == c.cols());
    for (int row = first_row; row < end_row; row += tile_rows) {
        for (Eigen::Index first = 0; first < b.cols(); first += tile_columns) {
            std::array<const float*, tile_columns> factors{};
            std::array<float*, tile_columns> sums{};
            for (int offset = 0; offset < tile_columns; ++offset) {
                const Eigen::Index column = std::min(first + offset, b.cols() - 1); // The last may be done again.
                factors[offset] = b.col(column).data();
                sums[offset] = &c(row, column);
            }
            vectorised<multiply_tile>(a + row, starts, factors, sums);
        }
    }
}

Eigen::MatrixXf multiply(const Eigen::MatrixXf& a, const Eigen::MatrixXf& b) {
    std::vector<std::size_t> starts(a.cols());
    for (std::size_t k = 0; k < starts.size(); ++k)
        starts[k] = k * a.rows();
    Eigen::MatrixXf c(a.rows(), b.cols());
    multiply_rows(a.data(), starts, b, 0, static_cast<int>(a.rows()), c);
    return c;
}

} // namespace marrow
