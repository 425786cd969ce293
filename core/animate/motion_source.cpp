#include "core/animate/motion_source.h"

#include "core/anatomy/role_finding.h"
#include "core/anatomy/standard_skeleton.h"
#include "core/base/assertion.h"
#include "core/base/rotation.h"

namespace marrow {
namespace {

/// In trunks: the most that a joint of a rest pose lies from its twin's reflection.
constexpr double most_lopsided = 0.35;

/// The least cosine between a rest pose's legs and straight down.
constexpr double legs_down = 0.6;

/// A mean is taken over about this many keys.
constexpr int averaged_keys = 200;

ReferencePose posed_as(Skeleton skeleton, const Pose& pose, std::span<const Role> roles) {
    const std::vector<Transform> moves = skinning_transforms(skeleton, pose);
    ReferencePose reference;
    for (std::size_t index = 0; index < skeleton.size(); ++index) {
        Bone& bone = skeleton[index];
        bone.joint = moves[index] * bone.joint;
        bone.axes = reference.turns.emplace_back(nearest_rotation(moves[index].linear())) * bone.axes;
        bone.role = roles.empty() ? bone.role : roles[index];
    }
    reference.kind = recognise_roles(skeleton);
    reference.skeleton = std::move(skeleton);
    return reference;
}

bool looks_like_a_body(const ReferencePose& reference) {
    const std::optional<BodyJoints> body = body_joints_of(reference.skeleton, reference.kind);
    if (!body)
        return false;
    const Mat3 axes = body_axes(*body);
    BodyJoints mirrored = *body;
    mirror_joints(mirrored, {axes.row(0), axes.row(0).dot(body->at(BodyJoint::Hips))});
    return (mirrored.places - body->places).colwise().norm().maxCoeff() < most_lopsided * body->trunk_length() &&
           std::ranges::all_of(body->plan().limbs(), [&](const PlanChain& limb) {
               return limb.kind != ChainKind::Leg ||
                      axes.row(1).dot((body->at(limb, limb_end) - body->at(limb, limb_top)).normalized()) < -legs_down;
           });
}

/// A mean would take a fist that is held throughout for the open hand. Even a collapsed rest pose has straight fingers,
/// though it may not know which way the thumb leaves the palm.
Pose with_open_hands(Pose pose, const Skeleton& with_roles) {
    for (int bone = 0; bone < count_of(pose); ++bone) {
        const Role& role = with_roles[bone].role;
        if (is_finger(role.part) && (role.part != BodyPart::Thumb || role.segment > 0))
            pose[bone].rotation.setIdentity();
    }
    return pose;
}

} // namespace

Pose mean_pose(const Clip& clip) {
    Pose mean = clip.keys[0].pose;
    const int step = 1 + count_of(clip.keys) / averaged_keys;
    for (std::size_t bone = 0; bone < mean.size(); ++bone) {
        Mat3 sum = Mat3::Zero();
        for (int key = 0; key < count_of(clip.keys); key += step)
            sum += clip.keys[key].pose[bone].rotation.toRotationMatrix();
        mean[bone].rotation = Quat(nearest_rotation(sum));
    }
    return mean;
}

ReferencePose reference_pose(const MotionSource& source, const Clip& clip, std::span<const Role> roles) {
    MARROW_ASSERT(!clip.keys.empty() && (roles.empty() || roles.size() == source.skeleton.size()));
    const ReferencePose rest = posed_as(source.skeleton, Pose(source.skeleton.size()), roles);
    if (looks_like_a_body(rest) && source.knows_up)
        return rest;
    ReferencePose mean = posed_as(source.skeleton, mean_pose(clip), roles);
    mean = posed_as(source.skeleton, with_open_hands(mean_pose(clip), mean.skeleton), roles);
    mean.is_rest = false;
    const bool rest_serves = looks_like_a_body(rest) && find_plan(rest.kind)->has_stance();
    return rest_serves || mean.kind == BodyKind::Free ? rest : mean;
}

} // namespace marrow
