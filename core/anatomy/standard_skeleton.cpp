#include "core/anatomy/standard_skeleton.h"

#include "core/anatomy/role_names.h"
#include "core/anatomy/stance.h"
#include "core/base/rotation.h"
#include "core/base/tree.h"

#include <algorithm>

namespace marrow {
namespace {

/// Where the three spine bones start, from the hips at 0 to the neck at 1, as in the usual game skeletons.
constexpr std::array spine_starts{0.17, 0.42, 0.67};

/// The parabola through the hips, the waist and the neck.
Vec3 on_spine(const BodyJoints& body, double t) {
    return (1 - t) * (1 - 2 * t) * body.at(BodyJoint::Hips) + 4 * t * (1 - t) * body.at(BodyJoint::Waist) +
           t * (2 * t - 1) * body.at(BodyJoint::Neck);
}

int add_bone(Skeleton& skeleton, int parent, const Role& role, const Vec3& joint, const Vec3& end) {
    Bone& bone = skeleton.emplace_back(Bone{.parent = parent, .joint = joint, .id = unused_id(skeleton), .role = role});
    bone.axes = parent < 0 ? Quat::Identity() : skeleton[parent].axes;
    aim_bone(bone, end);
    return count_of(skeleton) - 1;
}

int add_trunk(Skeleton& skeleton, const BodyJoints& body) {
    int bone = add_bone(skeleton, -1, {BodyPart::Hips}, body.at(BodyJoint::Hips), on_spine(body, spine_starts[0]));
    for (int segment = 0; segment < count_of(spine_starts); ++segment)
        bone = add_bone(skeleton, bone, {BodyPart::Spine, Side::Centre, segment}, on_spine(body, spine_starts[segment]),
                        on_spine(body, segment + 1 < count_of(spine_starts) ? spine_starts[segment + 1] : 1));
    const int chest = bone;
    const int necks = body.kind == BodyKind::Quadruped ? 2 : 1;
    const Vec3 step = body.bone(BodyJoint::Neck) / necks;
    for (int segment = 0; segment < necks; ++segment)
        bone = add_bone(skeleton, bone, {BodyPart::Neck, Side::Centre, segment},
                        body.at(BodyJoint::Neck) + segment * step, body.at(BodyJoint::Neck) + (segment + 1) * step);
    add_bone(skeleton, bone, {BodyPart::Head}, body.at(BodyJoint::Head), body.at(BodyJoint::HeadTip));
    return chest;
}

void add_limbs(Skeleton& skeleton, const BodyJoints& body, int chest, Side side) {
    const Vec3 arm = body.at(BodyJoint::UpperArm, side);
    // A collar bone starts beside the top of the breastbone, and a shoulder blade high on the ribs.
    const Vec3 shoulder =
        body.kind == BodyKind::Quadruped
            ? Vec3(0.5 * arm + 0.5 * on_spine(body, 0.85) - 0.3 * body.bone(BodyJoint::UpperArm, side))
            : Vec3(0.25 * arm + 0.75 * on_spine(body, 0.9));
    int parent = add_bone(skeleton, chest, {BodyPart::Shoulder, side}, shoulder, arm);
    for (int joint = index_of(BodyJoint::UpperArm, side); joint < index_of(BodyJoint::ToeTip, side); ++joint) {
        const Role role = role_at(joint, body.kind);
        parent =
            role.is_known() ? add_bone(skeleton, parent, role, body.places.col(joint), body.places.col(joint + 1)) : 0;
    }
}

/// Chooses each bone's roll as it would be in a T-pose, or for an animal as it stands, and turns that back to the pose.
void roll_bones(Skeleton& skeleton, const BodyJoints& body) {
    const std::vector<Quat> to_stance = stance_turns(skeleton, body, Stance::T, Quat(body_axes(body)));
    for (int index = 0; index < count_of(skeleton); ++index) {
        Bone& bone = skeleton[index];
        const Vec3 along = to_stance[index] * (bone.axes * Vec3::UnitY());
        const BodyPart part = bone.role.part;
        const bool is_arm = body.kind == BodyKind::Humanoid && part >= BodyPart::Shoulder && part <= BodyPart::Hand;
        const Vec3 hinge =
            is_arm ? along.cross(Vec3::UnitZ()) : Vec3((part >= BodyPart::Shoulder ? -1 : 1) * Vec3::UnitX());
        const Vec3 across = hinge - hinge.dot(along) * along;
        Mat3 axes;
        axes.col(0) = across.norm() > 1e-6 ? across.normalized() : along.unitOrthogonal();
        axes.col(1) = along;
        axes.col(2) = axes.col(0).cross(along);
        bone.axes = (to_stance[index].conjugate() * Quat(axes)).normalized();
    }
}

/// Where a limb's last bone ends: at the furthest joint below it, or else as far on as `usual`.
Vec3 tip_of(const Skeleton& skeleton, int bone, const Vec3& usual) {
    const std::vector<int> parents = parents_of(skeleton);
    const Vec3& joint = skeleton[bone].joint;
    const bool points_along = (skeleton[bone].tail() - joint).dot(usual) > 0.3 * usual.squaredNorm();
    Vec3 tip = points_along ? skeleton[bone].tail() : Vec3(joint + usual);
    for (int other = bone + 1; other < count_of(skeleton); ++other) {
        if ((skeleton[other].joint - tip).dot(usual) > 0 && descends_from(parents, other, bone) &&
            (skeleton[other].joint - joint).norm() < 3 * usual.norm())
            tip = skeleton[other].joint;
    }
    return tip;
}

} // namespace

Skeleton standard_skeleton(const BodyJoints& body) {
    Skeleton skeleton;
    const int chest = add_trunk(skeleton, body);
    for (const Side side : both_sides)
        add_limbs(skeleton, body, chest, side);
    roll_bones(skeleton, body);
    pair_bones_by_role(skeleton);
    name_by_roles(skeleton, Naming::Marrow);
    return skeleton;
}

Role role_at(int joint, BodyKind kind) {
    using enum BodyPart;
    constexpr std::array parts{Hips, None, Neck,  Head, None, UpperArm, Forearm,
                               Hand, None, Thigh, Shin, Foot, Toes,     None};
    const bool is_right = joint >= trunk_joint_count + side_joint_count;
    const BodyPart part = parts[is_right ? twin_joint(joint) : joint];
    if (part == None)
        return {};
    return {part == Hand && kind == BodyKind::Quadruped ? Paw : part, joint < trunk_joint_count ? Side::Centre
                                                                      : is_right                ? Side::Right
                                                                                                : Side::Left};
}

std::optional<BodyJoints> body_joints_of(const Skeleton& skeleton, BodyKind kind) {
    using enum BodyJoint;
    if (kind == BodyKind::Free)
        return std::nullopt;
    BodyJoints body{kind};
    const auto bone_at = [&](BodyJoint joint, Side side = Side::Centre) {
        return find_role(skeleton, role_at(index_of(joint, side), kind));
    };
    const auto put = [&](BodyJoint joint, Side side, const Vec3& otherwise) {
        body.places.col(index_of(joint, side)) =
            role_at(index_of(joint, side), kind).is_known() && bone_at(joint, side) >= 0
                ? skeleton[bone_at(joint, side)].joint
                : otherwise;
    };
    if (bone_at(Head) < 0)
        return std::nullopt;
    for (const Side side : both_sides) {
        for (const BodyJoint joint : {UpperArm, Forearm, Thigh, Shin}) {
            if (bone_at(joint, side) < 0)
                return std::nullopt;
            put(joint, side, Vec3::Zero());
        }
        put(Hand, side, body.at(Forearm, side) + 0.9 * body.bone(UpperArm, side));
        put(Foot, side, body.at(Shin, side) + body.bone(Thigh, side));
    }
    const auto middle = [&](BodyJoint joint) -> Vec3 {
        return (body.at(joint, Side::Left) + body.at(joint, Side::Right)) / 2;
    };
    put(Head, Side::Centre, Vec3::Zero());
    put(Neck, Side::Centre, (middle(UpperArm) + body.at(Head)) / 2);
    // Artists put the hips' own joint anywhere from the floor to the navel.
    constexpr double hips_rise = 0.12;
    body.places.col(index_of(Hips)) = middle(Thigh) + hips_rise * (body.at(Neck) - middle(Thigh));
    body.places.col(index_of(Waist)) = (body.at(Hips) + body.at(Neck)) / 2;
    const Mat3 axes = body_axes(body);
    const Vec3 front = axes.row(2);
    put(HeadTip, Side::Centre,
        tip_of(skeleton, bone_at(Head),
               0.35 * body.trunk_length() * (kind == BodyKind::Quadruped ? front : Vec3(axes.row(1)))));
    for (const Side side : both_sides) {
        const double shin = body.bone(Shin, side).norm();
        const Vec3 hand = 0.6 * body.bone(Forearm, side) * (kind == BodyKind::Quadruped ? 0.4 : 1);
        put(HandTip, side,
            bone_at(Hand, side) < 0 ? Vec3(body.at(Hand, side) + hand) : tip_of(skeleton, bone_at(Hand, side), hand));
        put(Toes, side,
            body.at(Foot, side) + (kind == BodyKind::Quadruped
                                       ? Vec3(0.6 * body.bone(Shin, side))
                                       : Vec3(0.3 * shin * front + 0.1 * body.bone(Shin, side))));
        put(ToeTip, side,
            bone_at(Toes, side) < 0 ? Vec3(body.at(Toes, side) + 0.15 * shin * front)
                                    : tip_of(skeleton, bone_at(Toes, side), 0.15 * shin * front));
    }
    return body;
}

bool is_finger(BodyPart part) {
    return part >= BodyPart::Thumb && part <= BodyPart::LittleFinger;
}

std::vector<int> chain_of(const Skeleton& skeleton, BodyPart part, Side side) {
    std::vector<int> chain = all_indices(count_of(skeleton));
    std::erase_if(chain,
                  [&](int bone) { return skeleton[bone].role.part != part || skeleton[bone].role.side != side; });
    return chain;
}

bool is_standard(const Role& role) {
    return role.part >= BodyPart::Hips && role.part <= BodyPart::Toes && role.part != BodyPart::Jaw &&
           role.part != BodyPart::Eye && !is_finger(role.part);
}

std::vector<int> add_chain(Skeleton& skeleton, int parent, BodyPart part, Side side, std::span<const Vec3> points) {
    Role role{part, side};
    std::vector<int> bones;
    for (std::size_t i = 0; i + 1 < points.size(); ++i) {
        while (find_role(skeleton, role) >= 0)
            ++role.segment;
        parent = bones.emplace_back(add_bone(skeleton, parent, role, points[i], points[i + 1]));
    }
    return bones;
}

void pair_bones_by_role(Skeleton& skeleton) {
    for (Bone& bone : skeleton) {
        if (bone.role.is_known())
            bone.twin = find_role(skeleton, bone.role.mirrored());
    }
    for (int bone = 0; bone < count_of(skeleton); ++bone) {
        if (skeleton[bone].twin >= 0 && skeleton[skeleton[bone].twin].twin != bone)
            skeleton[bone].twin = -1;
    }
}

} // namespace marrow
