#pragma once

#include "core/rig/rig.h"

#include <optional>

/// What an artist does to a skeleton. Each takes a rig and returns another, locks what it settled so that the solver
/// keeps it, and throws InputError if it cannot be done. Bones may get new indices, but keep their ids.
namespace marrow {

/// With Both, an edit is also made to the bone's twin, if it has one.
enum class Sides { One, Both };

/// The plane between the paired bones. Nothing if there are none.
std::optional<Plane> symmetry_plane(const Skeleton& skeleton);

/// `move_joint` for a skeleton alone, cheap enough for every step of a drag.
Skeleton with_joint_at(Skeleton skeleton, int bone, const Vec3& place, Sides sides);

Rig move_joint(Rig rig, int bone, const Vec3& place, Sides sides = Sides::One);
Rig rename_bone(Rig rig, int bone, const std::string& name, Sides sides = Sides::One);
Rig reparent_bone(Rig rig, int bone, int parent, Sides sides = Sides::One);

/// Cuts the bone in two halfway along, and shares its weights between the halves.
Rig split_bone(Rig rig, int bone, Sides sides = Sides::One);

/// Gives the bone's weights and children to its parent.
Rig merge_into_parent(Rig rig, int bone, Sides sides = Sides::One);

/// Adds a child at `joint`, which takes the parent's weights around and beyond that point.
Rig add_bone(Rig rig, int parent, const Vec3& joint, Sides sides = Sides::One);

/// Takes the bone out. Its weights go to the other bones of each vertex, or else to the nearest in the tree.
Rig delete_bone(Rig rig, int bone, Sides sides = Sides::One);

/// Puts the twin's joint at the reflection of the bone's, or a central bone's on the plane.
Rig mirror_joint(Rig rig, int bone);

Rig set_locks(Rig rig, int bone, bool joint, bool weights, Sides sides = Sides::One);

/// Puts `pose` into the clip at `time`, making the clip if need be and replacing a key that is there.
Rig key_pose(Rig rig, const std::string& clip, double time, const Pose& pose);

} // namespace marrow
