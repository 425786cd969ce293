#pragma once

#include "core/anatomy/body_joints.h"
#include "core/rig/rig.h"

namespace marrow {

/// The standard tree on these joints, with roles, twins and Marrow's names. Each bone has +Y along it and bends about
/// its X, the same way on both sides and in whatever pose the joints are.
Skeleton standard_skeleton(const BodyJoints& body);

/// The reverse, for any skeleton with roles. Nothing if it lacks a limb of its kind.
std::optional<BodyJoints> body_joints_of(const Skeleton& skeleton, BodyKind kind);

/// The role of the bone that starts at a joint, if one does.
Role role_at(int joint, BodyKind kind);

/// Whether the role belongs to the standard tree, and is no finger or extra.
bool is_standard(const Role& role);

/// The bones of one part of the body, such as a finger, from the trunk outward.
std::vector<int> chain_of(const Skeleton& skeleton, BodyPart part, Side side);

bool is_finger(BodyPart part);

/// Adds a chain through `points` under `parent`, with roles that go on from any earlier chain of that part and side.
/// Returns its bones.
std::vector<int> add_chain(Skeleton& skeleton, int parent, BodyPart part, Side side, std::span<const Vec3> points);

/// Sets each bone's twin from the roles.
void pair_bones_by_role(Skeleton& skeleton);

} // namespace marrow
