#pragma once

#include "core/predict/body/find_body.h"
#include "core/rig/warning.h"

/// How likely a rig is to be sound: of the right body, with no limb's joint 8% of its size off, and with under
/// 4% of its skin torn in the check.
namespace marrow {

/// What is known of a rig without an artist's to compare it with.
struct RigEvidence {
    double body = 1;         ///< The network's probability of this kind of body, this way up and this way round.
    double worst_spread = 0; ///< How far off the least sure of the limbs' joints may be, in statures.
    double misfit = 0;       ///< The bones in the open air and the limbs without a bone, as parts of each.
    double torn_percent = 0; ///< As `check_rig` measures it.
};

/// All but the tears, which need the finished rig. @param settled the joints that markers have placed.
RigEvidence evidence_of(const FoundBody& found, const std::vector<bool>& settled);

/// A logistic regression (Platt 1999), whose weights resources/network/body/calibrate.py fits to rigs of known truth:
///     P(sound) = 1 / (1 + exp(-weights . features))
double chance_of_sound(const RigEvidence& evidence, BodyKind kind);

/// A rig may be unlikely to be sound though no one thing is wrong enough for a warning of its own.
std::optional<Warning> doubt_about_chance(double chance, BodyKind kind);

} // namespace marrow
