#pragma once

#include "core/jobs/job.h"

/// The artist's word on the objects of a project's mesh, and on their loose pieces.
namespace marrow {

/// A rule with only its subject filled in. @param name an object's, or "NAME#2" for its second largest piece.
/// @throws InputError that lists the objects, if there is no such.
ObjectRule find_object(const Project& project, const std::string& name);

/// The id of the bone with this name or role. @throws InputError if there is none. @pre it has a rig.
int find_bone_to_attach(const Project& project, const std::string& name);

/// The project with the object attached or following the skin, in each rig. That replaces any paint on it.
/// @pre it has a rig, and the rule is for one of those uses.
Project with_object_rule(Project project, const ObjectRule& rule);

/// The project without that. The weights stay as they are until the next solve.
Project without_object_rule(Project project, const ObjectRule& about);

/// Whether the object counts when the body is next looked for.
Project with_object_ignored(Project project, ObjectRule about, bool is_ignored);

} // namespace marrow
