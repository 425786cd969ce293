#pragma once

#include "core/anatomy/body_plan.h"
#include "core/rig/skeleton.h"

namespace marrow {

/// A skeleton's bones by the coarsest parts of the body: the trunk, the head, and each of its plan's limbs.
class Limbs {
public:
    static constexpr int trunk = 0;
    static constexpr int head = 1;

    /// It keeps a reference to both. A bone with no standard role goes with the nearest above it that has one.
    Limbs(const Skeleton& skeleton, const BodyJoints& body);

    int count() const { return head + 1 + count_of(body_.plan().limbs()); }
    int of_bone(int bone) const { return of_bones_[bone]; }

    /// The limb of a region of the body.
    int of_region(int region) const;

    /// The region of the body whose radius is the bone's.
    int region_of_bone(int bone) const { return regions_[bone]; }

    /// Null for the trunk and the head.
    const PlanChain* chain(int limb) const { return limb > head ? &body_.plan().limbs()[limb - head - 1] : nullptr; }

    bool is_leg(int limb) const { return limb > head && chain(limb)->ground_joint.has_value(); }

    /// Where it leaves the trunk. @pre it is not the trunk.
    Vec3 root(int limb) const { return limb == head ? body_.at(BodyJoint::Head) : body_.at(*chain(limb), limb_top); }

    /// Limbs x bones, with a one where the bone is of the limb.
    Eigen::MatrixXf membership() const;

    const Skeleton& skeleton() const { return skeleton_; }
    const BodyJoints& body() const { return body_; }

private:
    const Skeleton& skeleton_;
    const BodyJoints& body_;
    std::vector<int> of_bones_;
    std::vector<int> regions_;
};

/// The point of a bone that is nearest to `point`.
Vec3 nearest_on_bone(const Bone& bone, const Vec3& point);

} // namespace marrow
