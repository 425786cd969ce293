#include "core/animate/standing_rig.h"

#include "core/anatomy/creature/creature_plan.h"
#include "core/anatomy/creature/creature_roles.h"
#include "core/anatomy/role_finding.h"
#include "core/anatomy/stance.h"
#include "core/anatomy/standard_skeleton.h"
#include "core/base/tree.h"
#include "core/mesh/objects.h"
#include "core/rig/floor.h"

namespace marrow {
namespace {

Rig outline_of(const Rig& rig) {
    constexpr int directions = 14; // To the faces and the corners of a cube.
    const std::vector<bool> still = still_vertices(rig.mesh);
    std::vector<std::pair<double, int>> furthest(rig.skeleton.size() * directions,
                                                 {-std::numeric_limits<double>::infinity(), -1});
    Eigen::Matrix<double, 3, directions> toward;
    for (int face = 0; face < 6; ++face)
        toward.col(face) = (face % 2 == 0 ? 1.0 : -1.0) * Vec3::Unit(face / 2);
    for (int corner = 0; corner < 8; ++corner)
        toward.col(6 + corner) = Vec3(corner < 4 ? 1 : -1, corner % 4 < 2 ? 1 : -1, corner % 2 == 0 ? 1 : -1);
    for (int vertex = 0; vertex < rig.mesh.vertex_count(); ++vertex) {
        if (!still.empty() && still[vertex])
            continue;
        for (int i = 0; i < directions; ++i) {
            auto& best = furthest[rig.weights.leading_bone(vertex) * directions + i];
            best = std::max(best, {toward.col(i).dot(rig.mesh.positions.col(vertex)), vertex});
        }
    }
    std::vector<int> vertices;
    for (const auto& [distance, vertex] : furthest) {
        if (vertex >= 0 && std::ranges::find(vertices, vertex) == vertices.end())
            vertices.push_back(vertex);
    }
    return {{gather(rig.mesh.positions, vertices)}, rig.skeleton, rig.weights.gathered(vertices)};
}

/// Gives a garment a point of skin under each foot, so that it walks on its body's floor and not on its own hem.
Rig with_soles(Rig outline) {
    const std::optional<double> sole = missing_sole(outline);
    if (!sole)
        return outline;
    const double floor = lowest_foot_joint(outline.skeleton) - *sole;
    std::vector<int> sources = all_indices(outline.mesh.vertex_count());
    std::vector<int> feet = all_indices(outline.bone_count());
    std::erase_if(feet, [&](int bone) { return !is_of_foot(outline.skeleton[bone]); });
    const int first = count_of(sources);
    sources.resize(sources.size() + feet.size());
    outline.mesh.positions = gather(outline.mesh.positions, sources);
    outline.weights = outline.weights.gathered(sources);
    for (int i = 0; i < count_of(feet); ++i) {
        const Vec3& joint = outline.skeleton[feet[i]].joint;
        outline.mesh.positions.col(first + i) = Vec3(joint.x(), floor, joint.z());
        outline.weights.set_rigid(first + i, feet[i]);
    }
    return outline;
}

/// Under a node that mirrors it, a rig has its left bones on its right. Its sides alone would then say that a person
/// faces away from the toes, and that an animal's feet are above it.
bool is_mirrored(const Skeleton& skeleton, const BodyJoints& body) {
    const Mat3 axes = body_axes(body);
    const PlanChain& leg = body.plan().hind_limb();
    if (body.plan().posture == Posture::Level)
        return axes.row(1).dot(body.middle(leg, limb_top) - body.middle(leg, limb_end)) < 0;
    constexpr double clearly_back = -0.5; // A cosine.
    return find_role(skeleton, leg.role(limb_end + 1)) >= 0 &&
           axes.row(2).dot((body.middle(leg, limb_end + 1) - body.middle(leg, limb_end)).normalized()) < clearly_back;
}

/// A foot that hangs from the root, for inverse kinematics, has to be carried to the end of its shin.
void attach_loose_feet(Skeleton& skeleton, Clip& clip) {
    for (int foot = 0; foot < count_of(skeleton); ++foot) {
        const Role& role = skeleton[foot].role;
        const int shin = find_role(skeleton, {BodyPart::Shin, role.side, 0, role.pair});
        if (role.part != BodyPart::Foot || shin < 0 || descends_from(parents_of(skeleton), foot, shin))
            continue;
        skeleton[foot].translates = true;
        for (Key& key : clip.keys) {
            const std::vector<Transform> moves = skinning_transforms(skeleton, key.pose);
            const Vec3 gap = moves[shin] * skeleton[foot].joint - moves[foot] * skeleton[foot].joint;
            key.pose[foot].translation +=
                skeleton[foot].parent < 0 ? gap : Vec3(moves[skeleton[foot].parent].linear().transpose() * gap);
        }
    }
}

} // namespace

StandingRig::StandingRig(const Rig& whole) : rig{whole.mesh, whole.skeleton, whole.weights} {
    ensure_roles(rig);
    const BodyKind kind = rig.body;
    if (const std::optional<BodyJoints> body = body_joints_of(rig.skeleton, kind);
        body && is_mirrored(rig.skeleton, *body)) {
        for (Bone& bone : rig.skeleton)
            bone.role = bone.role.mirrored();
    }
    const std::optional<BodyJoints> body = body_joints_of(rig.skeleton, kind);
    upright = Transform(body ? upright_turn(*body) : upright_turn(rig.skeleton, *creature_plan_of(rig.skeleton)));
    rig = with_soles(transformed(outline_of(rig), upright));
    rig.body = kind;
}

Clip StandingRig::stood(Clip clip) const {
    return std::move(transformed(Rig{{}, rig.skeleton, {}, {std::move(clip)}}, upright).clips[0]);
}

Rig StandingRig::with_clip(Rig whole, Clip clip) const {
    clip = std::move(transformed(Rig{{}, rig.skeleton, {}, {std::move(clip)}}, upright.inverse()).clips[0]);
    whole.body = recognise_roles(whole.skeleton);
    for (int bone = 0; bone < whole.bone_count(); ++bone)
        whole.skeleton[bone].translates |=
            whole.skeleton[bone].parent >= 0 &&
            std::ranges::any_of(clip.keys, [&](const Key& key) { return !key.pose[bone].translation.isZero(); });
    attach_loose_feet(whole.skeleton, clip);
    whole.set_clip(std::move(clip));
    return whole;
}

} // namespace marrow
