#pragma once

#include "core/base/limits.h"
#include "core/numerics/lane_choice.h"

#include <algorithm>
#include <array>
#include <type_traits>

namespace marrow {

/// Minimises wᵀ A w over convex weights w, for the few bones of one vertex, or of one vertex in each lane.
/// Inline, so that kernels can flatten it.
template <class Number>
class SimplexProblemOf {
public:
    static constexpr int capacity = max_influences + 1;
    using Weights = std::array<Number, capacity>;

    /// On the diagonal of an otherwise empty row, this leaves a bone out, for lanes that have fewer than the others.
    static constexpr float absent = 1e12F;

    explicit SimplexProblemOf(int size) : size_(size) {}

    void resize(int size) { size_ = size; }
    void set(int i, int j, const Number& value) { at(std::max(i, j), std::min(i, j)) = value; }

    /// @pre j <= i.
    Number& at(int i, int j) { return matrix_[row(i) + j]; }

    Number energy(const Weights& weights) const {
        Number sum{};
        for (int i = 0; i < size_; ++i) {
            Number others{};
            for (int j = 0; j < i; ++j)
                others += matrix_[row(i) + j] * weights[j];
            sum += weights[i] * (others + others + matrix_[row(i) + i] * weights[i]);
        }
        return sum;
    }

    /// Solves with only the sum constrained, then drops bones one at a time until the weights are positive and at
    /// most `limit` remain. Dropping a bone is a rank-one update of A's inverse.
    const Weights& solve(int limit) {
        invert();
        std::fill_n(kept_.begin(), size_, all(1));
        for (int remaining = size_;; --remaining) {
            const Number total = sum_rows();
            if (remaining == 1 || !drop_weakest(total, remaining > limit)) {
                const Number share = all(1) / total;
                for (int i = 0; i < size_; ++i)
                    weights_[i] = weights_[i] * share;
                return weights_;
            }
        }
    }

private:
    /// The lower triangle, row by row.
    using Triangular = std::array<Number, capacity*(capacity + 1) / 2>;

    static int row(int i) { return i * (i + 1) / 2; }
    Number& inverse(int i, int j) { return inverse_[row(std::max(i, j)) + std::min(i, j)]; }

    static Number all(float value) {
        if constexpr (std::is_same_v<Number, float>)
            return value;
        else
            return Number::all(value);
    }

    static bool any(const Number& flags) {
        if constexpr (std::is_same_v<Number, float>)
            return flags > 0;
        else
            return flags.sum() > 0;
    }

    /// By bordering, one row at a time. A is positive definite, so it needs no pivoting.
    void invert() {
        for (int last = 0; last < size_; ++last) {
            const Number* border = &matrix_[row(last)];
            Number rest = border[last] * (1 + 2e-6F);
            for (int i = 0; i < last; ++i) {
                Number sum{};
                for (int j = 0; j < last; ++j)
                    sum += inverse(i, j) * border[j];
                column_[i] = sum;
                rest -= sum * border[i];
            }
            const Number scale = all(1) / rest;
            for (int i = 0; i < last; ++i) {
                const Number scaled = column_[i] * scale;
                for (int j = 0; j <= i; ++j)
                    inverse_[row(i) + j] += scaled * column_[j];
                inverse_[row(last) + i] = -scaled;
            }
            inverse_[row(last) + last] = scale;
        }
    }

    /// Leaves the weights, not yet normalised, and returns their sum.
    Number sum_rows() {
        Number total{};
        for (int i = 0; i < size_; ++i) {
            Number sum{};
            for (int j = 0; j < size_; ++j)
                sum += inverse(i, j);
            total += weights_[i] = sum;
        }
        return total;
    }

    /// False if no weight is negative and none must go.
    bool drop_weakest(const Number& total, bool must) {
        // The signed cost of forcing a weight to zero: the most negative goes first, then the cheapest.
        constexpr float never = 1e30F;
        const Number zero{};
        const Number share = all(1) / total;
        Number least = all(must ? never : 0);
        Number weakest = all(-1);
        for (int i = 0; i < size_; ++i) {
            const Number weight = weights_[i] * share;
            const Number own = inverse_[row(i) + i] * share;
            const Number give = own - weight * weight;
            const Number least_give = own * 1e-6F + all(1e-30F); // A lone bone has none.
            const Number cost =
                if_less(kept_[i], all(0.5F), all(never),
                        weight * if_less(weight, zero, -weight, weight) / if_less(give, least_give, least_give, give));
            weakest = if_less(cost, least, all(static_cast<float>(i)), weakest);
            least = if_less(cost, least, cost, least);
        }
        Number pivot = if_less(weakest, zero, all(1), zero);
        if (!any(all(1) - pivot))
            return false;
        std::fill_n(column_.begin(), size_, zero);
        for (int i = 0; i < size_; ++i) {
            const Number apart = weakest - all(static_cast<float>(i));
            const Number goes = if_less(apart * apart, all(0.5F), all(1), zero);
            for (int j = 0; j < size_; ++j)
                column_[j] += goes * inverse(i, j);
            pivot += goes * inverse_[row(i) + i];
            kept_[i] -= goes;
        }
        const Number scale = all(1) / pivot;
        for (int i = 0; i < size_; ++i) {
            const Number scaled = column_[i] * scale;
            for (int j = 0; j <= i; ++j)
                inverse_[row(i) + j] = (inverse_[row(i) + j] - scaled * column_[j]) * kept_[i] * kept_[j];
        }
        return true;
    }

    int size_;
    Triangular matrix_{};
    Triangular inverse_{};
    Weights weights_{};
    Weights column_{};
    Weights kept_{}; ///< One, or zero for a dropped bone.
};

/// For one vertex.
class SimplexProblem {
public:
    static constexpr int capacity = SimplexProblemOf<float>::capacity;
    using Weights = SimplexProblemOf<float>::Weights;

    explicit SimplexProblem(int size) : problem_(size) {}

    void set(int i, int j, float value) { problem_.set(i, j, value); }
    float energy(const Weights& weights) const { return problem_.energy(weights); }
    Weights solve(int limit) const { return SimplexProblemOf<float>(problem_).solve(limit); }

private:
    SimplexProblemOf<float> problem_;
};

} // namespace marrow
