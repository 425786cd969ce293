#pragma once

#include "core/numerics/float_vector.h"

#include <Eigen/Core>

#include <span>

/// Matrix products for the networks. They are several times quicker than Eigen's, which is compiled for the oldest
/// processors, and the order of their sums does not depend on the processor's caches.
namespace marrow {

/// A product works on this many rows at once, which with four columns about fills the registers.
constexpr int tile_rows = 3 * lane_count;

/// Rows [first_row, end_row) of c = a b. Column k of `a` starts at `a[starts[k]]`, so its columns may overlap, as those
/// of a convolution do. @pre whole tiles of rows.
void multiply_rows(const float* a, std::span<const std::size_t> starts, const Eigen::Ref<const Eigen::MatrixXf>& b,
                   int first_row, int end_row, Eigen::MatrixXf& c);

/// @pre whole tiles of rows.
Eigen::MatrixXf multiply(const Eigen::MatrixXf& a, const Eigen::MatrixXf& b);

} // namespace marrow
