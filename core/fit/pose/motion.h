#pragma once

#include "core/numerics/lanes.h"

namespace marrow {

/// Each bone's skinning transform in each frame.
class Motion {
public:
    Motion() = default;

    /// All at the identity.
    Motion(int bones, int frames);

    int bones() const { return blocks_ == 0 ? 0 : count_of(values_) / blocks_; }
    int blocks() const { return blocks_; }

    LaneAffine& operator()(int bone, int block) { return values_[bone * blocks_ + block]; }
    const LaneAffine& operator()(int bone, int block) const { return values_[bone * blocks_ + block]; }

    Transform get(int bone, int frame) const { return (*this)(bone, frame / lane_count).lane(frame % lane_count); }
    void set(int bone, int frame, const Transform& transform);

    /// Every bone's transform in one frame.
    std::vector<Transform> frame(int frame) const;

    /// A motion whose bone i moves as this one's `bones[i]`.
    Motion gathered(std::span<const int> bones) const;

private:
    int frames_ = 0;
    int blocks_ = 0;
    std::vector<LaneAffine> values_;
};

} // namespace marrow
