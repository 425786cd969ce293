#include "core/learn/subjects/scaled_bones.h"

#include "core/base/parallel.h"
#include "core/base/rotation.h"
#include "core/base/tree.h"
#include "core/learn/solve/optimise.h"
#include "core/numerics/dense_solver.h"

namespace marrow {
namespace {

/// One frame's unknowns: for each bone a turn from `start` and three log scales, and the root's shift last.
class ScaledFrame {
public:
    ScaledFrame(const Model& model, std::span<const Mat3> axes, int frame)
        : model_(model), axes_(axes), order_(parents_first(model.parents)), start_(model.bodies[0].motion.frame(frame)),
          values_(Eigen::VectorXd::Zero(6L * model.bones() + 3)) {}

    /// 4B x 3: the transposed transforms, one above another.
    Eigen::MatrixXd stacked(const Eigen::VectorXd& values) const {
        Eigen::MatrixXd result(4 * model_.bones(), 3);
        for (const int bone : order_) {
            const int parent = model_.parents[bone];
            const Vec3& joint = model_.bodies[0].joints[bone];
            const Vec3 logs =
                parent < 0 ? Vec3::Constant(values[6L * bone + 3]) : Vec3(values.segment<3>(6L * bone + 3));
            const Mat3 linear = from_rotation_vector(values.segment<3>(6L * bone)) * start_[bone].linear() *
                                axes_[bone] * logs.array().exp().matrix().asDiagonal() * axes_[bone].transpose();
            const Vec3 pivot = parent < 0 ? Vec3(start_[bone] * joint + values.tail<3>())
                                          : Vec3(result.middleRows<4>(4L * parent).transpose() * joint.homogeneous());
            result.middleRows<3>(4L * bone) = linear.transpose();
            result.row(4L * bone + 3) = pivot - linear * joint;
        }
        return result;
    }

    /// Gauss-Newton on tr(Tᵀ G T) - 2 tr(Tᵀ C). The skeleton is small, so differences serve for derivatives.
    Eigen::MatrixXd step(const Eigen::MatrixXd& gram, const Eigen::MatrixXd& cross) {
        constexpr double nudge = 1e-6;
        constexpr double scale_stiffness = 1e-7; // Holds the scale across a flat region, which nothing else fixes.
        const Eigen::MatrixXd now = stacked(values_);
        Eigen::MatrixXd jacobian(now.size(), values_.size());
        for (int k = 0; k < values_.size(); ++k)
            jacobian.col(k) =
                (stacked(values_ + nudge * Eigen::VectorXd::Unit(values_.size(), k)) - now).reshaped() / nudge;
        const Eigen::MatrixXd weighted =
            product(gram, jacobian.reshaped(gram.rows(), 3 * values_.size())).reshaped(now.size(), values_.size());
        Eigen::MatrixXd matrix = transposed_product(jacobian, weighted);
        Eigen::VectorXd vector = transposed_product(jacobian, (cross - product(gram, now)).reshaped());
        matrix.diagonal() = 1.001 * matrix.diagonal().array() + scale_stiffness;
        for (int bone = 0; bone < model_.bones(); ++bone)
            vector.segment<3>(6L * bone + 3) -= scale_stiffness * values_.segment<3>(6L * bone + 3);
        values_ += solve_positive(matrix, vector).cwiseMax(-0.3).cwiseMin(0.3);
        return stacked(values_);
    }

private:
    const Model& model_;
    std::span<const Mat3> axes_;
    std::vector<int> order_;
    std::vector<Transform> start_;
    Eigen::VectorXd values_;
};

} // namespace

void optimise_with_scale(Model& model, const Level& level, std::span<const Mat3> axes, int rounds) {
    Body& body = model.bodies[0];
    const int bones = model.bones();
    std::vector<ScaledFrame> frames;
    frames.reserve(body.frames->count());
    for (int frame = 0; frame < body.frames->count(); ++frame)
        frames.emplace_back(model, axes, frame);
    for (int round = 0; round < rounds; ++round) {
        const Moments moments = measure_moments(body, model.weights, level.masses);
        Eigen::MatrixXd gram = Eigen::MatrixXd::Zero(4L * bones, 4L * bones);
        for (const Overlap& overlap : moments.overlaps)
            gram.block<4, 4>(4L * overlap.a, 4L * overlap.b) = gram.block<4, 4>(4L * overlap.b, 4L * overlap.a) =
                overlap.gram.cast<double>();
        parallel_for(count_of(frames), lane_count, [&](int frame) {
            Eigen::MatrixXd transforms(4 * bones, 3);
            Eigen::MatrixXd residuals(4 * bones, 3);
            for (int bone = 0; bone < bones; ++bone) {
                transforms.middleRows<4>(4L * bone) = body.motion.get(bone, frame).affine().transpose();
                residuals.middleRows<4>(4L * bone) =
                    moments.residuals[frame / lane_count * bones + bone].lane(frame % lane_count).affine().transpose();
            }
            const Eigen::MatrixXd cross = residuals + product(gram, transforms);
            for (int step = 0; step < (round == 0 ? 4 : 1); ++step)
                transforms = frames[frame].step(gram, cross);
            for (int bone = 0; bone < bones; ++bone) {
                Transform transform = Transform::Identity();
                transform.affine() = transforms.middleRows<4>(4L * bone).transpose();
                body.motion.set(bone, frame, transform);
            }
        });
        solve_vertices(model, level);
    }
}

} // namespace marrow
