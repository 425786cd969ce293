#include "core/animate/animate.h"

#include "core/anatomy/role_finding.h"
#include "core/anatomy/stance.h"
#include "core/anatomy/standard_skeleton.h"
#include "core/animate/body_retargeting.h"
#include "core/animate/grounding.h"
#include "core/base/assertion.h"
#include "core/base/error.h"
#include "core/base/parallel.h"
#include "core/base/rotation.h"
#include "core/base/tree.h"
#include "core/base/words.h"
#include "core/mesh/objects.h"
#include "core/rig/edit/root_motion.h"

namespace marrow {
namespace {

/// The skeleton with a few hundred vertices: for each bone, those that lie furthest in several directions.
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

/// With no body to go by, each bone rotates as the one that it follows does.
std::vector<WorldPose> copy_rotations(const Rig& target, const MotionSource& source, const Clip& clip,
                                      std::span<const int> followed, bool in_place) {
    const auto carrier =
        static_cast<int>(std::ranges::find_if(followed, [](int other) { return other >= 0; }) - followed.begin());
    Eigen::AlignedBox3d target_extent;
    Eigen::AlignedBox3d source_extent;
    for (int bone = 0; bone < target.bone_count(); ++bone) {
        if (followed[bone] >= 0) {
            target_extent.extend(target.skeleton[bone].joint);
            source_extent.extend(source.skeleton[followed[bone]].joint);
        }
    }
    const double scale =
        source_extent.sizes().norm() > 0 ? target_extent.sizes().norm() / source_extent.sizes().norm() : 1;
    std::vector poses(clip.keys.size(), WorldPose(target.skeleton, carrier));
    std::vector<double> times;
    for (const Key& key : clip.keys) {
        WorldPose& pose = poses[times.size()];
        times.push_back(key.time);
        const std::vector<Transform> moves = skinning_transforms(source.skeleton, key.pose);
        for (int bone = carrier; bone < target.bone_count(); ++bone) {
            const int parent = target.skeleton[bone].parent;
            pose.rotations[bone] = followed[bone] >= 0 ? Quat(nearest_rotation(moves[followed[bone]].linear()))
                                   : parent < 0        ? Quat::Identity()
                                                       : pose.rotations[parent];
        }
        const Vec3& joint = source.skeleton[followed[carrier]].joint;
        pose.translation = scale * (moves[followed[carrier]] * joint - joint);
    }
    if (in_place)
        hold_in_place(poses, times);
    return poses;
}

/// Each source bone gets the role of the first bone that follows it.
std::vector<Role> roles_by_map(const Skeleton& target, std::span<const int> followed, int count) {
    std::vector<Role> roles(count);
    for (int bone = count_of(target) - 1; bone >= 0; --bone) {
        if (followed[bone] >= 0)
            roles[followed[bone]] = target[bone].role;
    }
    return roles;
}

void require_mapped(const Rig& target, std::span<const int> followed, const std::string& subject, bool is_given) {
    const BodyPlan* plan = find_plan(target.body);
    std::vector<std::string> missing;
    for (int bone = 0; bone < target.bone_count(); ++bone) {
        if (followed[bone] < 0 && (plan == nullptr || plan->needs(target.skeleton[bone].role)))
            missing.push_back(target.skeleton[bone].name);
    }
    const int allowed = plan == nullptr ? target.bone_count() / 2 : 0;
    if (std::ranges::max(followed) < 0 || (!is_given && count_of(missing) > allowed))
        throw InputError(subject, "Marrow cannot tell which of its bones should move " + list_in_words(missing),
                         "Pair them in a bone map: in the window, or with --map.");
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

Rig with_motion(Rig rig, const MotionSource& source, const Clip& clip, const AnimateOptions& options) {
    MARROW_ASSERT(!clip.keys.empty() && clip.keys[0].pose.size() == source.skeleton.size());
    rig.body = recognise_roles(rig.skeleton);
    const std::vector<int> followed =
        resolve_bone_map(options.map ? *options.map : suggest_bone_map(rig.skeleton, source), rig.skeleton, source);
    require_mapped(rig, followed, source.name, options.map.has_value());
    const ReferencePose reference =
        reference_pose(source, clip, roles_by_map(rig.skeleton, followed, count_of(source.skeleton)));
    const std::optional<BodyJoints> body = body_joints_of(rig.skeleton, rig.body);
    const bool are_bodies = body && body_joints_of(reference.skeleton, reference.kind);
    const Transform upright(are_bodies ? upright_turn(*body) : Quat::Identity());
    Rig standing = outline_of(rig);
    standing.body = rig.body;
    standing = transformed(std::move(standing), upright);
    const std::vector<WorldPose> poses =
        are_bodies ? retarget_body(standing, source, clip, followed, reference, options.in_place)
                   : copy_rotations(standing, source, clip, followed, options.in_place);
    Clip played{clip.name, std::vector<Key>(poses.size())};
    parallel_for(count_of(poses), 256, [&](int key) {
        played.keys[key] = {clip.keys[key].time - clip.keys[0].time, poses[key].pose()};
    });
    standing.clips.push_back(std::move(played));
    played = std::move(transformed(std::move(standing), upright.inverse()).clips[0]);
    for (int bone = 0; bone < rig.bone_count(); ++bone)
        rig.skeleton[bone].translates |=
            rig.skeleton[bone].parent >= 0 &&
            std::ranges::any_of(played.keys, [&](const Key& key) { return !key.pose[bone].translation.isZero(); });
    attach_loose_feet(rig.skeleton, played);
    rig.set_clip(std::move(played));
    return rig;
}

} // namespace marrow
