#pragma once

#include "core/rig/rig.h"
#include "core/rig/warning.h"

/// Helpers that spread a limb's twist along it. Linear blending across a twist of a leaves cos(a / 2) of the girth, so
/// three small steps keep what one large step loses.
namespace marrow {

/// Hangs two helpers from each upper arm, forearm and thigh of a standard body, shares that bone's weights among them,
/// and bakes them. The other bones keep their indices, and no vertex moves in a pose without twist. A limb that has
/// twist bones gets no more. Painted vertices, locked bones and rigid loose pieces keep their weights.
/// Returns what was left out, and why.
std::vector<Warning> add_twist_bones(Rig& rig);

/// Takes out every driven helper, and gives its weights and children to its parent.
void remove_twist_bones(Rig& rig);

/// Names each driven helper after the bone that it hangs from, in that name's style: "forearm_twist_01.L",
/// "mixamorig:LeftForeArmTwist1" or "lowerarm_twist_01_l". Typed and locked names stay.
void name_twist_bones(Rig& rig);

/// Sets the rotation of each driven helper from its source's. A twist is read the short way round, so it reverses past
/// half a turn. @pre the pose is one of this rig.
void drive_twist_bones(const Rig& rig, Pose& pose);

/// The same for every key of every clip, and for the saved pose.
void bake_twist_bones(Rig& rig);

} // namespace marrow
