#include "core/rig/skinning/linear_approximation.h"

#include "core/base/parallel.h"
#include "core/base/rotation.h"
#include "core/base/tree.h"
#include "core/numerics/simplex.h"
#include "core/rig/skinning/skinning.h"
#include "core/rig/skinning/skinning_stages.h"

#include <numbers>

namespace marrow {
namespace {

constexpr double degree = std::numbers::pi / 180;

/// A sibling of `bone` at the same joint, which follows parts of its twist and its swing.
struct Helper {
    int bone;
    double twist;
    double swing;
};

std::vector<Pose> some_poses(const Rig& rig) {
    constexpr std::size_t most = 48;
    std::vector<const Pose*> all;
    for (const Clip& clip : rig.clips) {
        for (const Key& key : clip.keys)
            all.push_back(&key.pose);
    }
    std::vector<Pose> poses;
    for (std::size_t i = 0; i < all.size(); i += 1 + all.size() / most)
        poses.push_back(*all[i]);
    return poses;
}

/// The weight that a vertex gives to `bone` and all that hangs from it.
double share_below(std::span<const Influence> influences, std::span<const int> parents, int bone) {
    double share = 0;
    for (const Influence& influence : influences)
        share += descends_from(parents, influence.bone, bone) ? influence.weight : 0;
    return share;
}

std::vector<Helper> choose_helpers(const Rig& rig, std::span<const Pose> poses) {
    const std::vector<int> parents = parents_of(rig.skeleton);
    std::vector<Helper> helpers;
    for (int bone = 0; bone < rig.bone_count(); ++bone) {
        double widest = 0;
        for (const Pose& pose : poses)
            widest =
                std::max(widest, std::abs(twist_angle(pose[bone].rotation, rig.skeleton[bone].axes * Vec3::UnitY())));
        // Linear blending loses a thirtieth of the radius across 30 degrees.
        const int count =
            parents[bone] < 0 || widest < 30 * degree ? 0 : std::min(3, static_cast<int>(1 + widest / (60 * degree)));
        for (int k = 1; k <= count && rig.bone_count() + count_of(helpers) < max_bones; ++k) {
            const double twist = k / (count + 1.0);
            Vec2 swing(0, 1e-9);
            for (int vertex = 0; vertex < rig.mesh.vertex_count(); vertex += 1 + rig.mesh.vertex_count() / 5000) {
                const double closeness = std::max(
                    0.0, 1 - (count + 1) * std::abs(share_below(rig.twist_weights()[vertex], parents, bone) - twist));
                swing += closeness * Vec2(share_below(rig.swing_weights()[vertex], parents, bone), 1);
            }
            helpers.push_back({bone, twist, swing.x() / swing.y()});
        }
    }
    return helpers;
}

void drive_helpers(const Skeleton& skeleton, std::span<const Helper> helpers, Pose& pose) {
    for (const Helper& helper : helpers) {
        const BonePose own = pose[helper.bone];
        const Vec3 axis = skeleton[helper.bone].axes * Vec3::UnitY();
        const double angle = twist_angle(own.rotation, axis);
        const Quat swing = own.rotation * Eigen::AngleAxisd(-angle, axis);
        pose.push_back({Quat::Identity().slerp(helper.swing, swing) * Eigen::AngleAxisd(helper.twist * angle, axis),
                        helper.swing * own.translation});
    }
}

Rig with_twist_bones(const Rig& rig, std::vector<Pose> poses) {
    const std::vector<Helper> helpers = choose_helpers(rig, poses);
    if (helpers.empty())
        return rig;
    std::vector<Points> targets(poses.size());
    std::ranges::transform(poses, targets.begin(),
                           [&](const Pose& pose) { return skin(rig, pose, Skinning::SwingTwist); });

    Rig result = rig;
    for (const Helper& helper : helpers) {
        Bone bone = rig.skeleton[helper.bone];
        const std::size_t stem = bone.name.size() - (bone.name.ends_with(".L") || bone.name.ends_with(".R") ? 2 : 0);
        bone.name = unused_name(result.skeleton, bone.name.insert(stem, "_twist"));
        bone.id = unused_id(result.skeleton);
        bone.twin = -1;
        bone.length *= 0.4;
        result.skeleton.push_back(bone);
    }
    for (Pose& pose : poses)
        drive_helpers(rig.skeleton, helpers, pose);
    for (Pose* pose : all_poses(result))
        drive_helpers(rig.skeleton, helpers, *pose);
    const std::vector<int> parents = parents_of(rig.skeleton);
    result.weights = solve_linear_weights(result, poses, targets, [&](int vertex, WeightMixer& mixer) {
        mixer.add(rig.weights[vertex], 1);
        for (int i = 0; i < count_of(helpers); ++i) {
            const double share = share_below(rig.twist_weights()[vertex], parents, helpers[i].bone);
            if (share > 0.01 && share < 0.99)
                mixer.add(rig.bone_count() + i, static_cast<float>(1 - std::abs(share - helpers[i].twist)));
        }
    });
    return result;
}

} // namespace

SkinWeights solve_linear_weights(const Rig& rig, std::span<const Pose> poses, std::span<const Points> targets,
                                 const std::function<void(int, WeightMixer&)>& candidates) {
    std::vector<std::vector<Transform>> transforms(poses.size());
    std::ranges::transform(poses, transforms.begin(),
                           [&](const Pose& pose) { return skinning_transforms(rig.skeleton, pose); });
    const double size = diagonal(rig.mesh.positions);
    constexpr double pull = 2e-6; // In squared diagonals for each pose.
    SkinWeights weights = rig.weights;
    parallel_chunks(rig.mesh.vertex_count(), 512, [&](Chunk chunk) {
        WeightMixer mixer;
        Eigen::MatrixXd offsets;
        for (int vertex = chunk.begin; vertex < chunk.end; ++vertex) {
            mixer.clear();
            candidates(vertex, mixer);
            std::ranges::stable_sort(mixer.entries(), std::greater<>(), &Influence::weight);
            const std::span bones =
                mixer.entries().first(std::min(count_of(mixer.entries()), SimplexProblem::capacity));
            const int count = count_of(bones);
            // The last rows hold the pull: with weights that add up to one, it too is a sum of offsets.
            offsets.resize(3L * count_of(poses) + count, count);
            for (int k = 0; k < count; ++k) {
                for (int pose = 0; pose < count_of(poses); ++pose)
                    offsets.col(k).segment<3>(3L * pose) =
                        (transforms[pose][bones[k].bone] * Vec3(rig.mesh.positions.col(vertex)) -
                         targets[pose].col(vertex)) /
                        size;
                for (int j = 0; j < count; ++j)
                    offsets(3L * count_of(poses) + j, k) =
                        std::sqrt(pull * count_of(poses)) *
                        ((j == k ? 1.01 : 0) - rig.weights.weight(vertex, bones[j].bone));
            }
            SimplexProblem problem(count);
            for (int i = 0; i < count; ++i) {
                for (int j = 0; j <= i; ++j)
                    problem.set(i, j, static_cast<float>(offsets.col(i).dot(offsets.col(j))));
            }
            const SimplexProblem::Weights solved = problem.solve(weights.limit());
            for (int k = 0; k < count; ++k)
                bones[k].weight = solved[k];
            weights.set(vertex, bones);
        }
    });
    return weights;
}

LinearApproximation approximate_linearly(const Rig& rig, bool twist_bones) {
    const std::vector<Pose> poses = some_poses(rig);
    LinearApproximation result{twist_bones ? with_twist_bones(rig, poses) : rig};
    result.rig.skinning = Skinning::Linear;
    result.rig.swing_twist.reset();
    const std::vector<Pose> driven = some_poses(result.rig);
    double squares = 0;
    for (std::size_t i = 0; i < poses.size(); ++i)
        squares +=
            (skin(result.rig, driven[i]) - skin(rig, poses[i], twist_bones ? Skinning::SwingTwist : rig.skinning))
                .squaredNorm() /
            count_of(poses);
    result.error_percent = 100 * std::sqrt(squares / rig.mesh.vertex_count()) / diagonal(rig.mesh.positions);
    return result;
}

} // namespace marrow
