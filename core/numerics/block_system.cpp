#include "core/numerics/block_system.h"

namespace marrow {
namespace {

MARROW_VECTORISED void matrix_elimination(const BlockPattern& pattern, BlockSystem& system) {
    for (int pivot = 0; pivot < pattern.eliminated(); ++pivot) {
        // A row's slots follow one another, the diagonal first.
        LaneMat* row = &system.matrix[pattern.slot(pivot, pivot)];
        row[0] = row[0].symmetric_inverse();
        const std::vector<int>& later = pattern.later(pivot);
        for (int i = 0; i < count_of(later); ++i) {
            const LaneMat factor = row[1 + i].transposed_times(row[0]);
            for (int j = i; j < count_of(later); ++j) {
                LaneMat& target = system.matrix[pattern.slot(later[i], later[j])];
                target.x -= factor * row[1 + j].x;
                target.y -= factor * row[1 + j].y;
                target.z -= factor * row[1 + j].z;
            }
        }
    }
}

MARROW_VECTORISED void vector_elimination(const BlockPattern& pattern, BlockSystem& system) {
    for (int pivot = 0; pivot < pattern.eliminated(); ++pivot) {
        const LaneMat* row = &system.matrix[pattern.slot(pivot, pivot)];
        const LaneVec solved = row[0] * system.vector[pivot];
        for (int i = 0; i < count_of(pattern.later(pivot)); ++i)
            system.vector[pattern.later(pivot)[i]] -= row[1 + i].transposed_times(solved);
    }
}

MARROW_VECTORISED void back_substitution(const BlockPattern& pattern, BlockSystem& system) {
    for (int pivot = pattern.eliminated() - 1; pivot >= 0; --pivot) {
        const LaneMat* row = &system.matrix[pattern.slot(pivot, pivot)];
        LaneVec rest = system.vector[pivot];
        for (int i = 0; i < count_of(pattern.later(pivot)); ++i)
            rest -= row[1 + i] * system.vector[pattern.later(pivot)[i]];
        system.vector[pivot] = row[0] * rest;
    }
}

} // namespace

BlockPattern::BlockPattern(int unknowns, int eliminated, std::span<const Entry> entries)
    : unknowns_(unknowns), eliminated_(eliminated), slots_(static_cast<std::size_t>(unknowns) * unknowns, -1),
      later_(eliminated) {
    for (const auto& [row, column] : entries)
        slots_[row * unknowns + column] = 0;
    for (int row = 0; row < unknowns; ++row) {
        slots_[row * unknowns + row] = 0;
        for (int column = row; column < unknowns; ++column) {
            if (int& slot = slots_[row * unknowns + column]; slot >= 0) {
                slot = count_of(entries_);
                entries_.push_back({row, column});
                if (row < eliminated && column > row)
                    later_[row].push_back(column);
            }
        }
        if (row >= eliminated)
            continue;
        for (int i = 0; i < count_of(later_[row]); ++i) {
            for (int j = i; j < count_of(later_[row]); ++j)
                slots_[later_[row][i] * unknowns + later_[row][j]] = 0;
        }
    }
}

void eliminate(const BlockPattern& pattern, BlockSystem& system) {
    eliminate_from_matrix(pattern, system);
    eliminate_from_vector(pattern, system);
}

void eliminate_from_matrix(const BlockPattern& pattern, BlockSystem& system) {
    vectorised<matrix_elimination>(pattern, system);
}

void eliminate_from_vector(const BlockPattern& pattern, BlockSystem& system) {
    vectorised<vector_elimination>(pattern, system);
}

void back_substitute(const BlockPattern& pattern, BlockSystem& system) {
    vectorised<back_substitution>(pattern, system);
}

} // namespace marrow
