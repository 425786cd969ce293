#include "core/base/parallel.h"
#include "core/fit/pose/skin_jacobian.h"
#include "core/learn/surface/surface_objective.h"
#include "core/mesh/query/interior.h"
#include "core/numerics/dense_solver.h"

#include <algorithm>

namespace marrow {
namespace {

constexpr int unknowns = SkinJacobian::unknowns;
constexpr int pose_unknowns = SkinJacobian::pose_unknowns;

/// The unknowns that may change, by their index among all bones' unknowns.
struct Freedom {
    std::vector<int> own; ///< Of one example.
    std::vector<int> shared;

    explicit Freedom(const Rig& rig) {
        for (int index = 0; index < rig.bone_count(); ++index) {
            const Bone& bone = rig.skeleton[index];
            const bool slides = bone.parent < 0 || bone.translates;
            const bool settled = bone.parent < 0 || bone.locks.joint;
            for (int k = 0; k < unknowns; ++k) {
                if (k < (slides ? pose_unknowns : 3))
                    own.push_back(index * unknowns + k);
                else if (k >= pose_unknowns && !settled && (k < 9 ? !slides : rig.skinning == Skinning::SwingTwist))
                    shared.push_back(index * unknowns + k);
            }
        }
    }
};

/// One example's equations with its own unknowns eliminated.
struct Reduced {
    Eigen::MatrixXd own_step; ///< Its dependence on the shared step, and in the last column the rest.
    Eigen::MatrixXd shared;   ///< The Schur complement, and in the last column its right side.
};

Reduced reduce(const Rig& rig, int example, const Points& target, std::span<const int> samples,
               const Freedom& freedom) {
    const int size = unknowns * rig.bone_count();
    Eigen::MatrixXd system = Eigen::MatrixXd::Zero(size, size + 1);
    const SkinJacobian jacobian(rig, rig.clips[0].keys[example].pose);
    std::vector<std::pair<int, SkinJacobian::Block>> blocks;
    for (const int vertex : samples) {
        const Vec3 residual = target.col(vertex) - jacobian.linearise(vertex, blocks);
        for (const auto& [row, left] : blocks) {
            const Eigen::Matrix<double, unknowns, 3> transposed = left.transpose();
            system.col(size).segment<unknowns>(1L * unknowns * row) += transposed * residual;
            for (const auto& [column, right] : blocks) {
                if (column <= row)
                    system.block<unknowns, unknowns>(1L * unknowns * row, 1L * unknowns * column) +=
                        transposed.lazyProduct(right);
            }
        }
    }
    const auto part = [&](std::span<const int> rows, std::span<const int> columns, bool with_right_side) {
        Eigen::MatrixXd result(rows.size(), columns.size() + (with_right_side ? 1 : 0));
        for (int i = 0; i < result.rows(); ++i) {
            for (int j = 0; j < result.cols(); ++j)
                result(i, j) = j == count_of(columns)
                                   ? system(rows[i], size)
                                   : system(std::max(rows[i], columns[j]), std::min(rows[i], columns[j]));
        }
        return result;
    };
    Eigen::MatrixXd own = part(freedom.own, freedom.own, false);
    own.diagonal() = 1.0001 * own.diagonal().array() + 1e-8;
    const Eigen::MatrixXd coupling = part(freedom.own, freedom.shared, true);
    Reduced reduced{solve_positive(own, coupling), part(freedom.shared, freedom.shared, true)};
    reduced.shared -= transposed_product(coupling, reduced.own_step).topRows(freedom.shared.size());
    return reduced;
}

Eigen::VectorXd scatter(const Eigen::VectorXd& values, std::span<const int> places, int size) {
    Eigen::VectorXd all = Eigen::VectorXd::Zero(size);
    for (int i = 0; i < count_of(places); ++i)
        all[places[i]] = values[i];
    return all;
}

} // namespace

void solve_surface_joints(Rig& rig, const SurfaceObjective& objective, std::span<const int> samples,
                          const Interior& interior) {
    const Freedom freedom(rig);
    const int examples = count_of(objective.targets());
    const int shared = count_of(freedom.shared);
    std::vector<Reduced> reduced(examples);
    parallel_for(examples, 1, [&](int example) {
        reduced[example] = reduce(rig, example, objective.targets()[example], samples, freedom);
    });
    Eigen::MatrixXd total = Eigen::MatrixXd::Zero(shared, shared + 1);
    for (const Reduced& part : reduced)
        total += part.shared / examples / count_of(samples);
    // Joints on hinges and axes of bones that hardly twist are not determined, and should stay where they are.
    for (int i = 0; i < shared; ++i)
        total(i, i) += freedom.shared[i] % unknowns < 9 ? 2e-5 : 1e-5;
    Eigen::VectorXd step = solve_positive(total.leftCols(shared), total.rightCols<1>());
    for (int i = 0; i < shared; ++i) {
        if (const Vec3& joint = rig.skeleton[freedom.shared[i] / unknowns].joint;
            freedom.shared[i] % unknowns == pose_unknowns)
            step.segment<3>(i) = interior.nearest(joint + step.segment<3>(i)) - interior.nearest(joint);
    }

    const int size = unknowns * rig.bone_count();
    const double before = objective.energy(rig);
    for (const double length : {1.0, 0.5, 0.2}) {
        Rig trial = rig;
        const Eigen::VectorXd for_bones = scatter(length * step, freedom.shared, size);
        for (int bone = 0; bone < rig.bone_count(); ++bone)
            SkinJacobian::apply(for_bones.segment<unknowns - pose_unknowns>(1L * unknowns * bone + pose_unknowns),
                                trial.skeleton[bone]);
        for (int example = 0; example < examples; ++example) {
            const Eigen::MatrixXd& own = reduced[example].own_step;
            const Eigen::VectorXd for_pose =
                scatter(length * (own.rightCols<1>() - own.leftCols(shared).lazyProduct(step)), freedom.own, size);
            for (int bone = 0; bone < rig.bone_count(); ++bone)
                SkinJacobian::apply(for_pose.segment<pose_unknowns>(1L * unknowns * bone),
                                    trial.clips[0].keys[example].pose[bone]);
        }
        if (objective.energy(trial) < before) {
            rig = std::move(trial);
            return;
        }
    }
}

} // namespace marrow
