#include "core/fit/pose/fit_poses.h"

#include "core/base/parallel.h"
#include "core/fit/pose/pose_solver.h"
#include "core/fit/pose/skin_jacobian.h"
#include "core/numerics/dense_solver.h"
#include "core/rig/skinning/skinning.h"

#include <algorithm>

namespace marrow {
namespace {

constexpr double outlier_gap = 0.05; ///< In diagonals.

/// Pulls targets that lie far from the skin back toward it, which is least squares' share of a robust fit.
void rein_in_outliers(const Body& body, const SkinWeights& weights, std::span<const Points> originals,
                      std::vector<Points>& targets) {
    parallel_for(count_of(targets), 1, [&](int frame) {
        const std::vector<Transform> transforms = body.motion.frame(frame);
        Points posed(3, weights.vertex_count());
        for (int vertex = 0; vertex < count_of(posed); ++vertex)
            posed.col(vertex) = blend(weights[vertex], transforms) * body.bind[vertex].cast<double>();
        Eigen::VectorXd sorted = (originals[frame] - posed).colwise().norm();
        std::ranges::nth_element(sorted.begin(), sorted.begin() + sorted.size() / 2, sorted.end());
        const double reach = std::max(8 * sorted[sorted.size() / 2], 0.01);
        for (int vertex = 0; vertex < count_of(posed); ++vertex) {
            const Vec3 residual = originals[frame].col(vertex) - posed.col(vertex);
            targets[frame].col(vertex) =
                posed.col(vertex) + residual * std::min(1.0, reach * reach / (residual.squaredNorm() + 1e-300));
        }
    });
}

std::vector<int> some_vertices(const Rig& rig) {
    constexpr int most_vertices = 3000;
    std::vector<int> vertices =
        rig.mesh.triangles().empty() ? all_indices(rig.mesh.vertex_count()) : rig.mesh.surface->corners;
    const std::size_t count = std::min<std::size_t>(most_vertices, vertices.size());
    for (std::size_t i = 0; i < count; ++i)
        vertices[i] = vertices[i * vertices.size() / count];
    vertices.resize(count);
    return vertices;
}

std::vector<Pose> fit_batch(const Rig& rig, std::span<const Points* const> frames) {
    const std::vector<int> vertices = some_vertices(rig);
    const std::size_t count = vertices.size();
    const UnitSpace space = UnitSpace::around(rig.mesh.positions);
    std::vector<UnitSpace> placings;
    std::vector<Points> originals;
    for (const Points* frame : frames) {
        const Points some = gather(*frame, vertices);
        originals.push_back(placings.emplace_back(UnitSpace{some.rowwise().mean(), space.size}).to_unit_all(some));
    }
    std::vector<Points> targets = originals;
    std::vector<const Points*> pointers(targets.size());
    std::ranges::transform(targets, pointers.begin(), [](const Points& target) { return &target; });

    const SkinWeights weights = rig.weights.gathered(vertices);
    const std::vector<float> masses(count, 1 / static_cast<float>(count));
    const std::vector<int> parents = parents_of(rig.skeleton);
    std::vector<BoneMode> modes;
    Body body{{}, to_floats(space.to_unit_all(gather(rig.mesh.positions, vertices))), {}, {}};
    for (const Bone& bone : rig.skeleton) {
        modes.push_back(bone.translates ? BoneMode::Free : BoneMode::Pinned);
        body.joints.push_back(space.to_unit(bone.joint));
    }
    for (int pass = 0; pass < 4; ++pass) {
        if (pass > 0)
            rein_in_outliers(body, weights, originals, targets);
        body.frames = std::make_shared<const Frames>(pointers, all_indices(count_of(vertices)));
        if (pass == 0) {
            body.motion = fit_rigid_parts(body, parents, weights);
            close_joints(body, parents, modes);
        }
        Moments moments = measure_moments(body, weights, masses);
        solve_poses(body, parents, modes, moments, {.steps = 15});
    }
    std::vector<Pose> poses;
    for (int frame = 0; frame < count_of(frames); ++frame) {
        std::vector<Transform> transforms = body.motion.frame(frame);
        for (Transform& transform : transforms)
            transform = placings[frame].to_mesh() * transform * space.to_mesh().inverse();
        poses.push_back(pose_from_transforms(rig.skeleton, transforms));
    }
    return poses;
}

/// Gauss-Newton by the rig's own model. A twist moves the skin quite otherwise there than under linear skinning.
Pose refit_swing_twist(const Rig& rig, Pose pose, const Points& target) {
    constexpr int unknowns = SkinJacobian::pose_unknowns;
    const UnitSpace space = UnitSpace::around(rig.mesh.positions);
    const std::vector<int> vertices = some_vertices(rig);
    std::vector<std::pair<int, SkinJacobian::Block>> blocks;
    const Eigen::Index size = 1L * unknowns * rig.bone_count();
    for (int step = 0; step < 2; ++step) { // It starts close.
        const SkinJacobian jacobian(rig, pose);
        Eigen::MatrixXd matrix = Eigen::MatrixXd::Zero(size, size);
        Eigen::VectorXd vector = Eigen::VectorXd::Zero(size);
        for (const int vertex : vertices) {
            const Vec3 residual = (target.col(vertex) - jacobian.linearise(vertex, blocks)) / space.size;
            const double trust = 1 / (1 + residual.squaredNorm() / (outlier_gap * outlier_gap));
            for (auto& [bone, block] : blocks) {
                const bool slides = rig.skeleton[bone].parent < 0 || rig.skeleton[bone].translates;
                block.leftCols<3>() /= space.size;
                block.middleCols<3>(3) *= slides ? 1 : 0;
            }
            for (const auto& [row, left] : blocks) {
                const Eigen::Matrix<double, unknowns, 3> transposed = trust * left.leftCols<unknowns>().transpose();
                vector.segment<unknowns>(1L * unknowns * row) += transposed * residual;
                for (const auto& [column, right] : blocks)
                    matrix.block<unknowns, unknowns>(1L * unknowns * row, 1L * unknowns * column) +=
                        transposed.lazyProduct(right.leftCols<unknowns>());
            }
        }
        matrix.diagonal() = 1.001 * matrix.diagonal().array() + 1e-8;
        const Eigen::VectorXd solution = solve_positive(matrix, vector);
        for (int bone = 0; bone < rig.bone_count(); ++bone) {
            Eigen::Matrix<double, unknowns, 1> own = solution.segment<unknowns>(1L * unknowns * bone);
            own.tail<3>() *= space.size;
            SkinJacobian::apply(own, pose[bone]);
        }
    }
    return pose;
}

/// The solver knows only linear skinning, so its targets are moved by what the rig's own model adds to that.
std::vector<Pose> fit_by_own_model(const Rig& rig, std::span<const Points* const> frames) {
    std::vector<Pose> poses = fit_batch(rig, frames);
    if (rig.skinning == Skinning::Linear)
        return poses;
    std::vector<Points> moved(frames.size());
    std::vector<const Points*> targets(frames.size());
    for (int pass = 0; pass < 2; ++pass) {
        for (int i = 0; i < count_of(frames); ++i)
            targets[i] = &(moved[i] = *frames[i] - skin(rig, poses[i]) + skin(rig, poses[i], Skinning::Linear));
        poses = fit_batch(rig, targets);
    }
    if (rig.skinning == Skinning::SwingTwist) {
        for (int i = 0; i < count_of(frames); ++i)
            poses[i] = refit_swing_twist(rig, std::move(poses[i]), *frames[i]);
    }
    return poses;
}

} // namespace

std::vector<Pose> fit_poses(const Rig& rig, std::span<const Points* const> targets) {
    std::vector<Pose> poses(targets.size());
    parallel_chunks(count_of(targets), lane_count, [&](Chunk chunk) {
        std::ranges::move(fit_by_own_model(rig, targets.subspan(chunk.begin, chunk.end - chunk.begin)),
                          poses.begin() + chunk.begin);
    });
    return poses;
}

} // namespace marrow
