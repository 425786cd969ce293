#pragma once

#include "core/base/limits.h"

#include <algorithm>
#include <array>

namespace marrow {

/// Minimises wᵀ A w over convex weights w, for the few bones of one vertex. Inline, so that kernels can flatten it.
class SimplexProblem {
public:
    static constexpr int capacity = max_influences + 1;
    using Weights = std::array<float, capacity>;

    explicit SimplexProblem(int size) : size_(size) {}

    void set(int i, int j, float value) { matrix_[i][j] = matrix_[j][i] = value; }

    float energy(const Weights& weights) const {
        float sum = 0;
        for (int i = 0; i < size_; ++i) {
            for (int j = 0; j < size_; ++j)
                sum += matrix_[i][j] * weights[i] * weights[j];
        }
        return sum;
    }

    /// Solves with only the sum constrained, then drops bones one at a time until the weights are positive and at
    /// most `limit` remain. Dropping a bone is a rank-one update of A's inverse.
    Weights solve(int limit) const {
        Matrix inverse; // NOLINT(cppcoreguidelines-pro-type-member-init): clearing it would cost more than the solve.
        invert(inverse);
        Weights weights{};
        std::array<bool, capacity> dropped{};
        for (int remaining = size_;; --remaining) {
            float total = 0;
            for (int i = 0; i < size_; ++i) {
                weights[i] = 0;
                for (int j = 0; j < size_ && !dropped[i]; ++j)
                    weights[i] += dropped[j] ? 0 : inverse[i][j];
                total += weights[i];
            }
            // The signed cost of forcing a weight to zero: the most negative goes first, then the cheapest.
            int weakest = -1;
            float least = 0;
            for (int i = 0; i < size_; ++i) {
                const float cost =
                    weights[i] * std::abs(weights[i]) / (inverse[i][i] - weights[i] * weights[i] / total);
                if (!dropped[i] && (weakest < 0 || cost < least)) {
                    weakest = i;
                    least = cost;
                }
            }
            if (remaining == 1 || (remaining <= limit && least > 0)) {
                for (int i = 0; i < size_; ++i)
                    weights[i] /= total;
                return weights;
            }
            dropped[weakest] = true;
            sweep(inverse, weakest);
        }
    }

private:
    using Matrix = std::array<std::array<float, capacity>, capacity>;

    /// Eliminates one row and column from the others.
    void sweep(Matrix& m, int pivot) const {
        const float scale = 1 / m[pivot][pivot];
        for (int i = 0; i < size_; ++i) {
            if (i == pivot)
                continue;
            const float factor = m[i][pivot] * scale;
            for (int j = 0; j < size_; ++j)
                m[i][j] -= factor * m[pivot][j];
            m[i][pivot] = -factor;
        }
        for (int j = 0; j < size_; ++j)
            m[pivot][j] *= scale;
        m[pivot][pivot] = scale;
    }

    /// Gauss-Jordan, in place. A is positive definite, so it needs no pivoting.
    void invert(Matrix& inverse) const {
        for (int i = 0; i < size_; ++i) {
            std::copy_n(matrix_[i].begin(), size_, inverse[i].begin());
            inverse[i][i] *= 1 + 2e-6F;
        }
        for (int pivot = 0; pivot < size_; ++pivot)
            sweep(inverse, pivot);
    }

    int size_;
    Matrix matrix_;
};

} // namespace marrow
