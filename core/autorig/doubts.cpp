#include "core/autorig/doubts.h"

#include "core/autorig/confidence.h"
#include "core/base/words.h"
#include "core/predict/body/body_checks.h"

namespace marrow {
namespace {

/// The first three are the network's probability of the body.
struct DoubtTuning {
    double unremarkable = 0.85; ///< Below it, the artist is asked to check the body.
    double on_its_side = 0.95;  ///< Below it, a body is not stood on end: an insect has arms and legs enough for that.
    double beyond_doubt = 0.9;  ///< Below it, the joints must bear the body out:
    std::size_t most_doubtful =
        7; ///< of thirteen. A scorpion has limbs enough for a person, but none where a person's are.
    double most_spread = 0.17; ///< In statures, of any joint. A bird with folded wings has no wrists to find.
    /// The same of a limb, for a body that nobody asked for. One that is likely to be so far off is no sound rig.
    double most_limb_spread = 0.08;
};

constexpr DoubtTuning doubt_tuning;

} // namespace

bool is_believable(const FoundBody& found) {
    return found.is_convincing() && missing_parts(found).empty() &&
           (found.confidence >= doubt_tuning.beyond_doubt ||
            (doubtful_joints(found).size() <= doubt_tuning.most_doubtful &&
             found.spreads.maxCoeff() < doubt_tuning.most_spread * found.joints.stature()));
}

bool is_taken_unasked(const FoundBody& found, const RiggingOptions& options) {
    constexpr double upright = 0.5; // A cosine.
    const bool lies_on_side = !options.up && body_axes(found.joints)(1, 1) < upright;
    const bool has_limbs =
        evidence_of(found, std::vector<bool>(found.spreads.size())).worst_spread < doubt_tuning.most_limb_spread;
    return is_believable(found) && has_limbs && (!lies_on_side || found.confidence >= doubt_tuning.on_its_side);
}

std::vector<Warning> doubts_about(const FoundBody& found, const std::vector<bool>& settled, const Skeleton& skeleton,
                                  const RiggingOptions& options) {
    const BodyPlan& plan = found.joints.plan();
    std::vector<Warning> doubts;
    if (!is_believable(found) && std::ranges::count(settled, true) == 0) {
        const std::vector<std::string> missing = missing_parts(found);
        return {{.kind = WarningKind::Joints,
                 .cause = "Marrow finds no " + (missing.empty() ? plan.description : list_in_words(missing)) +
                          " in it, so this " + plan.name + " is only its best attempt.",
                 .remedy = "Move the markers onto its joints.",
                 .flag = "--save-markers and --markers"}};
    }
    if (found.confidence < doubt_tuning.unremarkable && options.markers.empty() &&
        !(options.body && options.up && options.front))
        doubts.push_back({.kind = WarningKind::Body,
                          .cause = "It may not be a " + plan.name + ", or may face another way.",
                          .remedy = "Check the skeleton, and if it is wrong, choose the body or its axes yourself.",
                          .flag = "--body, --up or --front"});
    if (const std::vector<int> joints = doubtful_joints(found, settled); !joints.empty()) {
        Warning& doubt = doubts.emplace_back(
            Warning{.kind = WarningKind::Joints,
                    .cause = "Marrow is unsure of its " + list_in_words(joint_names(plan, joints)) + ".",
                    .remedy = "Check there, and where a joint is wrong, place a marker.",
                    .flag = "--markers"});
        for (const int joint : joints)
            doubt.bone_ids.push_back(skeleton.at(find_role(skeleton, plan.role_at(joint))).id);
    }
    // Markers in another unit than the mesh say nothing of that.
    const bool fits_mesh = std::abs(std::log(found.joints.stature() / diagonal(found.surface.positions))) < 1;
    if (const std::optional<Warning> doubt = doubt_about_unit(found.joints.stature());
        doubt && plan.is_person && fits_mesh)
        doubts.push_back(*doubt);
    return doubts;
}

std::optional<Warning> doubt_about_missing_fingers(const Rig& rig) {
    if (rig.body != BodyKind::Humanoid ||
        std::ranges::all_of(both_sides, [&](Side side) { return find_fingers(rig, side).empty(); }))
        return std::nullopt;
    return Warning{.kind = WarningKind::BoneCount,
                   .cause = "Only one hand seems to have fingers, so neither has bones for them.",
                   .remedy = "If both have, ask for them.",
                   .flag = "--fingers on"};
}

std::optional<Warning> doubt_about_unit(double height) {
    const auto unit = likelier_unit(height);
    if (!unit)
        return std::nullopt;
    return Warning{.kind = WarningKind::Unit,
                   .cause = "This person is about " + std::to_string(std::lround(height)) +
                            " m tall, so the file is probably in " + unit->first + ".",
                   .remedy = "If it is, say so.",
                   .flag = "--unit " + unit->first,
                   .scale = unit->second};
}

} // namespace marrow
