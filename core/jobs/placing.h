#pragma once

#include "core/anatomy/role_names.h"
#include "core/io/asset.h"
#include "core/jobs/job.h"

/// Where a project's character stands, and what its bones are called.
namespace marrow {

/// The project as it was before rigging stood it up.
Project as_given(Project project);

/// The project, moved as a part of standing it up. See `Project::standing`.
Project stood_by(Project project, const Transform& motion);

/// The project with each rig bound in the stance, and its examples and scans moved with it.
/// @throws InputError unless the rigs are of a standard body.
Project with_stance(Project project, Stance stance);

/// The project with its rigs' bones named after their roles. It needs no new solve, so the edits stay.
/// @throws InputError unless the rigs are of a standard body.
Project with_bone_names(Project project, Naming naming);

/// The direction that the axis names.
Vec3 direction_of(UpAxis axis);

/// The axis along which the project's first mesh stands; nothing if no standard body is found in it.
std::optional<UpAxis> find_up_axis(const Project& project, const ModelFiles& models);

/// Names the character in messages: its first example or scan.
std::string character_name(const Project& project);

} // namespace marrow
