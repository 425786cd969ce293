#include "core/transfer/body_transfer.h"

#include "core/anatomy/body_symmetry.h"
#include "core/anatomy/role_finding.h"
#include "core/anatomy/stance.h"
#include "core/anatomy/standard_skeleton.h"
#include "core/base/words.h"
#include "core/numerics/dense_solver.h"
#include "core/predict/body/body_checks.h"
#include "core/predict/body/joint_fitting.h"
#include "core/transfer/body_placing.h"
#include "core/transfer/body_skinning.h"
#include "core/transfer/landmark_joints.h"

namespace marrow {
namespace {

/// Lengths are in statures.
struct BodyTransferTuning {
    double likely = 0.25; ///< The least probability that the target is the source's body. The artist has said as much.
    double sure = 0.7;    ///< Below this probability, the artist is told that it may face another way.
    double girth_slack = 0.03;   ///< A landmark this near is right: bodies differ that much in thickness.
    double longest_slide = 0.5;  ///< In bones. A knee that is further off says that the whole leg is.
    double click_sigma = 0.008;  ///< How far off an artist's click is.
    double least_sigma = 0.01;   ///< No joint is surer than this, or a landmark could not move it.
    double correlation = 0.45;   ///< Of the errors at a bone's two ends; below 1/2, so that C stays positive.
    double better_heading = 0.6; ///< Another heading must bring the landmarks' mean residual down to this part.
    double usable_error = 0.1;   ///< A joint that is further off spoils the rig.
    double astray = 0.15;        ///< Landmarks this far off on average say that the body faces another way.
    double agreeing = 0.09;      ///< The furthest that another route's limb joint may be from the body's.
    double like_build = 1.45;    ///< The most that areas may differ, for one stature.
    double outfit = 0.04;        ///< The most skin, as a part of all, that a bare body may seem to wear.
};

constexpr BodyTransferTuning body_transfer_tuning;

Vec3 ground_under(const Points& points, const BodyJoints& body) {
    const Vec3 up = upright_turn(body).conjugate() * Vec3::UnitY();
    const Vec3 middle = body.at(body.plan().origin);
    return middle + ((up.transpose() * points).minCoeff() - up.dot(middle)) * up;
}

double mean_length(std::span<const Vec3> vectors) {
    double sum = 0;
    for (const Vec3& vector : vectors)
        sum += vector.norm() / count_of(vectors);
    return sum;
}

/// The body's bone that a point of its skin lies beside: the joint that it starts at, and how far along it is.
std::pair<int, double> place_on_body(const BodyJoints& body, const Vec3& point, const Role& role) {
    std::vector<int> starts = all_indices(body.plan().joint_count());
    std::erase_if(starts, [&](int joint) {
        const Role own = body.plan().role_at(joint);
        return (!own.is_known() && joint != index_of(BodyJoint::Waist)) ||
               own.side != (role.part == BodyPart::Shoulder ? Side::Centre : role.side);
    });
    const int joint = std::ranges::min(starts, {}, [&](int start) {
        return distance_to_segment(point, body.places.col(start), body.places.col(start + 1));
    });
    const Vec3 along = body.places.col(joint + 1) - body.places.col(joint);
    return {joint, std::clamp((point - body.places.col(joint)).dot(along) / along.squaredNorm(), 0.0, 1.0)};
}

/// The part of a landmark's residual that runs along the limb of the elbow or the knee that it lies beside. That joint
/// will slide there alone, so it must not pull the others.
Vec3 slide_within(const BodyJoints& body, const Role& beside, const Vec3& residual) {
    const PlanChain* limb = beside.is_known() ? body.plan().chain_with(beside) : nullptr;
    if (limb == nullptr || limb->kind == ChainKind::Trunk || limb->role(limb_hinge) != beside)
        return Vec3::Zero();
    const Vec3 upper = body.bone(*limb, limb_top);
    const Vec3 lower = body.bone(*limb, limb_hinge);
    const Vec3 along = (upper.normalized() + lower.normalized()).normalized();
    const double furthest = body_transfer_tuning.longest_slide * std::min(upper.norm(), lower.norm());
    return std::clamp(along.dot(residual), -furthest, furthest) * along;
}

/// The probability that every limb joint is near enough. The network was trained to predict the mean m of each joint's
/// error e as that of an exponential distribution, so P(e < usable) = 1 - exp(-usable / m). Joints go wrong limb by
/// limb, so each limb counts once, by its worst.
/// @param settled joints that a landmark has placed; may be empty. @param astray joints that are known to be far off.
double usable_probability(const FoundBody& found, const std::vector<bool>& settled, std::span<const int> astray) {
    const double stature = found.joints.stature();
    double probability = 1;
    for (const PlanChain& limb : found.joints.plan().limbs()) {
        double worst = 0;
        for (int joint = limb.first_joint; joint <= limb.first_joint + limb_end; ++joint) {
            const bool is_settled = !settled.empty() && settled[joint];
            const double expected = found.spreads[joint] / stature;
            worst = std::max({worst, is_settled ? std::min(expected, body_transfer_tuning.girth_slack) : expected,
                              std::ranges::count(astray, joint) > 0 ? furthest_from_skin : 0});
        }
        probability *= 1 - std::exp(-body_transfer_tuning.usable_error / worst);
    }
    return probability;
}

} // namespace

BodyTransfer::BodyTransfer(Rig source, Mesh target, std::string name, BodyNetwork network)
    : source_(std::move(source)), source_body_(*body_joints_of(source_.skeleton, source_.body)),
      target_(std::move(target)), name_(std::move(name)), network_(std::move(network)) {}

std::shared_ptr<const BodyTransfer> BodyTransfer::prepare(std::shared_ptr<const Rig> source, const Mesh& target,
                                                          const std::string& target_name, const BodyNetwork& network) {
    Rig own = *source;
    own.body = recognise_roles(own.skeleton);
    if (own.body == BodyKind::Free || target.triangles().empty())
        return nullptr;
    BodyTransfer transfer(std::move(own), target, target_name, network);
    transfer.target_body_ = transfer.find_target_body({.kind = transfer.source_.body});
    return transfer.target_body_->found.confidence < body_transfer_tuning.likely
               ? nullptr
               : std::make_shared<const BodyTransfer>(std::move(transfer));
}

BodyTransfer::TargetBody BodyTransfer::find_target_body(const BodySearch& search) const {
    FoundBody found = find_body(target_, name_, network_, search);
    fit_joints_to_shape(found, target_);
    match_sides(found.joints, target_);
    SkinRegions regions(target_, found);
    return {std::move(found), std::move(regions)};
}

bool BodyTransfer::is_bare() const {
    const SkinRegions& regions = target_body_->regions;
    const Eigen::VectorXd shares = regions.probabilities.cast<double>() * regions.areas;
    std::vector<double> shells(1 + std::ranges::max(regions.shells));
    for (int node = 0; node < regions.node_count(); ++node)
        shells[regions.shells[node]] += regions.areas[node];
    return std::ranges::max(shells) > 1 - body_transfer_tuning.outfit &&
           shares.segment<3>(index_of(SkinRegion::Hair)).sum() < body_transfer_tuning.outfit;
}

bool BodyTransfer::is_of_like_build() const {
    const auto bulk = [](const Mesh& mesh, const BodyJoints& body) {
        return vertex_areas(mesh.positions, mesh.triangles()).sum() / std::pow(body.stature(), 2);
    };
    return std::abs(std::log(bulk(target_, target_body_->found.joints) / bulk(source_.mesh, source_body_))) <
           std::log(body_transfer_tuning.like_build);
}

bool BodyTransfer::agrees_with(const Skeleton& skeleton) const {
    const BodyJoints& body = target_body_->found.joints;
    return std::ranges::all_of(all_indices(body.plan().joint_count()), [&](int joint) {
        const Role role = body.plan().role_at(joint);
        const int bone = role.side == Side::Centre ? -1 : find_role(source_.skeleton, role);
        return bone < 0 ||
               (skeleton[bone].joint - body.places.col(joint)).norm() < body_transfer_tuning.agreeing * body.stature();
    });
}

std::vector<Vec3> BodyTransfer::landmark_residuals(const BodyJoints& body, std::span<const Landmark> landmarks) const {
    const BodyWarp warp(source_body_, body, Vec3::Zero(), Vec3::Zero());
    const std::vector<int> anchors = warp.anchors(source_.skeleton, deforming_bones(source_));
    std::vector<Vec3> result;
    for (const auto& [from, to] : landmarks)
        result.emplace_back(
            target_.positions.col(to) -
            warp.warped(source_.mesh.positions.col(from), std::max(0, anchors[source_.weights.leading_bone(from)])));
    return result;
}

std::optional<BodyTransfer::TargetBody> BodyTransfer::reoriented_for(std::span<const Landmark> landmarks) const {
    const BodyJoints& body = target_body_->found.joints;
    double least = mean_length(landmark_residuals(body, landmarks));
    if (least < body_transfer_tuning.astray * body.stature())
        return std::nullopt;
    const Mat3 axes = body_axes(body);
    std::optional<TargetBody> best;
    for (const auto& [up, front] : {std::pair{1, -1}, {-1, 1}, {-1, -1}}) {
        TargetBody turned = find_target_body({body.kind, Vec3(up * axes.row(1)), Vec3(front * axes.row(2))});
        if (const double miss = mean_length(landmark_residuals(turned.found.joints, landmarks));
            miss < body_transfer_tuning.better_heading * least) {
            least = miss;
            best = std::move(turned);
        }
    }
    return best;
}

std::vector<bool> BodyTransfer::follow_landmarks(FoundBody& found, std::span<const Landmark> landmarks) const {
    BodyJoints& body = found.joints;
    const double stature = body.stature();
    const int joint_count = body.plan().joint_count();
    std::vector<bool> settled(joint_count);
    std::vector<Role> roles; // Of the joint that each landmark lies beside, if any.
    Eigen::MatrixXd blends = Eigen::MatrixXd::Zero(count_of(landmarks), joint_count);
    const BodyWarp warp(source_body_, body, Vec3::Zero(), Vec3::Zero());
    const std::vector<int> anchors = warp.anchors(source_.skeleton, deforming_bones(source_));
    for (int i = 0; i < count_of(landmarks); ++i) {
        const Role& role =
            warp.target_skeleton()[std::max(0, anchors[source_.weights.leading_bone(landmarks[i].source)])].role;
        const auto [joint, along] = place_on_body(source_body_, source_.mesh.positions.col(landmarks[i].source), role);
        blends(i, joint) = 1 - along;
        blends(i, joint + 1) = along;
        settled[joint] = settled[joint + 1] = true;
        const int beside = joint_beside(source_, landmarks[i].source);
        roles.push_back(beside < 0 ? Role() : source_.skeleton[beside].role);
    }
    // The least move of the joints, each as it is doubted, that brings every landmark within a body's thickness. With C
    // the joints' covariance, B the blends and r the residuals, it is the Gaussian posterior's mean:
    //     move = C B' (B C B' + click_sigma^2 I)^-1 r
    // The warp is not linear in the joints, so this is done a few times.
    for (int round = 0; round < 3; ++round) {
        std::vector<Vec3> residuals = landmark_residuals(body, landmarks);
        for (int i = 0; i < count_of(residuals); ++i)
            residuals[i] -= slide_within(body, roles[i], residuals[i]);
        Eigen::MatrixXd pulls(residuals.size(), 3);
        for (int i = 0; i < count_of(residuals); ++i)
            pulls.row(i) = std::max(0.0, residuals[i].norm() - body_transfer_tuning.girth_slack * stature) *
                           residuals[i].normalized();
        // A joint that is far off has taken its neighbours along.
        const Eigen::VectorXd sigmas = found.spreads.cwiseMax(body_transfer_tuning.least_sigma * stature);
        Eigen::MatrixXd covariance = sigmas.cwiseAbs2().asDiagonal();
        for (int joint = 0; joint + 1 < joint_count; ++joint) {
            if (body.plan().role_at(joint).is_known())
                covariance(joint, joint + 1) = covariance(joint + 1, joint) =
                    body_transfer_tuning.correlation * sigmas[joint] * sigmas[joint + 1];
        }
        Eigen::MatrixXd system = blends * covariance * blends.transpose();
        system.diagonal().array() += std::pow(body_transfer_tuning.click_sigma * stature, 2);
        for (int axis = 0; axis < 3; ++axis)
            body.places.row(axis) +=
                (covariance * (blends.transpose() * solve_positive(system, pulls.col(axis)))).transpose();
    }
    return settled;
}

TransferResult BodyTransfer::run(std::span<const Landmark> landmarks) const {
    TargetBody target_body = landmarks.empty() ? *target_body_ : reoriented_for(landmarks).value_or(*target_body_);
    FoundBody& found = target_body.found;
    std::vector<bool> settled;
    if (!landmarks.empty()) {
        const Points before = found.joints.places;
        settled = follow_landmarks(found, landmarks);
        if ((found.joints.places - before).colwise().norm().maxCoeff() >
            body_transfer_tuning.girth_slack * found.joints.stature())
            target_body.regions = SkinRegions(target_, found);
    }
    const BodyWarp warp(source_body_, found.joints, ground_under(source_.mesh.positions, source_body_),
                        ground_under(found.surface.positions, found.joints));
    TransferResult result{rig_on_body(source_, target_, warp, found.joints, target_body.regions),
                          {landmarks.begin(), landmarks.end()},
                          {},
                          found.confidence,
                          {}};

    const BodyPlan& plan = found.joints.plan();
    const std::vector<int> astray = joints_off_their_skin(result.rig, found.joints);
    std::vector<int> joints = doubtful_joints(found, settled);
    std::ranges::copy_if(astray, std::back_inserter(joints),
                         [&](int joint) { return std::ranges::count(joints, joint) == 0; });
    for (const int joint : joints) {
        result.doubtful_places.emplace_back(found.joints.places.col(joint));
        if (const int bone = find_role(result.rig.skeleton, plan.role_at(joint)); bone >= 0)
            result.doubtful_bones.push_back(result.rig.skeleton[bone].id);
    }
    std::vector<std::string> doubted = joint_names(plan, joints);
    std::ranges::copy(missing_parts(found), std::back_inserter(doubted));
    if (!doubted.empty())
        result.doubt = "Marrow is unsure of its " + list_in_words(doubted) +
                       ". Check there, and add a landmark where it is wrong.";
    else if (found.confidence < body_transfer_tuning.sure && landmarks.empty())
        result.doubt = "It may face another way. Check the result, and if so add a landmark on one hand or foot.";
    result.confidence = found.confidence * usable_probability(found, settled, astray);
    return result;
}

} // namespace marrow
