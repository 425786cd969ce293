#pragma once

#include "core/mesh/pieces.h"
#include "core/rig/rig.h"

/// Carries out the artist's word on objects and loose pieces.
namespace marrow {

/// Those of the object or the piece that the rule is about; none if there is no such.
std::span<const int> vertices_of(std::span<const PiecedObject> objects, const ObjectRule& rule);

/// Those of all the rules together.
std::vector<int> vertices_of(const Mesh& mesh, std::span<const ObjectRule> rules);

/// Takes out the rules about that piece; or, for a whole object, about any of it.
void erase_rules_within(std::vector<ObjectRule>& rules, const ObjectRule& about);

/// Gives what is attached, and what follows the skin, its weights. Painted vertices keep theirs.
void apply_object_rules(Rig& rig);

} // namespace marrow
