#pragma once

#include "core/anatomy/creature/stick_figure.h"
#include "core/rig/rig.h"

#include <functional>

/// Finds a creature's body in a skeleton that was made without one in mind: an artist's, or one learned from poses.
namespace marrow {

/// What a bone's name says that it belongs to.
Votes votes_of_name(const std::string& name);

/// Replaces the roles of the rig's bones. Its tree and its names stay. It may have no mesh.
/// @param upright stands it up and makes it face +Z. @param votes for each bone.
void assign_creature_roles(Rig& rig, const Quat& upright, std::span<const Votes> votes);

/// The same by its names and its shape alone, with +Y up.
void assign_creature_roles(Rig& rig);

/// Gives the rig the roles of a standard body if it has one, and otherwise those of a creature, unless it has them.
void ensure_roles(Rig& rig);

} // namespace marrow
