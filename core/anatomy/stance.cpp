#include "core/anatomy/stance.h"

#include "core/anatomy/standard_skeleton.h"
#include "core/base/error.h"
#include "core/base/rotation.h"
#include "core/mesh/objects.h"
#include "core/rig/skinning/skinning.h"

#include <numbers>

namespace marrow {
namespace {

constexpr double degree = std::numbers::pi / 180;

/// Angles within which a part counts as modelled that way on purpose, and is left alone.
struct StanceTuning {
    double trunk = 9 * degree;
    double neck = 32 * degree; ///< A neck leans forward.
    double head = 18 * degree;
    double twist = 14 * degree;
    double leg = 6 * degree;
    double hand = 15 * degree;
    double foot = 22 * degree;
    double bent_hinge = 25 * degree; ///< An elbow or knee bent less does not show which way it bends.
    double along_axes = 28 * degree; ///< The whole body, from the nearest turn by right angles.
    double a_pose = 45 * degree;     ///< The arms, below level.
    double foot_pitch = 22 * degree; ///< From the ankle down to the toes' tips, when the sole is flat.
};

constexpr StanceTuning stance_tuning;

/// Nothing within the tolerance and all of it from half as far again, with no jump between.
Quat beyond(const Quat& turn, double tolerance) {
    const Vec3 vector = rotation_vector(turn);
    return from_rotation_vector(vector * std::clamp(2 * (vector.norm() / (tolerance + 1e-9) - 1), 0.0, 1.0));
}

/// `turn`, and then what takes `along` to `target`.
Quat aimed(const Quat& turn, const Vec3& along, const Vec3& target, double tolerance = 0) {
    return beyond(turn_between(turn * along, target), tolerance) * turn;
}

/// `turn`, and then the twist about the turned `axis` that takes `across` toward `target`.
Quat twisted(const Quat& turn, const Vec3& axis, const Vec3& across, const Vec3& target, double tolerance = 0) {
    const Vec3 pole = (turn * axis).normalized();
    const Vec3 from = turn * across;
    const double angle = std::atan2(pole.dot(from.cross(target)), from.dot(target) - from.dot(pole) * target.dot(pole));
    return beyond(from_rotation_vector(angle * pole), tolerance) * turn;
}

bool is_bent(const Vec3& upper, const Vec3& lower) {
    return upper.normalized().dot(lower.normalized()) < std::cos(stance_tuning.bent_hinge);
}

/// A turn for each of the body's joints that starts a bone.
std::vector<Quat> humanoid_turns(const BodyJoints& body, Stance stance, const Quat& upright) {
    using enum BodyJoint;
    const Vec3 up = Vec3::UnitY();
    const Vec3 front = Vec3::UnitZ();
    const auto across = [&](BodyJoint joint) -> Vec3 {
        return body.at(joint, Side::Left) - body.at(joint, Side::Right);
    };
    std::vector<Quat> turns(body_joint_count, upright);
    const Quat hips = turns[index_of(Hips)] =
        twisted(aimed(upright, body.bone(Hips), up, stance_tuning.trunk), body.bone(Hips), across(Thigh), Vec3::UnitX(),
                stance_tuning.twist / 2);
    const Quat chest = turns[index_of(Waist)] =
        twisted(aimed(hips, body.bone(Waist), up, stance_tuning.trunk), body.bone(Waist), across(UpperArm),
                Vec3::UnitX(), stance_tuning.twist / 2);
    const Quat head = turns[index_of(Head)] = aimed(chest, body.at(HeadTip) - body.at(Neck), up, stance_tuning.head);
    turns[index_of(Neck)] = aimed(chest.slerp(0.5, head), body.bone(Neck), up, stance_tuning.neck);
    for (const Side side : both_sides) {
        const auto bone = [&](BodyJoint joint) { return body.bone(joint, side); };
        const auto turn = [&](BodyJoint joint) -> Quat& { return turns[index_of(joint, side)]; };
        const double droop = stance == Stance::A ? stance_tuning.a_pose : 0;
        const Vec3 out((side == Side::Left ? 1 : -1) * std::cos(droop), -std::sin(droop), 0);
        turn(UpperArm) = aimed(chest, bone(UpperArm), out);
        if (is_bent(bone(UpperArm), bone(Forearm)))
            turn(UpperArm) = twisted(turn(UpperArm), bone(UpperArm), bone(Forearm), front, stance_tuning.twist);
        turn(Forearm) = aimed(turn(UpperArm), bone(Forearm), out);
        turn(Hand) = aimed(turn(Forearm), bone(Hand), out, stance_tuning.hand);

        const Vec3 foot = body.at(ToeTip, side) - body.at(Foot, side);
        turn(Thigh) = aimed(hips, bone(Thigh), -up, stance_tuning.leg);
        if (is_bent(bone(Thigh), bone(Shin)))
            turn(Thigh) = twisted(turn(Thigh), bone(Thigh), bone(Shin), -front, stance_tuning.twist);
        turn(Shin) = twisted(aimed(turn(Thigh), bone(Shin), -up, stance_tuning.leg), bone(Shin), foot, front,
                             2 * stance_tuning.twist);
        // A foot that stood flat stays flat while its leg is straightened.
        const Quat start = turn(Shin).angularDistance(upright) < stance_tuning.foot ? upright : turn(Shin);
        const Vec3 ahead = (start * foot).cwiseProduct(Vec3(1, 0, 1)).normalized();
        turn(Toes) = turn(Foot) =
            aimed(start, foot, std::cos(stance_tuning.foot_pitch) * ahead - std::sin(stance_tuning.foot_pitch) * up,
                  stance_tuning.foot);
    }
    return turns;
}

} // namespace

std::vector<Quat> stance_turns(const Skeleton& skeleton, const BodyJoints& body, Stance stance, const Quat& upright) {
    std::vector<Quat> turns(skeleton.size(), upright);
    if (body.kind != BodyKind::Humanoid || stance == Stance::Keep)
        return turns;
    const std::vector<Quat> of_joints = humanoid_turns(body, stance, upright);
    const auto spines =
        std::ranges::count_if(skeleton, [](const Bone& bone) { return bone.role.part == BodyPart::Spine; });
    for (int index = 0; index < count_of(skeleton); ++index) {
        const Bone& bone = skeleton[index];
        turns[index] = bone.parent < 0 ? upright : turns[bone.parent];
        for (int joint = 0; joint < body_joint_count && bone.role.is_known(); ++joint)
            turns[index] = role_at(joint, body.kind) == bone.role ? of_joints[joint] : turns[index];
        if (bone.role.part == BodyPart::Spine)
            turns[index] = of_joints[index_of(BodyJoint::Hips)].slerp(
                spines > 1 ? std::min(1.0, bone.role.segment / (static_cast<double>(spines) - 1)) : 1,
                of_joints[index_of(BodyJoint::Waist)]);
    }
    return turns;
}

Quat upright_turn(const BodyJoints& body) {
    const Mat3 axes = body_axes(body);
    const auto snapped = [&](const Vec3& direction, double within) {
        return direction.dot(nearest_axis(direction)) > std::cos(within) ? nearest_axis(direction) : direction;
    };
    const Vec3 up = snapped(axes.row(1), stance_tuning.along_axes);
    const Vec3 left = snapped(up.cross(Vec3(axes.row(2))).normalized(), stance_tuning.twist / 2);
    Mat3 turn;
    turn.row(2) = left.cross(up).normalized();
    turn.row(1) = up;
    turn.row(0) = up.cross(Vec3(turn.row(2)));
    return Quat(turn).normalized();
}

Rig bound_in_pose(Rig rig, const Pose& pose) {
    const std::vector<Transform> moves = skinning_transforms(rig.skeleton, pose);
    const Skeleton before = rig.skeleton;
    rig.mesh = reposed(rig.mesh, skin(rig, pose, Skinning::DualQuaternion)); // Which keeps a raised shoulder's volume.
    for (int index = 0; index < rig.bone_count(); ++index) {
        Bone& bone = rig.skeleton[index];
        bone.joint = moves[index] * bone.joint;
        bone.axes = (Quat(nearest_rotation(moves[index].linear())) * bone.axes).normalized();
    }
    for (Pose* key : all_poses(rig)) {
        std::vector<Transform> transforms = skinning_transforms(before, *key);
        for (int bone = 0; bone < rig.bone_count(); ++bone)
            transforms[bone] = transforms[bone] * moves[bone].inverse();
        *key = pose_from_transforms(rig.skeleton, transforms);
    }
    return rig;
}

double ground_height(const Mesh& mesh) {
    double lowest = std::numeric_limits<double>::infinity();
    for (const Triangle& triangle : moving_triangles(mesh)) {
        for (const int vertex : triangle)
            lowest = std::min(lowest, mesh.positions(1, vertex));
    }
    return std::isfinite(lowest) ? lowest : mesh.positions.row(1).minCoeff();
}

Rig stood_up(Rig rig, Stance stance, const std::string& subject, Transform* moved) {
    if (moved != nullptr)
        moved->setIdentity();
    if (stance == Stance::Keep)
        return rig;
    std::optional<BodyJoints> body = body_joints_of(rig.skeleton, rig.body);
    if (!body)
        throw InputError(subject, "its bones are not those of a humanoid or a quadruped, so it has no stance",
                         "Keep its stance, or rig it as one of those.");
    const Transform turn(upright_turn(*body));
    rig = transformed(std::move(rig), turn);
    rig.saved_pose.clear();
    body->places = turn * body->places;
    const std::vector<Quat> turns = stance_turns(rig.skeleton, *body, stance, Quat::Identity());
    Pose pose(rig.skeleton.size());
    for (int bone = 0; bone < rig.bone_count(); ++bone)
        pose[bone].rotation =
            ((rig.skeleton[bone].parent < 0 ? Quat::Identity() : turns[rig.skeleton[bone].parent].conjugate()) *
             turns[bone])
                .normalized();
    if (body->kind == BodyKind::Humanoid)
        rig = bound_in_pose(std::move(rig), pose);

    const BodyJoints stood = *body_joints_of(rig.skeleton, rig.body);
    Vec3 origin = stood.at(body->kind == BodyKind::Humanoid ? BodyJoint::Hips : BodyJoint::Waist);
    origin.y() = ground_height(rig.mesh);
    const Transform shift{Eigen::Translation3d(-origin)};
    if (moved != nullptr)
        *moved = shift * turn;
    return transformed(std::move(rig), shift);
}

} // namespace marrow
