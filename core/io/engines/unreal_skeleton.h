#pragma once

#include "core/io/export.h"
#include "core/rig/edit/root_motion.h"

/// The bones that Unreal Engine expects. None of these changes how a clip looks.
namespace marrow {

inline bool is_for_unreal(EngineSkeleton engine) {
    return engine == EngineSkeleton::Unreal || engine == EngineSkeleton::Unreal5;
}

/// Makes the top bone one called "root" that moves no skin, and gives it the travel of each clip whose settings do
/// not refuse that. A rig that has such a bone keeps it, with any motion of its own.
void add_unreal_root(Rig& rig, RootTurn turn);

/// Gives the root, and the roots of the IK bones, the axes of the file.
void unturn_roots(Skeleton& skeleton);

/// With the five bones of the spine and the two of the neck that Unreal 5's mannequin has.
Rig with_mannequin_spine(Rig rig);

/// Adds the mannequin's bones that move no skin: metacarpals, the calves' twist bones, and the IK bones, which follow
/// the hands and feet. @pre the rig is a humanoid with the mannequin's axes and a root.
void add_mannequin_helpers(Rig& rig);

} // namespace marrow
