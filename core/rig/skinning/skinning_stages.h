#pragma once

#include "core/base/dual_quaternion.h"
#include "core/rig/rig.h"

namespace marrow {

/// Every skinning model as two stages, which the vertex shader runs too: a vertex first moves by a blend of dual
/// quaternions, and then by a linear blend of transforms.
///
/// For swing-twist skinning (Fechteler 2016, section 2), the first stage is the pose in which each bone only twists
/// about its +Y, and the second is what remains. Between a bone and its parent the first differs by a pure twist and
/// the second by a pure swing, and this holds for any number of bones.
struct SkinningStages {
    std::vector<DualQuaternion> turns;
    std::vector<Transform> transforms;

    /// Whether a blend must take the short way round. A chain of twists already has the signs that it needs.
    bool aligns_signs = false;
};

SkinningStages skinning_stages(const Skeleton& skeleton, const Pose& pose, Skinning model);

/// The weights of the two stages.
std::pair<const SkinWeights*, const SkinWeights*> stage_weights(const Rig& rig, Skinning model);

DualQuaternion blend(std::span<const Influence> influences, std::span<const DualQuaternion> turns,
                     bool aligns_signs = false);

/// The angle in [-π, π] for which `rotation` is a twist about the unit vector `axis`, followed by a swing.
double twist_angle(const Quat& rotation, const Vec3& axis);

} // namespace marrow
