#pragma once

#include "core/numerics/lanes.h"

namespace marrow {

/// Where each vertex should be in each frame, packed for the kernels in blocks of `lane_count` frames.
class Frames {
public:
    Frames(std::span<const Points* const> frames, std::span<const int> vertices);

    /// The same blocks, with only the first `count` frames present.
    Frames first(int count) const;

    int count() const { return count_; }
    int blocks() const { return count_of(presence_); }

    /// One entry for each block.
    const LaneVec* at(int vertex) const { return &positions_[static_cast<std::size_t>(vertex) * presence_.size()]; }

    /// One in the lanes that hold a frame, and zero in those that only fill the block.
    const Lanes& presence(int block) const { return presence_[block]; }

private:
    int count_;
    std::vector<Lanes> presence_;
    std::vector<LaneVec> positions_;
};

} // namespace marrow
