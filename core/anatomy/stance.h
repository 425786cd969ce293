#pragma once

#include "core/anatomy/body_joints.h"
#include "core/rig/rig.h"

namespace marrow {

/// The pose that a rig is bound in.
enum class Stance { T, A, Keep };

/// Each bone's rotation, in the world, that brings the body's chains into the stance. What is near enough already stays
/// as it was modelled. A body whose plan has no stance, such as a quadruped, only turns as a whole.
/// @param upright turns the whole body to stand and face +Z.
std::vector<Quat> stance_turns(const Skeleton& skeleton, const BodyJoints& body, Stance stance, const Quat& upright);

/// The rotation that stands the body up facing +Z. If one by right angles comes near, it is that one, since artists
/// model along the axes.
Quat upright_turn(const BodyJoints& body);

/// The rig bound in the stance, on the ground at the origin, facing +Z. It keeps its size, and its clips and any
/// scenery move by one rigid motion, which `moved` gets. Skin that the stance strains is relaxed elastically, and the
/// palms of outstretched arms are turned down.
/// @throws InputError naming `subject` unless its bones have the roles of a body.
Rig stood_up(Rig rig, Stance stance, const std::string& subject, Transform* moved = nullptr);

/// The rig bound in `pose`. Its clips play as before, as nearly as its weights allow.
Rig bound_in_pose(Rig rig, const Pose& pose);

/// The vertices, ascending, around which the surface has more than twice or less than two fifths of its area in
/// `after`. A point cloud has none. @param torn_share gets their part of the area of `before`, without its scenery.
std::vector<int> torn_vertices(const Mesh& before, const Points& after, double* torn_share = nullptr);

} // namespace marrow
