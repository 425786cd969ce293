#include "core/skin/evidence.h"

#include "core/base/assertion.h"
#include "core/base/parallel.h"
#include "core/base/smoothstep.h"
#include "core/mesh/query/surface_query.h"

namespace marrow {
namespace {

/// Distances are in the usual radii of a region's skin.
struct EvidenceTuning {
    double joint_reach = 1.7;     ///< From where a limb leaves the trunk, within which the two share skin.
    double near_joint = 0.2;      ///< The likelihood there of a bone of the one, if the network says the other.
    double wrong_limb = 0.01;     ///< The same anywhere else.
    double unheated = 0.05;       ///< The prior of a bone that is near but whose heat did not arrive.
    double flesh_reach = 2.0;     ///< Skin this far from its bone is as likely to hang as to be flesh.
    double sees_bone = 0.7;       ///< How surely skin with nothing between it and its bone is flesh.
    double least_agreement = 0.1; ///< The confidence that is left where the witnesses contradict each other.
    double skirt = 0.3;           ///< The confidence of cloth about the legs, which is smoothed further for it.
    double skirt_depth = 0.25;    ///< In legs below the hips, from which such cloth follows them fully.
    double skirt_start = 0.3;     ///< How far into that it is at the hips, since a thigh swings up from there.
    double skirt_width = 1.6;     ///< In the hips' widths: the band over which it passes from leg to leg.
    double appendage = 0.1;       ///< The confidence that hair or an ear is the head's, and a tail the hips'.
};

constexpr EvidenceTuning evidence_tuning;

class Witnesses {
public:
    Witnesses(const SkinRegions& regions, const Limbs& limbs, const std::vector<bool>& deforms, const SkinWeights& heat)
        : regions_(regions), limbs_(limbs), skeleton_(limbs.skeleton()), deforms_(deforms), heat_(heat),
          surface_(regions.positions, regions.triangles) {}

    void hear(int node, SkinEvidence& evidence) const {
        const Vec3 point = regions_.nodes.col(node);
        const Eigen::VectorXf said = regions_.probabilities.col(node);
        const double on_body = said.head(body_region_count).sum();
        double agreement = 0;
        const Eigen::VectorXf posterior = body_posterior(node, agreement);
        int bone = 0;
        posterior.maxCoeff(&bone);
        const double nearness = 1 / (1 + std::pow(radii_from(bone, point) / evidence_tuning.flesh_reach, 6));
        const double flesh = evidence.flesh[node] =
            nearness * std::max(on_body * on_body, sees(bone, point) ? evidence_tuning.sees_bone : 0);
        const double skirt = evidence.skirt[node] =
            limbs_.body().plan().is_person ? (1 - flesh) * said[index_of(SkinRegion::Skirt)] : 0;

        auto weights = evidence.weights.col(node);
        weights = static_cast<float>(flesh * std::lerp(evidence_tuning.least_agreement, 1.0, agreement)) * posterior;
        weights += static_cast<float>(evidence_tuning.skirt * skirt) * skirt_weights(point);
        for (const auto& [region, part, owner] : {std::tuple{SkinRegion::Hair, BodyPart::Hair, BodyPart::Head},
                                                  {SkinRegion::Ear, BodyPart::Ear, BodyPart::Head},
                                                  {SkinRegion::Tail, BodyPart::Tail, BodyPart::Hips},
                                                  {SkinRegion::Wing, BodyPart::Wing, BodyPart::Spine}}) {
            const double share = evidence_tuning.appendage * (1 - flesh) * std::pow(said[index_of(region)], 2);
            // A rig that has bones for these keeps them.
            for (const auto& [heated, weight] : heat_[node])
                weights[skeleton_[heated].role.part == part ? heated : last_bone_of(owner)] +=
                    static_cast<float>(share * weight);
        }
        evidence.confidence[node] = weights.sum();
        weights = weights.sum() > 0 ? Eigen::VectorXf(weights / weights.sum()) : posterior;
    }

private:
    double radii_from(int bone, const Vec3& point) const {
        return (nearest_on_bone(skeleton_[bone], point) - point).norm() / regions_.radii[limbs_.region_of_bone(bone)];
    }

    /// Whether no other skin lies between the two, as in Baran and Popović 2007.
    bool sees(int bone, const Vec3& point) const {
        constexpr double own_skin = 0.9; // Of the way. A hit beyond it is the node's own face.
        const Vec3 from = nearest_on_bone(skeleton_[bone], point);
        const std::optional<SurfacePoint> hit = surface_.cast(from, (point - from).normalized());
        return !regions_.triangles.empty() && (!hit || hit->distance > own_skin * (point - from).norm());
    }

    /// The deforming bone with this role, or the nearest above it, or else any.
    int bone_for(int bone) const {
        while (bone >= 0 && !deforms_[bone])
            bone = skeleton_[bone].parent;
        return bone >= 0 ? bone : static_cast<int>(std::ranges::find(deforms_, true) - deforms_.begin());
    }

    int last_bone_of(BodyPart part) const {
        int bone = count_of(skeleton_) - 1;
        while (bone > 0 && skeleton_[bone].role.part != part)
            --bone;
        return bone_for(bone);
    }

    /// By Bayes' rule, with the heat as the prior:
    ///     P(bone) ~ (heat + unheated / (1 + radii^4)) * sum over limbs of P(limb) * likelihood(limb, bone)
    /// @param agreement gets the mean likelihood of the heat.
    Eigen::VectorXf body_posterior(int node, double& agreement) const {
        const Vec3 point = regions_.nodes.col(node);
        Eigen::VectorXd said = Eigen::VectorXd::Zero(limbs_.count());
        for (int region = 0; region < body_region_count; ++region)
            said[limbs_.of_region(region)] += regions_.probabilities(region, node);
        const double undecided = std::max(0.0, 1 - said.sum());
        Eigen::VectorXd likelihoods = Eigen::VectorXd::Constant(limbs_.count(), undecided);
        for (int limb = 0; limb < limbs_.count(); ++limb) {
            for (int other = 0; other < limbs_.count(); ++other)
                likelihoods[limb] +=
                    said[other] * (other == limb ? 1
                                                 : evidence_tuning.wrong_limb +
                                                       evidence_tuning.near_joint *
                                                           limb_affinity(regions_, limbs_, limb, other, point));
        }
        Eigen::VectorXf posterior = Eigen::VectorXf::Zero(count_of(skeleton_));
        std::vector<std::pair<double, int>> nearest(limbs_.count(), {std::numeric_limits<double>::infinity(), -1});
        for (int bone = 0; bone < count_of(skeleton_); ++bone) {
            if (deforms_[bone])
                nearest[limbs_.of_bone(bone)] = std::min(
                    nearest[limbs_.of_bone(bone)], {(nearest_on_bone(skeleton_[bone], point) - point).norm(), bone});
        }
        for (const auto& [distance, bone] : nearest) {
            if (bone >= 0)
                posterior[bone] =
                    static_cast<float>(evidence_tuning.unheated * said[limbs_.of_bone(bone)] /
                                       (1 + std::pow(radii_from(bone, point) / evidence_tuning.flesh_reach, 4)));
        }
        for (const auto& [bone, weight] : heat_[node]) {
            posterior[bone] += static_cast<float>(weight * likelihoods[limbs_.of_bone(bone)]);
            agreement += weight * likelihoods[limbs_.of_bone(bone)];
        }
        return posterior / posterior.sum();
    }

    /// Cloth follows the thigh beneath it from a little below the hips, so that the thigh stays inside.
    Eigen::VectorXf skirt_weights(const Vec3& point) const {
        const BodyJoints& body = limbs_.body();
        const std::array legs{&body.plan().hind_limb(), &body.plan().twin(body.plan().hind_limb())};
        const auto distance_to = [&](const PlanChain& leg) {
            return std::min(distance_to_segment(point, body.at(leg, limb_top), body.at(leg, limb_hinge)),
                            distance_to_segment(point, body.at(leg, limb_hinge), body.at(leg, limb_end)));
        };
        const double span = (body.at(*legs[0], limb_top) - body.at(*legs[1], limb_top)).norm();
        const double left =
            smoothstep(0.5 + (distance_to(*legs[1]) - distance_to(*legs[0])) / (evidence_tuning.skirt_width * span));
        Eigen::VectorXf weights = Eigen::VectorXf::Zero(count_of(skeleton_));
        for (const PlanChain* leg : legs) {
            const double depth =
                (point - body.at(*leg, limb_top)).dot(body.bone(*leg, limb_top).normalized()) / body.leg_length();
            const double follows = smoothstep(evidence_tuning.skirt_start + depth / evidence_tuning.skirt_depth);
            weights[bone_for(find_role(skeleton_, leg->role(limb_top)))] +=
                static_cast<float>(follows * (leg == legs[0] ? left : 1 - left));
        }
        weights[last_bone_of(BodyPart::Hips)] += std::max(0.0F, 1 - weights.sum());
        return weights.allFinite() ? weights : Eigen::VectorXf::Unit(weights.size(), last_bone_of(BodyPart::Hips));
    }

    const SkinRegions& regions_;
    const Limbs& limbs_;
    const Skeleton& skeleton_;
    const std::vector<bool>& deforms_;
    const SkinWeights& heat_;
    SurfaceQuery surface_;
};

} // namespace

double limb_affinity(const SkinRegions& regions, const Limbs& limbs, int limb, int other, const Vec3& point) {
    const auto joins_trunk = [&](int own) {
        if (own == Limbs::trunk)
            return 1.0;
        const int region = own == Limbs::head ? index_of(SkinRegion::Head) : first_region_of(*limbs.chain(own));
        const double radii = (point - limbs.root(own)).norm() / (evidence_tuning.joint_reach * regions.radii[region]);
        return 1 / (1 + radii * radii * radii * radii * radii * radii);
    };
    return limb == other ? 1 : joins_trunk(limb) * joins_trunk(other);
}

SkinEvidence gather_evidence(const SkinRegions& regions, const Limbs& limbs, const std::vector<bool>& deforms,
                             const SkinWeights& heat) {
    const int nodes = regions.node_count();
    MARROW_ASSERT(heat.vertex_count() == nodes && deforms.size() == limbs.skeleton().size());
    SkinEvidence evidence{Eigen::MatrixXf(deforms.size(), nodes), Eigen::VectorXd(nodes), Eigen::VectorXd(nodes),
                          Eigen::VectorXd(nodes)};
    const Witnesses witnesses(regions, limbs, deforms, heat);
    parallel_for(nodes, 256, [&](int node) { witnesses.hear(node, evidence); });
    return evidence;
}

} // namespace marrow
