#pragma once

#include "core/animate/bone_map.h"

namespace marrow {

struct AnimateOptions {
    std::optional<BoneMap> map{}; ///< Without it, `suggest_bone_map`'s.
    bool in_place = false;        ///< Otherwise the hips travel, scaled by the length of the legs.
};

/// The rig with `clip` of `source` playing on it, under the same name and with the same times. A clip of that name is
/// replaced. Limbs keep their directions and twist, planted feet stay, and the body rests on the rig's own floor.
/// A creature follows chain by chain, and a rig with the motion's own bones simply copies it.
/// @throws InputError if the motion is for another standard body, or too few of its bones can be mapped.
Rig with_motion(Rig rig, const MotionSource& source, const Clip& clip, const AnimateOptions& options = {});

} // namespace marrow
