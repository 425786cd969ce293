#include "core/autorig/confidence.h"

#include "core/anatomy/body_plan.h"
#include "core/predict/body/body_fit.h"

namespace marrow {
namespace {

constexpr int feature_count = 6;
using FeatureWeights = std::array<double, feature_count>;

/// As calibrate.py prints them. Run it again after a change to the network, the joints or the skin.
constexpr FeatureWeights standard_weights{4.43, 0.63, -2.15, -1.79, -1.88, -3.65};
constexpr FeatureWeights free_weights{2.83, 0.84, 0.00, 0.00, -2.72, -3.49};

/// calibrate.py has the same.
Eigen::Vector<double, feature_count> features_of(const RigEvidence& evidence) {
    constexpr double surest = 0.003;      // Beyond this the odds say nothing more.
    constexpr double least_spread = 0.01; // Artists disagree by as much.
    constexpr double most_torn = 4;       // Of a sound rig.
    constexpr double judges_differ = 0.5; // By this much in what is torn, with their poses.
    const double too_torn = 1 / (1 + std::exp((most_torn - evidence.torn_percent) / judges_differ));
    return {1,
            std::log((evidence.body + surest) / (1 - evidence.body + surest)),
            std::log1p(evidence.worst_spread / least_spread),
            evidence.misfit,
            std::log1p(evidence.torn_percent),
            too_torn};
}

} // namespace

RigEvidence evidence_of(const FoundBody& found, const std::vector<bool>& settled) {
    const BodyFit fit = measure_fit(found);
    RigEvidence evidence{.body = found.confidence, .misfit = fit.outside + fit.unexplained};
    for (const PlanChain& limb : found.joints.plan().limbs()) {
        for (int joint = limb.first_joint + limb_top; joint <= limb.first_joint + limb_end; ++joint) {
            if (!settled[joint])
                evidence.worst_spread = std::max(evidence.worst_spread, found.spreads[joint] / found.joints.stature());
        }
    }
    return evidence;
}

double chance_of_sound(const RigEvidence& evidence, BodyKind kind) {
    const FeatureWeights& weights = kind == BodyKind::Free ? free_weights : standard_weights;
    const double log_odds = Eigen::Vector<double, feature_count>(weights.data()).dot(features_of(evidence));
    return std::isnan(log_odds) ? 0 : 1 / (1 + std::exp(-log_odds));
}

std::optional<Warning> doubt_about_chance(double chance, BodyKind kind) {
    constexpr double unremarkable = 0.7;
    if (chance >= unremarkable)
        return std::nullopt;
    const std::string cause =
        "Of rigs like this one, only about " + std::to_string(std::lround(100 * chance)) + "% are sound.";
    if (kind == BodyKind::Free)
        return Warning{.kind = WarningKind::Body,
                       .cause = cause,
                       .remedy = "Check the skeleton, and if it is a humanoid or a quadruped, say so.",
                       .flag = "--body"};
    return Warning{.kind = WarningKind::Joints,
                   .cause = cause,
                   .remedy = "Check its joints, and where one is wrong, place a marker.",
                   .flag = "--markers"};
}

} // namespace marrow
