#pragma once

#include "core/anatomy/body_joints.h"
#include "core/rig/rig.h"

namespace marrow {

/// Carries points from one standard body to another, each with the standard bone that it belongs to.
class BodyWarp {
public:
    /// @param from_ground, to_ground a point on the floor that each stands on.
    BodyWarp(const BodyJoints& from, const BodyJoints& to, const Vec3& from_ground, const Vec3& to_ground);

    /// For each of a skeleton's bones, the standard bone that it goes with; -1 for one that goes with the ground.
    std::vector<int> anchors(const Skeleton& skeleton, const std::vector<bool>& deforms) const;

    Vec3 warped(const Vec3& point, int anchor) const;
    Quat rotation(int anchor) const;

    /// The ratio of the legs.
    double scale() const { return scale_; }
    const Skeleton& target_skeleton() const { return to_; }

private:
    Skeleton from_;
    Skeleton to_;
    Quat heading_;
    Vec3 from_ground_;
    Vec3 to_ground_;
    double scale_;
    double stature_;
};

/// Lays the bones of one part and side, such as a tail or a finger, along a line, in the proportions that they have.
void lay_chain_along(Skeleton& skeleton, std::span<const int> chain, std::span<const Vec3> line);

} // namespace marrow
