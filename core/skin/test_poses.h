#pragma once

#include "core/anatomy/body_joints.h"
#include "core/rig/rig.h"

namespace marrow {

struct TestPose {
    std::string name; ///< To follow "in": "a squat with raised arms".
    Pose pose;
};

/// A few hard poses that between them take each joint through its range, and each side as far as the other. They are
/// the same whatever pose the body was modelled in. @pre the skeleton has the roles of `body`.
std::vector<TestPose> test_poses(const Skeleton& skeleton, const BodyJoints& body);

/// The same for a free skeleton, whose joints each bend both ways about two axes.
std::vector<TestPose> test_poses(const Skeleton& skeleton);

/// Whichever suit the rig, with its twist bones driven.
std::vector<TestPose> test_poses(const Rig& rig);

} // namespace marrow
