#pragma once

#include "core/numerics/lanes.h"

#include <memory>

namespace marrow {

/// Maps a mesh to where the solver works in floats: centred, with a diagonal of one.
struct UnitSpace {
    Vec3 centre = Vec3::Zero();
    double size = 1;

    static UnitSpace around(const Points& points) { return {bounds(points).center(), diagonal(points)}; }

    Vec3 to_unit(const Vec3& point) const { return (point - centre) / size; }
    Points to_unit_all(const Points& points) const { return (points.colwise() - centre) / size; }

    /// From the unit space back to the mesh's.
    Transform to_mesh() const { return Eigen::Translation3d(centre) * Eigen::Scaling(size); }
};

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

/// All that the solver knows of one subject, in unit space. The tree and the weights are shared among subjects.
struct Body {
    std::shared_ptr<const Frames> frames;
    std::vector<Vec3f> bind;  ///< For each vertex.
    std::vector<Vec3> joints; ///< For each bone: where it meets its parent.
    Motion motion;
    int rest_frame = -1; ///< A frame that is in about the bind pose, so that only shape bones should account for it.
};

std::vector<Vec3f> to_floats(const Points& points);
Points to_points(std::span<const Vec3f> points);

} // namespace marrow
