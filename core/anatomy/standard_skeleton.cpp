#include "core/anatomy/standard_skeleton.h"

#include "core/anatomy/role_names.h"
#include "core/anatomy/stance.h"
#include "core/base/assertion.h"

namespace marrow {
namespace {

/// The parabola through the hips at t = 0, the waist at 1/2 and the neck at 1, in Lagrange's form.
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

/// The chain's bones from `first_joint` to its tip.
void add_plan_bones(Skeleton& skeleton, const BodyJoints& body, const PlanChain& chain, int first_joint, int parent) {
    for (int joint = first_joint; joint + 1 < chain.joint_count(); ++joint) {
        const int count = chain.joints[joint].bone_count;
        const Vec3 start = body.at(chain, joint);
        const Vec3 step = body.bone(chain, joint) / count;
        for (Role role = chain.role(joint); role.segment < count; ++role.segment)
            parent = add_bone(skeleton, parent, role, start + role.segment * step,
                              role.segment + 1 < count ? Vec3(start + (role.segment + 1) * step)
                                                       : body.at(chain, joint + 1));
    }
}

void add_trunk(Skeleton& skeleton, const BodyJoints& body) {
    std::vector<double> knots = body.plan().spine_starts;
    knots.push_back(1);
    int bone = add_bone(skeleton, -1, {BodyPart::Hips}, body.at(BodyJoint::Hips), on_spine(body, knots[0]));
    for (int segment = 0; segment + 1 < count_of(knots); ++segment)
        bone = add_bone(skeleton, bone, {BodyPart::Spine, Side::Centre, segment}, on_spine(body, knots[segment]),
                        on_spine(body, knots[segment + 1]));
    add_plan_bones(skeleton, body, body.plan().trunk(), index_of(BodyJoint::Neck), bone);
}

void add_limb(Skeleton& skeleton, const BodyJoints& body, const PlanChain& limb) {
    int parent = find_role(skeleton, limb.parent);
    MARROW_ASSERT(parent >= 0);
    if (const std::optional<Girdle>& girdle = limb.girdle) {
        const Vec3 top = body.at(limb, limb_top);
        const Vec3 start = girdle->toward_limb * top + (1 - girdle->toward_limb) * on_spine(body, girdle->along_spine) -
                           girdle->above_limb * body.bone(limb, limb_top);
        parent = add_bone(skeleton, parent, limb.girdle_role(), start, top);
    }
    add_plan_bones(skeleton, body, limb, limb_top, parent);
}

/// Chooses each bone's roll as it would be in a T-pose, or for an animal as it stands, and turns that back to the pose.
void roll_bones(Skeleton& skeleton, const BodyJoints& body) {
    constexpr double parallel = 1e-6; // A bone that lies along its hinge may have any roll.
    const std::vector<Quat> to_stance = stance_turns(skeleton, body, Stance::T, Quat(body_axes(body)));
    for (int index = 0; index < count_of(skeleton); ++index) {
        Bone& bone = skeleton[index];
        const Vec3 along = to_stance[index] * (bone.axes * Vec3::UnitY());
        const Hinge& hinge = body.plan().chain_with(bone.role)->hinge;
        const Vec3 axis = hinge.axis + along.cross(hinge.bends_toward);
        const Vec3 across = axis - axis.dot(along) * along;
        Mat3 axes;
        axes.col(0) = across.norm() > parallel ? across.normalized() : along.unitOrthogonal();
        axes.col(1) = along;
        axes.col(2) = axes.col(0).cross(along);
        bone.axes = (to_stance[index].conjugate() * Quat(axes)).normalized();
    }
}

} // namespace

Skeleton standard_skeleton(const BodyJoints& body) {
    MARROW_ASSERT(count_of(body.places) == body.plan().joint_count());
    Skeleton skeleton;
    add_trunk(skeleton, body);
    for (const PlanChain& limb : body.plan().limbs())
        add_limb(skeleton, body, limb);
    roll_bones(skeleton, body);
    pair_bones_by_role(skeleton);
    name_by_roles(skeleton, Naming::Marrow, body.plan());
    return skeleton;
}

bool is_standard(const Role& role) {
    const PartGroup group = group_of(role.part);
    return group == PartGroup::Trunk || group == PartGroup::Head || group == PartGroup::Arm || group == PartGroup::Leg;
}

bool is_finger(BodyPart part) {
    return group_of(part) == PartGroup::Finger;
}

std::vector<int> segments_of(const Skeleton& skeleton, const Role& role) {
    std::vector<int> bones = all_indices(count_of(skeleton));
    std::erase_if(bones, [&](int bone) {
        const Role& own = skeleton[bone].role;
        return own.part != role.part || own.side != role.side || own.pair != role.pair;
    });
    return bones;
}

std::vector<int> add_chain(Skeleton& skeleton, int parent, BodyPart part, Side side, std::span<const Vec3> points) {
    MARROW_ASSERT(parent >= 0 && parent < count_of(skeleton));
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
