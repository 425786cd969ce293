#include "core/io/engines/engine_axes.h"

#include "core/anatomy/stance.h"
#include "core/anatomy/standard_skeleton.h"
#include "core/base/rotation.h"

#include <map>

/// All directions here are those of a T-pose that faces +Z, with the palms down.
namespace marrow {
namespace {

/// The bone that this one points at; -1 at the end of a limb.
int next_bone(const Skeleton& skeleton, const Role& role) {
    using enum BodyPart;
    static const std::map<BodyPart, BodyPart> next_parts{{Spine, Neck},       {Neck, Head},    {Shoulder, UpperArm},
                                                         {UpperArm, Forearm}, {Forearm, Hand}, {Hand, MiddleFinger},
                                                         {Thigh, Shin},       {Shin, Foot},    {Foot, Toes}};
    const int onward = find_role(skeleton, {role.part, role.side, role.segment + 1});
    return onward >= 0 || !next_parts.contains(role.part) ? onward
                                                          : find_role(skeleton, {next_parts.at(role.part), role.side});
}

Vec3 bone_direction(const Skeleton& skeleton, const Bone& bone, const Quat& to_stance) {
    constexpr double in_line = 0.5; // A cosine: a last bone whose own Y is this near to its limb's line lies along it.
    if (bone.role.part == BodyPart::Hips || bone.role.part == BodyPart::Head || bone.parent < 0)
        return Vec3::UnitY();
    if (bone.role.part == BodyPart::Toes)
        return Vec3::UnitZ();
    if (const int next = next_bone(skeleton, bone.role); next >= 0 && skeleton[next].joint != bone.joint)
        return to_stance * (skeleton[next].joint - bone.joint).normalized();
    const Vec3 own = bone.axes * Vec3::UnitY();
    const Vec3 onward = (bone.joint - skeleton[bone.parent].joint).normalized();
    return to_stance *
           (bone.role.part == BodyPart::Foot || onward.isZero() || own.dot(onward) > in_line ? own : onward);
}

/// The frame whose axis `exact` is `along`, and whose axis before that (Z before X) is as near to `hint` as it can be.
Quat frame_along(int exact, const Vec3& along, const Vec3& hint) {
    const Vec3 across = hint - hint.dot(along) * along;
    Mat3 axes;
    axes.col(exact) = along;
    axes.col((exact + 2) % 3) = across.isZero() ? along.unitOrthogonal() : across.normalized();
    axes.col((exact + 1) % 3) = axes.col((exact + 2) % 3).cross(along);
    return Quat(axes);
}

/// Y runs along each bone. X is +X on the trunk, -X on the legs, -Z on the left arm and +Z on the right.
Quat mixamo_axes(const Role& role, const Vec3& along) {
    const PartGroup group = group_of(role.part);
    if (group == PartGroup::Arm || group == PartGroup::Finger)
        return frame_along(1, along, {0, 0, role.side == Side::Left ? -1.0 : 1.0});
    return frame_along(1, along, {group == PartGroup::Leg ? -1.0 : 1.0, 0, 0});
}

/// X runs along the trunk, the left arm and the right leg, and against the other two limbs; a foot's is plumb. Joints
/// bend about Z, which is -X on the trunk and legs, up on the left arm and thumb, and back on the left hand. The right
/// side has the opposite of each mirrored axis.
Quat mannequin_axes(const Role& role, const Vec3& along) {
    const PartGroup group = group_of(role.part);
    const double side = role.side == Side::Right ? -1 : 1;
    if (group == PartGroup::Leg)
        return frame_along(0, side * (role.part == BodyPart::Foot ? Vec3::UnitY() : Vec3(-along)), -Vec3::UnitX());
    if (group != PartGroup::Arm && group != PartGroup::Finger)
        return frame_along(0, along, -Vec3::UnitX());
    const bool is_of_palm = role.part == BodyPart::Hand || (group == PartGroup::Finger && role.part != BodyPart::Thumb);
    return frame_along(0, side * along, side * (is_of_palm ? Vec3(-Vec3::UnitZ()) : Vec3::UnitY()));
}

} // namespace

Rig with_fingers_abreast(Rig rig) {
    Pose pose(rig.skeleton.size());
    bool has_fingers = false;
    for (const Side side : both_sides) {
        for (const BodyPart finger : std::span(finger_parts).subspan(1)) {
            const int first = find_role(rig.skeleton, {finger, side});
            if (first < 0)
                continue;
            const Vec3 along = bone_direction(rig.skeleton, rig.skeleton[first], Quat::Identity());
            pose[first].rotation = turn_between(along, along.cwiseProduct(Vec3(1, 1, 0)));
            has_fingers = true;
        }
    }
    return has_fingers ? bound_in_pose(std::move(rig), pose) : rig;
}

void orient_for_engine(Skeleton& skeleton, EngineSkeleton engine) {
    const std::optional<BodyJoints> body = body_joints_of(skeleton, BodyKind::Humanoid);
    if (!body || (engine != EngineSkeleton::Mixamo && engine != EngineSkeleton::Unreal5))
        return;
    const std::vector<Quat> to_stance = stance_turns(skeleton, *body, Stance::T, upright_turn(*body));
    const Skeleton before = skeleton;
    for (int index = 0; index < count_of(skeleton); ++index) {
        const Bone& bone = before[index];
        if (is_standard(bone.role) || is_finger(bone.role.part)) {
            const Vec3 along = bone_direction(before, bone, to_stance[index]);
            skeleton[index].axes = (to_stance[index].conjugate() *
                                    (engine == EngineSkeleton::Mixamo ? mixamo_axes : mannequin_axes)(bone.role, along))
                                       .normalized();
        }
    }
}

} // namespace marrow
