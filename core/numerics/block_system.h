#pragma once

#include "core/numerics/lanes.h"

namespace marrow {

/// The sparsity of a symmetric system of 3 x 3 blocks, with the fill that eliminating its first unknowns causes.
class BlockPattern {
public:
    struct Entry {
        int row;
        int column; ///< At least `row`.
    };

    BlockPattern(int unknowns, int eliminated, std::span<const Entry> entries);

    int unknowns() const { return unknowns_; }
    int eliminated() const { return eliminated_; }
    const std::vector<Entry>& entries() const { return entries_; }

    /// The index among `entries()`, or -1 for a zero block. @pre row <= column.
    int slot(int row, int column) const { return slots_[row * unknowns_ + column]; }

    /// The unknowns after an eliminated one that it is coupled to, in order.
    const std::vector<int>& later(int unknown) const { return later_[unknown]; }

private:
    int unknowns_;
    int eliminated_;
    std::vector<int> slots_;
    std::vector<Entry> entries_;
    std::vector<std::vector<int>> later_;
};

/// One such system in each lane.
struct BlockSystem {
    std::vector<LaneMat> matrix; ///< By slot.
    std::vector<LaneVec> vector; ///< By unknown.
};

/// Gaussian elimination of the first unknowns, which leaves the Schur complement in the rows of the others.
void eliminate(const BlockPattern& pattern, BlockSystem& system);

/// Its two halves, so that one eliminated matrix can serve several vectors.
void eliminate_from_matrix(const BlockPattern& pattern, BlockSystem& system);
void eliminate_from_vector(const BlockPattern& pattern, BlockSystem& system);

/// Solves for the eliminated unknowns in `system.vector`, once the values of the others have been put there.
void back_substitute(const BlockPattern& pattern, BlockSystem& system);

} // namespace marrow
