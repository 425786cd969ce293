#pragma once

#include "core/anatomy/body_plan.h"
#include "core/animate/creature/creature_puppet.h"
#include "core/animate/motion_style.h"

/// Motions that are computed for any body. Each is a whole number of cycles, and loops.
namespace marrow {

/// Those that such a body can do, with its best way of getting about first.
std::vector<std::string> creature_motions(const CreaturePlan& plan, const Skeleton& skeleton);

/// @pre `name` is one of those.
Clip creature_motion(const Creature& creature, const std::string& name, const MotionStyle& style);

/// The ways of getting about that it chooses from.
Clip stepping(const Creature& creature, const Gait& gait, const MotionStyle& style);
Clip idling(const Creature& creature, const MotionStyle& style);
Clip flying(const Creature& creature, const MotionStyle& style);
Clip swimming(const Creature& creature, const MotionStyle& style);
Clip slithering(const Creature& creature, const MotionStyle& style);

} // namespace marrow
