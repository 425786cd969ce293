#include "core/fit/pose/pose_solver.h"

#include "core/base/parallel.h"
#include "core/base/rotation.h"
#include "core/base/tree.h"
#include "core/numerics/dense_solver.h"

#include <algorithm>
#include <utility>

namespace marrow {
namespace {

/// A weak spring on a joint that is solved for.
struct Anchor {
    int bone;
    Eigen::Index row; ///< Of the joint in the shared equations.
    Vec3 point;
    double stiffness;
};

/// How much the middle of a blend says of where its joint is: min(1, (sharp_radius / radius)⁴). The full pull of a
/// broad one would drag the joint from its true place, and the search from the true skeleton.
double sharpness_of(const Overlap& shared) {
    constexpr double sharp_radius = 0.075; // In unit space: the skin that bends at a hip.
    const double radius_squared =
        shared.gram.topLeftCorner<3, 3>().trace() / shared.mass() - shared.centre().squaredNorm();
    return radius_squared > sharp_radius * sharp_radius ? std::pow(sharp_radius * sharp_radius / radius_squared, 2) : 1;
}

std::vector<Anchor> joint_anchors(const PoseSystem& system, const Body& body, std::span<const int> parents,
                                  const Moments& moments, const PoseOptions& options) {
    std::vector<Anchor> anchors;
    for (int bone = 0; bone < count_of(parents); ++bone) {
        if (system.joint_slot(bone) < 0)
            continue;
        const Overlap* shared = moments.find(bone, parents[bone]);
        anchors.push_back({bone, 3L * system.joint_slot(bone), shared != nullptr ? shared->centre() : body.joints[bone],
                           1e-7 + (shared != nullptr ? options.hinge_pull * shared->mass() * sharpness_of(*shared) +
                                                           options.centring * moments.error
                                                     : 0)});
    }
    return anchors;
}

double spring_energy(std::span<const Anchor> anchors, std::span<const Vec3> joints) {
    double energy = 0;
    for (const Anchor& anchor : anchors)
        energy += anchor.stiffness * (joints[anchor.bone] - anchor.point).squaredNorm();
    return energy;
}

/// Springs that keep build and pose apart: they hold the shape bones near their bind pose, and the others too in the
/// rest frame.
class ShapeSprings {
public:
    ShapeSprings(const PoseSystem& system, const Body& body, std::span<const int> parents, double error,
                 const PoseOptions& options)
        : system_(system), parents_(parents), rest_frame_(body.rest_frame) {
        const double scale = std::max(error, 1e-6); // Exact examples are as ambiguous as any.
        stiffness_ << Vec3::Constant(scale * options.shape_turn_pull), Vec3::Constant(scale * options.shape_shift_pull);
        rest_pull_ = scale * options.rest_pull;
    }

    double rest_pull() const { return rest_pull_; }

    double energy(const Motion& motion, std::span<const Vec3> joints) const {
        double energy = rest_pull_ * system_.rest_turns(motion, rest_frame_);
        for (int bone = 0; bone < count_of(parents_); ++bone)
            energy += system_.shape_slot(bone) < 0 ? 0 : stiffness_.dot(departure(motion, joints, bone).cwiseAbs2());
        return energy;
    }

    void add_to(Eigen::MatrixXd& matrix, Eigen::VectorXd& vector, const Body& body) const {
        for (int bone = 0; bone < count_of(parents_); ++bone) {
            if (const Eigen::Index row = 3L * system_.shape_slot(bone); row >= 0) {
                matrix.diagonal().segment<6>(row) += stiffness_;
                vector.segment<6>(row) -= stiffness_.cwiseProduct(departure(body.motion, body.joints, bone));
            }
        }
    }

private:
    using Vec6 = Eigen::Matrix<double, 6, 1>;

    /// The bone's turn and shift against its parent, which are the same in every frame.
    Vec6 departure(const Motion& motion, std::span<const Vec3> joints, int bone) const {
        const Transform local = motion.get(parents_[bone], 0).inverse(Eigen::Isometry) * motion.get(bone, 0);
        return (Vec6() << rotation_vector(Quat(local.linear()).normalized()), local * joints[bone] - joints[bone])
            .finished();
    }

    const PoseSystem& system_;
    std::span<const int> parents_;
    int rest_frame_;
    Vec6 stiffness_;
    double rest_pull_;
};

/// The place in the interior that is nearest to `wanted`, short of any air on the way. A hinge fits about as well
/// anywhere on its axis, so a knee would otherwise leap into the other leg.
Vec3 reachable(const Interior& interior, const Vec3& from, Vec3 wanted) {
    constexpr double short_step = 0.01; // In unit space. It cannot span the skin and the gap between two limbs.
    for (int halving = 0; halving < 4; ++halving, wanted = (from + wanted) / 2) {
        const Vec3 allowed = interior.nearest(wanted);
        if ((allowed - from).norm() < short_step || !interior.has_air_between(from, allowed))
            return allowed;
    }
    return interior.nearest(from);
}

/// The step of the shared unknowns. A joint that would leave the interior is held to the plane where it leaves, and
/// the others are solved again.
Eigen::VectorXd shared_step(Eigen::MatrixXd matrix, Eigen::VectorXd vector, std::span<const Anchor> anchors,
                            std::span<const Vec3> joints, const Interior* interior) {
    for (const auto& [bone, row, point, stiffness] : anchors) {
        matrix.diagonal().segment<3>(row).array() += stiffness;
        vector.segment<3>(row) += stiffness * (point - joints[bone]);
    }
    Eigen::VectorXd step = solve_positive(matrix, vector);
    if (interior == nullptr)
        return step;
    constexpr int passes = 2;
    for (int pass = 0; pass <= passes; ++pass) {
        bool strays = false;
        for (const Anchor& anchor : anchors) {
            const Vec3 wanted = joints[anchor.bone] + step.segment<3>(anchor.row);
            const Vec3 allowed = reachable(*interior, joints[anchor.bone], wanted);
            if ((wanted - allowed).norm() < 1e-4)
                continue;
            strays = true;
            const Vec3 outward = (wanted - allowed).normalized();
            const double own = matrix.diagonal().segment<3>(anchor.row).mean();
            const Mat3 wall = own * (30 * outward * outward.transpose() + (pass == 0 ? 0.02 : 1) * Mat3::Identity());
            matrix.block<3, 3>(anchor.row, anchor.row) += wall;
            vector.segment<3>(anchor.row) += wall * (allowed - joints[anchor.bone]);
            step.segment<3>(anchor.row) = allowed - joints[anchor.bone];
        }
        if (!strays || pass == passes)
            break;
        step = solve_positive(matrix, vector);
    }
    return step;
}

/// Shortens the step until the energy falls, and returns its length; zero if it never does.
float take_step(const PoseSystem& system, const Eigen::VectorXd& shared, std::span<const Anchor> anchors,
                const ShapeSprings& shapes, Body& body, Moments& moments) {
    const double before = moments.error + spring_energy(anchors, body.joints) + shapes.energy(body.motion, body.joints);
    for (const float length : {1.0F, 0.5F, 0.2F, 0.05F}) {
        std::vector<Vec3> joints = body.joints;
        for (const Anchor& anchor : anchors)
            joints[anchor.bone] += length * shared.segment<3>(anchor.row);
        Motion motion = system.advance(body, joints, length);
        Moments after = moments;
        follow_motion(after, *body.frames, body.motion, motion);
        if (after.error + spring_energy(anchors, joints) + shapes.energy(motion, joints) < before) {
            body.joints = std::move(joints);
            body.motion = std::move(motion);
            moments = std::move(after);
            return length;
        }
    }
    return 0;
}

} // namespace

void solve_poses(Body& body, std::span<const int> parents, std::span<const BoneMode> modes, Moments& moments,
                 const PoseOptions& options) {
    PoseSolver({parents.begin(), parents.end()}, {modes.begin(), modes.end()}).solve(body, moments, options);
}

void PoseSolver::solve(Body& body, Moments& moments, const PoseOptions& options) {
    if (uses_left_ == 0)
        system_.emplace(parents_, modes_, moments.overlaps);
    bool knows_overlaps = uses_left_ == 0;
    const std::vector<Anchor> anchors = joint_anchors(*system_, body, parents_, moments, options);
    const ShapeSprings shapes(*system_, body, parents_, moments.error, options);
    for (int step = 0; step < options.steps; ++step) {
        if (uses_left_ > 0) {
            system_->keep_matrix();
        } else {
            if (!std::exchange(knows_overlaps, true))
                *system_ = PoseSystem(parents_, modes_, moments.overlaps);
            uses_left_ = options.steps_per_matrix;
        }
        Eigen::MatrixXd matrix;
        Eigen::VectorXd vector;
        system_->reduce(body, moments, matrix, vector, shapes.rest_pull());
        shapes.add_to(matrix, vector, body);
        const Eigen::VectorXd shared =
            shared_step(std::move(matrix), std::move(vector), anchors, body.joints, options.interior);
        system_->expand(body, shared);
        const double before = moments.error;
        const float length = take_step(*system_, shared, anchors, shapes, body, moments);
        constexpr double great_gain = 0.7; // After it, the poses are far from where the matrix was made.
        uses_left_ = length < 1 || moments.error < great_gain * before ? 0 : uses_left_ - 1;
        if (length == 0 || std::abs(before - moments.error) < 1e-4 * before)
            break;
    }
}

void close_joints(Body& body, std::span<const int> parents, std::span<const BoneMode> modes) {
    const std::vector<int> order = parents_first(parents);
    for (int block = 0; block < body.motion.blocks(); ++block) {
        std::vector<LaneVec> shifts(parents.size());
        for (const int bone : order) {
            if (parents[bone] < 0)
                continue;
            const Vec3f joint = body.joints[bone].cast<float>();
            const bool closes = modes[bone] == BoneMode::Pinned || modes[bone] == BoneMode::Jointed;
            shifts[bone] = closes ? body.motion(parents[bone], block)(joint) - body.motion(bone, block)(joint)
                                  : shifts[parents[bone]];
            body.motion(bone, block).shift += shifts[bone];
        }
    }
}

Motion fit_rigid_parts(const Body& body, std::span<const int> parents, const SkinWeights& weights) {
    const int bones = count_of(parents);
    const int stride = 1 + weights.vertex_count() / 5000;
    const std::vector<int> order = parents_first(parents);
    Motion motion(bones, body.frames->count());
    parallel_for(body.frames->count(), lane_count, [&](int frame) {
        std::vector<RigidFit> fits(bones);
        std::vector<int> counts(bones);
        for (int vertex = 0; vertex < weights.vertex_count(); vertex += stride) {
            const Vec3 target = body.frames->at(vertex)[frame / lane_count].lane(frame % lane_count).cast<double>();
            for (const auto& [bone, weight] : weights[vertex]) {
                fits[bone].add(body.bind[vertex].cast<double>(), target, weight * weight * weight * weight);
                ++counts[bone];
            }
        }
        for (const int bone : order) {
            if (counts[bone] < 3 && parents[bone] < 0) {
                for (const RigidFit& fit : std::vector(fits))
                    fits[bone] += fit;
            }
            const bool follows = counts[bone] < 3 && parents[bone] >= 0;
            motion.set(bone, frame, follows ? motion.get(parents[bone], frame) : fits[bone].motion());
        }
    });
    return motion;
}

} // namespace marrow
