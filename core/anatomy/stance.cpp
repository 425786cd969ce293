#include "core/anatomy/stance.h"

#include "core/anatomy/elastic_skin.h"
#include "core/anatomy/palms.h"
#include "core/anatomy/rigid_pieces.h"
#include "core/anatomy/standard_skeleton.h"
#include "core/base/assertion.h"
#include "core/base/error.h"
#include "core/base/rotation.h"
#include "core/mesh/objects.h"
#include "core/mesh/weld.h"
#include "core/rig/colliders.h"
#include "core/rig/floor.h"
#include "core/rig/skinning/skinning.h"

#include <functional>
#include <map>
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
    double palm = 18 * degree; ///< Its roll about the forearm.
    double foot = 22 * degree;
    double bent_hinge = 25 * degree; ///< An elbow or knee bent less does not show which way it bends.
    double along_axes = 28 * degree; ///< The whole body, from the nearest turn by right angles.
    double a_pose = 45 * degree;     ///< The arms, below level.
    double foot_pitch = 22 * degree; ///< From the ankle down to the toes' tips, when the sole is flat.
};

constexpr StanceTuning stance_tuning;

/// A dead zone with no jump: a rotation by the angle a is scaled by clamp(2 (a / tolerance - 1), 0, 1).
double dead_zone_scale(double angle, double tolerance) {
    constexpr double no_tolerance = 1e-9;
    return std::clamp(2 * (std::abs(angle) / (tolerance + no_tolerance) - 1), 0.0, 1.0);
}

Quat with_dead_zone(const Quat& rotation, double tolerance) {
    const Vec3 vector = rotation_vector(rotation);
    return from_rotation_vector(vector * dead_zone_scale(vector.norm(), tolerance));
}

/// `rotation`, and then the swing that takes `along` to `target`.
Quat aimed(const Quat& rotation, const Vec3& along, const Vec3& target, double tolerance = 0) {
    return with_dead_zone(turn_between(rotation * along, target), tolerance) * rotation;
}

/// `rotation`, and then the twist about the rotated `axis` n that takes `across` a toward `target` t:
///     angle = atan2(n . (a x t), a . t - (a . n)(t . n))
Quat twisted(const Quat& rotation, const Vec3& axis, const Vec3& across, const Vec3& target, double tolerance = 0) {
    const Vec3 pole = (rotation * axis).normalized();
    const Vec3 from = rotation * across;
    const double angle = std::atan2(pole.dot(from.cross(target)), from.dot(target) - from.dot(pole) * target.dot(pole));
    return with_dead_zone(from_rotation_vector(angle * pole), tolerance) * rotation;
}

/// Finds, for each of a body's joints, the rotation in the world of the bone that starts there.
class Straightener {
public:
    Straightener(const BodyJoints& body, Stance stance, const Quat& upright)
        : body_(body), stance_(stance), upright_(upright), rotations_(body.places.cols(), upright) {
        for (const PlanChain& chain : body.plan().chains) {
            if (chain.stance == ChainStance::Upright)
                raise_trunk();
            else if (chain.stance == ChainStance::Outstretched)
                stretch_out(chain);
            else if (chain.stance == ChainStance::Plumb)
                stand_on(chain);
            else if (chain.kind != ChainKind::Trunk)
                std::ranges::fill(rotations_of(chain), parent_rotation(chain));
        }
    }

    const Quat& at(int joint) const { return rotations_[joint]; }

private:
    std::span<Quat> rotations_of(const PlanChain& chain) {
        return std::span(rotations_).subspan(chain.first_joint, chain.joints.size());
    }

    Quat parent_rotation(const PlanChain& limb) const {
        return at(index_of(limb.parent.part == BodyPart::Hips ? BodyJoint::Hips : BodyJoint::Waist));
    }

    /// The upper bone of a limb, along `direction`; and, if the limb is bent, twisted until it bends as its plan says.
    Quat aimed_upper_bone(const PlanChain& limb, const Vec3& direction, double tolerance) const {
        const Vec3 upper = body_.bone(limb, limb_top);
        const Vec3 lower = body_.bone(limb, limb_hinge);
        const Quat rotation = aimed(parent_rotation(limb), upper, direction, tolerance);
        const bool is_bent = upper.normalized().dot(lower.normalized()) < std::cos(stance_tuning.bent_hinge);
        return is_bent ? twisted(rotation, upper, lower, -limb.knee_points, stance_tuning.twist) : rotation;
    }

    void raise_trunk() {
        using enum BodyJoint;
        const Vec3 up = Vec3::UnitY();
        const auto squared_up = [&](const Quat& start, BodyJoint joint, const PlanChain& left_limb) {
            const Vec3 across = body_.at(left_limb, limb_top) - body_.at(body_.plan().twin(left_limb), limb_top);
            return twisted(aimed(start, body_.bone(joint), up, stance_tuning.trunk), body_.bone(joint), across,
                           Vec3::UnitX(), stance_tuning.twist / 2);
        };
        const Quat hips = rotations_[index_of(Hips)] = squared_up(upright_, Hips, body_.plan().hind_limb());
        const Quat chest = rotations_[index_of(Waist)] = squared_up(hips, Waist, body_.plan().front_limb());
        const Quat head = rotations_[index_of(Head)] =
            aimed(chest, body_.at(HeadTip) - body_.at(Neck), up, stance_tuning.head);
        rotations_[index_of(Neck)] = aimed(chest.slerp(0.5, head), body_.bone(Neck), up, stance_tuning.neck);
    }

    void stretch_out(const PlanChain& arm) {
        const std::span<Quat> own = rotations_of(arm);
        const double droop = stance_ == Stance::A ? stance_tuning.a_pose : 0;
        const Vec3 out((arm.side == Side::Left ? 1 : -1) * std::cos(droop), -std::sin(droop), 0);
        own[limb_top] = aimed_upper_bone(arm, out, 0);
        own[limb_hinge] = aimed(own[limb_top], body_.bone(arm, limb_hinge), out);
        std::ranges::fill(own.subspan(limb_end),
                          aimed(own[limb_hinge], body_.bone(arm, limb_end), out, stance_tuning.hand));
    }

    void stand_on(const PlanChain& leg) {
        const std::span<Quat> own = rotations_of(leg);
        const Vec3 up = Vec3::UnitY();
        const Vec3 shin = body_.bone(leg, limb_hinge);
        const Vec3 foot = body_.at(leg, leg.joint_count() - 1) - body_.at(leg, limb_end);
        own[limb_top] = aimed_upper_bone(leg, -up, stance_tuning.leg);
        own[limb_hinge] = twisted(aimed(own[limb_top], shin, -up, stance_tuning.leg), shin, foot, Vec3::UnitZ(),
                                  2 * stance_tuning.twist);
        // A foot that stood flat stays flat while its leg is straightened.
        const Quat start = own[limb_hinge].angularDistance(upright_) < stance_tuning.foot ? upright_ : own[limb_hinge];
        const Vec3 ahead = (start * foot).cwiseProduct(Vec3(1, 0, 1)).normalized();
        const Vec3 flat = std::cos(stance_tuning.foot_pitch) * ahead - std::sin(stance_tuning.foot_pitch) * up;
        std::ranges::fill(own.subspan(limb_end), aimed(start, foot, flat, stance_tuning.foot));
    }

    const BodyJoints& body_;
    Stance stance_;
    Quat upright_;
    std::vector<Quat> rotations_;
};

/// The rig with its bones moved and `positions` for its bind shape. Its clips make up for the moves.
Rig rebound(Rig rig, std::span<const Transform> moves, Points positions) {
    const Skeleton before = rig.skeleton;
    rig.mesh = reposed(rig.mesh, std::move(positions));
    for (int index = 0; index < rig.bone_count(); ++index) {
        Bone& bone = rig.skeleton[index];
        bone.joint = moves[index] * bone.joint;
        bone.axes = (Quat(nearest_rotation(moves[index].linear())) * bone.axes).normalized();
    }
    for (Collider& collider : rig.colliders)
        turn_collider(collider, moves[find_bone_id(before, collider.bone_id)].linear());
    for (Pose* key : all_poses(rig)) {
        std::vector<Transform> transforms = skinning_transforms(before, *key);
        for (int bone = 0; bone < rig.bone_count(); ++bone)
            transforms[bone] = transforms[bone] * moves[bone].inverse();
        *key = pose_from_transforms(rig.skeleton, transforms);
    }
    return rig;
}

/// Like `bound_in_pose`, but with the skin relaxed and the palms turned down.
Rig bound_in_stance(Rig rig, const Pose& pose, const BodyPlan& plan) {
    const Mesh rest = rig.mesh;
    const RigidPieces pieces(rig);
    std::vector<Transform> moves = skinning_transforms(rig.skeleton, pose);
    rig = bound_in_pose(std::move(rig), pose);
    for (const PlanChain& arm : plan.limbs()) {
        if (arm.stance != ChainStance::Outstretched || !ForearmRoll::is_possible(rig.skeleton, arm))
            continue;
        const Skeleton before = rig.skeleton;
        const ForearmRoll roll(before, arm);
        double angle = roll.angle_to_palm_down(rig);
        angle *= dead_zone_scale(angle, stance_tuning.palm);
        if (angle == 0)
            continue;
        const std::vector<Transform> rolls = roll.bone_moves(before, angle);
        Points twisted = roll.twisted_skin(rig, angle);
        rig = rebound(std::move(rig), rolls, std::move(twisted));
        roll.settle_axes(before, rig.skeleton);
        std::ranges::transform(rolls, moves, moves.begin(), std::multiplies());
    }
    Points relaxed = relaxed_skin(rest, rig.weights, moves, rig.mesh.positions);
    rig.mesh = reposed(rest, pieces.restored(rest.positions, std::move(relaxed)));
    return rig;
}

} // namespace

std::vector<Quat> stance_turns(const Skeleton& skeleton, const BodyJoints& body, Stance stance, const Quat& upright) {
    std::vector<Quat> rotations(skeleton.size(), upright);
    const BodyPlan& plan = body.plan();
    if (!plan.has_stance() || stance == Stance::Keep || (body.kind == BodyKind::Free && !body.own_plan))
        return rotations;
    const Straightener straightened(body, stance, upright);
    std::map<Role, int> joint_of;
    for (int joint = 0; joint < plan.joint_count(); ++joint) {
        if (plan.role_at(joint).is_known())
            joint_of[plan.role_at(joint)] = joint;
    }
    const int spines = count_of(segments_of(skeleton, {BodyPart::Spine}));
    for (int index = 0; index < count_of(skeleton); ++index) {
        const Bone& bone = skeleton[index];
        if (bone.role.part == BodyPart::Spine)
            rotations[index] = straightened.at(index_of(BodyJoint::Hips))
                                   .slerp(spines > 1 ? std::min(1.0, bone.role.segment / (spines - 1.0)) : 1,
                                          straightened.at(index_of(BodyJoint::Waist)));
        else if (joint_of.contains(bone.role))
            rotations[index] = straightened.at(joint_of[bone.role]);
        else if (bone.parent >= 0)
            rotations[index] = rotations[bone.parent];
    }
    return rotations;
}

Quat upright_turn(const BodyJoints& body) {
    const Mat3 axes = body_axes(body);
    const auto snapped = [&](const Vec3& direction, double within) {
        return direction.dot(nearest_axis(direction)) > std::cos(within) ? nearest_axis(direction) : direction;
    };
    const Vec3 up = snapped(axes.row(1), stance_tuning.along_axes);
    const Vec3 left = snapped(up.cross(Vec3(axes.row(2))).normalized(), stance_tuning.twist / 2);
    Mat3 rotation;
    rotation.row(2) = left.cross(up).normalized();
    rotation.row(1) = up;
    rotation.row(0) = up.cross(Vec3(rotation.row(2)));
    return Quat(rotation).normalized();
}

Rig bound_in_pose(Rig rig, const Pose& pose) {
    MARROW_ASSERT(pose.size() == rig.skeleton.size());
    const std::vector<Transform> moves = skinning_transforms(rig.skeleton, pose);
    Points skinned = skin(rig, pose, Skinning::DualQuaternion); // Which keeps a raised shoulder's volume.
    return rebound(std::move(rig), moves, std::move(skinned));
}

std::vector<int> torn_vertices(const Mesh& before, const Points& after, double* torn_share) {
    MARROW_ASSERT(count_of(after) == before.vertex_count());
    constexpr double most_growth = 2;
    constexpr double least_growth = 0.4;
    // A vertex is judged by all the faces around it and its copies, so that neither a sliver nor a seam counts.
    const std::vector<Triangle> triangles = moving_triangles(before);
    if (torn_share != nullptr)
        *torn_share = 0;
    if (triangles.empty())
        return {};
    const Welding welding = weld(std::array{&before.positions}, triangles);
    const auto areas_in = [&](const Points& points) {
        Eigen::ArrayXd areas = Eigen::ArrayXd::Zero(welding.count());
        for (const auto& [a, b, c] : triangles) {
            const double area = (points.col(b) - points.col(a)).cross(points.col(c) - points.col(a)).norm();
            for (const int vertex : {a, b, c})
                areas[welding.of_vertex[vertex]] += area;
        }
        return areas;
    };
    const Eigen::ArrayXd was = areas_in(before.positions);
    const Eigen::ArrayXd now = areas_in(after);
    const auto is_torn = (was > 0 && (now > most_growth * was || now < least_growth * was)).eval();
    if (torn_share != nullptr && was.sum() > 0)
        *torn_share = is_torn.select(was, 0).sum() / was.sum();
    std::vector<int> torn = all_indices(before.vertex_count());
    std::erase_if(torn,
                  [&](int vertex) { return welding.of_vertex[vertex] < 0 || !is_torn[welding.of_vertex[vertex]]; });
    return torn;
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
    const Transform rotation(upright_turn(*body));
    rig = transformed(std::move(rig), rotation);
    rig.saved_pose.clear();
    body->places = rotation * body->places;
    const std::optional<double> sole = missing_sole(rig); // Now, while the floor is where the file had it.
    const std::vector<Quat> rotations = stance_turns(rig.skeleton, *body, stance, Quat::Identity());
    Pose pose(rig.skeleton.size());
    for (int bone = 0; bone < rig.bone_count(); ++bone)
        pose[bone].rotation =
            ((rig.skeleton[bone].parent < 0 ? Quat::Identity() : rotations[rig.skeleton[bone].parent].conjugate()) *
             rotations[bone])
                .normalized();
    if (body->plan().has_stance())
        rig = bound_in_stance(std::move(rig), pose, body->plan());

    const BodyJoints stood = *body_joints_of(rig.skeleton, rig.body);
    Vec3 origin = stood.at(body->plan().origin);
    origin.y() = sole ? lowest_foot_joint(rig.skeleton) - *sole : ground_height(rig.mesh);
    const Transform shift{Eigen::Translation3d(-origin)};
    if (moved != nullptr)
        *moved = shift * rotation;
    return transformed(std::move(rig), shift);
}

} // namespace marrow
