#pragma once

#include "core/learn/solve/model.h"

#include <functional>

namespace marrow {

/// A change of structure that the search may try. In a symmetric solve it changes both sides. None touches a lock.
struct Move {
    double promise = 0; ///< The estimated fall in error; negative if it should rise.
    int bone_change = 0;
    std::array<int, 2> name{};           ///< Stays the same from one proposal to the next, so a failure is remembered.
    int bone = -1;                       ///< The id of the bone that it splits or removes.
    std::function<void(Model&)> apply{}; ///< Splits of different bones may be applied one after another.
};

// Each list is most promising first.

/// Cuts across each bone's region where two rigid motions would explain most of its residual.
std::vector<Move> propose_splits(const Model& model, const Level& level);

/// Dissolves each bone into its neighbours in the tree.
std::vector<Move> propose_removals(const Model& model, const Level& level);

/// Other trees: each joins two bones that would stay together if they were free.
std::vector<Move> propose_relinks(const Model& model, const Level& level);

void sort_by_promise(std::vector<Move>& moves);

} // namespace marrow
