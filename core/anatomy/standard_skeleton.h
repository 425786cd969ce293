#pragma once

#include "core/anatomy/body_plan.h"
#include "core/rig/skeleton.h"

namespace marrow {

/// The tree of the body's plan on its joints, with roles, twins and Marrow's names. Each bone has +Y along it and bends
/// about its X, the same way on both sides and in whatever pose the joints are.
Skeleton standard_skeleton(const BodyJoints& body);

/// The reverse, for any skeleton with roles. Nothing if it lacks a bone that the plan needs, or if the kind is free.
std::optional<BodyJoints> body_joints_of(const Skeleton& skeleton, BodyKind kind);
std::optional<BodyJoints> body_joints_of(const Skeleton& skeleton, std::shared_ptr<const BodyPlan> plan);

/// Whether the role belongs to a plan's chains, and is no finger or extra.
bool is_standard(const Role& role);

bool is_finger(BodyPart part);

/// The bones of the role's part, side and pair, such as a whole finger, from the trunk outward.
std::vector<int> segments_of(const Skeleton& skeleton, const Role& role);

/// Adds a chain through `points` under `parent`, with roles that go on from any earlier chain of that part and side.
/// Returns its bones.
std::vector<int> add_chain(Skeleton& skeleton, int parent, BodyPart part, Side side, std::span<const Vec3> points);

/// Sets each bone's twin from the roles.
void pair_bones_by_role(Skeleton& skeleton);

} // namespace marrow
