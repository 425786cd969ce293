#pragma once

#include "core/predict/body/skin_regions.h"
#include "core/rig/skin_weights.h"
#include "core/skin/limbs.h"

namespace marrow {

/// What each node's weights would be if it were alone, and how far that can be trusted.
struct SkinEvidence {
    Eigen::MatrixXf weights;    ///< Bones x nodes; each column adds up to one.
    Eigen::VectorXd confidence; ///< From 0, where the weights must come from the neighbours, to 1.
    Eigen::VectorXd flesh;      ///< From 0 to 1: how surely the node is the body's own skin, or lies snugly on it.
    Eigen::VectorXd skirt;      ///< The same for cloth that hangs about the legs.
};

/// Joins two witnesses. Heat that diffuses from the bones knows where along a limb the skin is; the network's regions
/// know which limb that is, and what is no limb at all.
/// @param heat for each node. @param deforms the bones that may get weight.
SkinEvidence gather_evidence(const SkinRegions& regions, const Limbs& limbs, const std::vector<bool>& deforms,
                             const SkinWeights& heat);

/// From 1 where skin may pass smoothly between the two limbs, as at a shoulder, to 0 where they can only be fused.
double limb_affinity(const SkinRegions& regions, const Limbs& limbs, int limb, int other, const Vec3& point);

} // namespace marrow
