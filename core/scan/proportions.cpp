#include "core/scan/proportions.h"

#include "core/anatomy/standard_skeleton.h"
#include "core/base/parallel.h"
#include "core/base/rotation.h"
#include "core/numerics/dense_solver.h"
#include "core/rig/skinning/skinning.h"

namespace marrow {
namespace {

/// Weights are in nodes, and lengths in unit space.
struct ProportionTuning {
    int most_scans = 4;
    int iterations = 14;
    int probes = 3000;
    double first_reach = 0.05;
    double last_reach = 0.012;
    double sliding = 0.05;   ///< What a move along the scan counts for, beside one away from it.
    double first_guide = 60; ///< The weight of each joint that the network found, at first
    double last_guide = 0.3; ///< and in the end.
    double joint = 30;       ///< That of a bone staying on its parent.
    double shape = 0.06;     ///< That of a bone's skin keeping its shape, beside that of the skin's matches.
    double evenness = 0.25;  ///< How far each step draws a bone's three scales toward their mean.
    double furthest = 1.8;   ///< The largest scale, and the reciprocal of the smallest.
};

constexpr ProportionTuning proportion_tuning;

using AffineMap = Eigen::Matrix<double, 3, 4>; ///< From a bone's own frame to the scan.

Eigen::Vector4d in_frame_of(const Bone& bone, const Vec3& point) {
    return Vec3(bone.axes.conjugate() * (point - bone.joint)).homogeneous();
}

/// Non-rigid ICP in the space that skinning spans: with the weights w, each node p goes to Σ w A p, for an affine map A
/// of each bone.
class AffineFit {
public:
    AffineFit(const NodeRig& nodes, const ScanFit& scan, const BodyJoints& joints)
        : nodes_(nodes), skeleton_(nodes.rig.skeleton), scan_(scan.target), guide_(standard_skeleton(joints)),
          spreads_(Points::Constant(3, count_of(skeleton_), std::pow(proportion_tuning.last_reach, 2))) {
        const std::vector<Transform> moves = skinning_transforms(skeleton_, pose_like(skeleton_, joints));
        for (const Bone& bone : skeleton_)
            maps_.emplace_back((moves[maps_.size()] * bone.frame()).affine());
        for (int node = 0; node < nodes.rig.mesh.vertex_count(); ++node) {
            for (const auto& [bone, weight] : nodes.rig.weights[node])
                spreads_.col(bone) +=
                    weight * in_frame_of(skeleton_[bone], nodes.rig.mesh.positions.col(node)).head<3>().cwiseAbs2();
        }
    }

    /// A column for each bone.
    Points log_scales() {
        const Matcher matcher(scan_.points, proportion_tuning.probes, scan_.tag_weight / 2);
        for (int iteration = 0; iteration < proportion_tuning.iterations; ++iteration) {
            const auto between = [done = iteration / (proportion_tuning.iterations - 1.0)](double first, double last) {
                return first * std::pow(last / first, done);
            };
            matrix_.setZero(12L * count_of(maps_), 12L * count_of(maps_));
            pulls_.setZero(matrix_.rows(), 1);
            if (iteration > 0)
                add_matches(matcher, between(proportion_tuning.first_reach, proportion_tuning.last_reach));
            for (int bone = 0; bone < count_of(maps_); ++bone)
                add_priors(bone, between(proportion_tuning.first_guide, proportion_tuning.last_guide));
            const Eigen::MatrixXd solved = solve_positive(matrix_, pulls_);
            for (int bone = 0; bone < count_of(maps_) && !solved.isZero(0); ++bone)
                maps_[bone] = solved.middleRows<12>(12L * bone).reshaped(3, 4);
        }
        Points scales(3, maps_.size());
        for (int bone = 0; bone < count_of(maps_); ++bone)
            scales.col(bone) = own_log_scales(bone);
        return scales;
    }

private:
    struct Term {
        int bone;
        Eigen::Vector4d factors;
    };

    Vec3 own_log_scales(int bone) const {
        const double limit = std::log(proportion_tuning.furthest);
        return maps_[bone].leftCols<3>().colwise().norm().array().log().max(-limit).min(limit).transpose();
    }

    /// The energy (Σ A factors - goal)ᵀ metric (Σ A factors - goal). @param pull is metric · goal.
    void add(std::span<const Term> terms, const Mat3& metric, const Vec3& pull) {
        for (const Term& a : terms) {
            for (int i = 0; i < 4; ++i) {
                pulls_.block<3, 1>(12L * a.bone + 3L * i, 0) += a.factors[i] * pull;
                for (const Term& b : terms) {
                    for (int j = 0; j < 4; ++j)
                        matrix_.block<3, 3>(12L * a.bone + 3L * i, 12L * b.bone + 3L * j) +=
                            a.factors[i] * b.factors[j] * metric;
                }
            }
        }
    }

    void draw_toward(const Term& term, const Vec3& goal, double weight) {
        add({&term, 1}, weight * Mat3::Identity(), weight * goal);
    }

    void add_matches(const Matcher& matcher, double reach) {
        const SkinSamples& skin = nodes_.few;
        const int count = count_of(skin.rest.positions);
        std::vector<std::vector<Term>> terms(count);
        OrientedPoints posed{Points::Zero(3, count), Points::Zero(3, count)};
        for (int node = 0; node < count; ++node) {
            for (const auto& [bone, weight] : skin.weights[node]) {
                terms[node].push_back({bone, weight * in_frame_of(skeleton_[bone], skin.rest.positions.col(node))});
                posed.positions.col(node) += maps_[bone] * terms[node].back().factors;
                posed.normals.col(node) += weight * maps_[bone].leftCols<3>() *
                                           (skeleton_[bone].axes.conjugate() * Vec3(skin.rest.normals.col(node)));
            }
            posed.normals.col(node).normalize();
        }
        std::vector<Mat3> metrics(count, Mat3::Zero());
        Points pulls = Points::Zero(3, count);
        const OrientedPoints& surface = scan_.points.surface;
        for (const Match& match : matcher.match(posed, nodes_.few_tags, proportion_tuning.probes)) {
            const Vec3 normal = (surface.normals.col(match.point) + posed.normals.col(match.node)).normalized();
            const Mat3 metric = (normal * normal.transpose() + proportion_tuning.sliding * Mat3::Identity()) /
                                (1 + std::pow(match.distance / reach, 2));
            metrics[match.node] += metric;
            pulls.col(match.node) += metric * surface.positions.col(match.point);
        }
        for (int node = 0; node < count; ++node)
            add(terms[node], metrics[node], pulls.col(node));
    }

    void add_priors(int index, double guide_weight) {
        const Bone& bone = skeleton_[index];
        const Mat3 rotation = nearest_rotation(maps_[index].leftCols<3>());
        const Vec3 scales = own_log_scales(index);
        for (int axis = 0; axis < 3; ++axis)
            draw_toward({index, Eigen::Vector4d::Unit(axis)},
                        rotation.col(axis) *
                            std::exp(std::lerp(scales[axis], scales.mean(), proportion_tuning.evenness)),
                        proportion_tuning.shape * spreads_(axis, index));
        if (bone.parent >= 0)
            add(std::array{Term{index, Eigen::Vector4d::UnitW()},
                           Term{bone.parent, -in_frame_of(skeleton_[bone.parent], bone.joint)}},
                proportion_tuning.joint * Mat3::Identity(), Vec3::Zero());
        if (const int same = is_standard(bone.role) ? find_role(guide_, bone.role) : -1; same >= 0) {
            draw_toward({index, Eigen::Vector4d::UnitW()}, guide_[same].joint, guide_weight);
            if (std::ranges::count(guide_, same, &Bone::parent) == 0)
                draw_toward({index, in_frame_of(bone, bone.tail())}, guide_[same].tail(), guide_weight);
        }
    }

    const NodeRig& nodes_;
    const Skeleton& skeleton_;
    const ScanTarget& scan_;
    Skeleton guide_;
    Points spreads_; ///< Of each bone's skin along its axes, as sums of squares.
    std::vector<AffineMap> maps_;
    Eigen::MatrixXd matrix_;
    Eigen::MatrixXd pulls_;
};

} // namespace

Rig with_proportions_of(const NodeRig& nodes, std::span<const ScanFit> scans) {
    std::vector<Points> measured(std::min(proportion_tuning.most_scans, count_of(scans)));
    parallel_for(count_of(measured), 1, [&](int i) {
        if (const ScanFit& scan = scans[i * scans.size() / measured.size()]; scan.joints)
            measured[i] = AffineFit(nodes, scan, *scan.joints).log_scales();
    });
    std::erase_if(measured, [](const Points& scales) { return scales.size() == 0; });
    Rig rig = nodes.rig;
    if (measured.empty())
        return rig;
    std::vector<Transform> stretches;
    for (Bone& bone : rig.skeleton) {
        const int twin = find_role(rig.skeleton, bone.role.mirrored());
        const int index = count_of(stretches);
        Vec3 scales = Vec3::Zero();
        for (const Points& own : measured)
            scales +=
                (own.col(index) + own.col(bone.role.is_known() && twin >= 0 ? twin : index)) / 2 / count_of(measured);
        scales = scales.array().exp();
        const Transform from_bind = bone.frame().inverse(Eigen::Isometry);
        bone.joint = bone.parent < 0 ? bone.joint : Vec3(stretches[bone.parent] * bone.joint);
        bone.length *= scales.y();
        stretches.emplace_back(bone.frame() * Eigen::Scaling(scales) * from_bind);
    }
    for (int node = 0; node < rig.mesh.vertex_count(); ++node)
        rig.mesh.positions.col(node) = blend(rig.weights[node], stretches) * Vec3(rig.mesh.positions.col(node));
    return rig;
}

} // namespace marrow
