#pragma once

#include "core/anatomy/role_names.h"
#include "core/rig/rig.h"

#include <map>

namespace marrow {

/// How the bones of an old rig and of a new one go together, once the new one has the artist's edits.
struct KeptSkeleton {
    std::vector<int> heirs;     ///< For each old bone: itself in the new rig, or else the nearest.
    std::vector<int> sources;   ///< For each new bone: itself in the old rig, or -1.
    std::map<int, int> new_ids; ///< For the ids that the new rig came with. A bone that was there has its old id.
    bool has_moved_joints = false;
};

/// Gives a new rig the artist's edits of the old one's skeleton: deleted, added and reparented bones, moved joints,
/// typed names, locks, limb kinds, twist bones and springs. Added bones get no weights here.
/// @param old its skeleton, carried into the new rig's bind pose, and its rules. It needs no mesh.
KeptSkeleton keep_skeleton(Rig& rig, const Rig& old, Naming naming);

} // namespace marrow
