#pragma once

#include "core/numerics/lanes.h"

namespace marrow {

/// Where each vertex should be in each frame, packed for the kernels in blocks of `lane_count` frames.
class Frames {
public:
    Frames(std::span<const Points* const> frames, std::span<const int> vertices);

    /// @param confidences for each frame, from 0 to 1 at each of its vertices; null or empty where all are sure.
    Frames(std::span<const Points* const> frames, std::span<const int> vertices,
           std::span<const Eigen::VectorXf* const> confidences);

    /// The same blocks, with only the first `count` frames present.
    Frames first(int count) const;

    int count() const { return count_; }
    int blocks() const { return count_of(presence_); }

    /// One entry for each block.
    const LaneVec* at(int vertex) const { return &positions_[static_cast<std::size_t>(vertex) * presence_.size()]; }

    /// One in the lanes that hold a frame, and zero in those that only fill the block.
    const Lanes& presence(int block) const { return presence_[block]; }

    /// What a vertex's residual is multiplied by: the presence, times the root of its confidence.
    const Lanes& trust(int vertex, int block) const {
        return trusts_.empty() ? presence_[block] : trusts_[vertex * presence_.size() + block];
    }

    bool has_doubts() const { return !trusts_.empty(); }

private:
    int count_;
    std::vector<Lanes> presence_;
    std::vector<LaneVec> positions_;
    std::vector<Lanes> trusts_;
};

} // namespace marrow
