#pragma once

#include "core/autorig/autorig.h"

/// No one answer is trusted. Bodies are proposed, by the network and by the free skeleton, and tried.
namespace marrow {

/// The same vertices, with none of the faces that the options say to ignore.
/// @throws InputError naming `subject` if that leaves none.
Mesh without_ignored(const Mesh& mesh, const RiggingOptions& options, const std::string& subject);

/// The body that best explains the mesh and passes the check, or that the options ask for. It may be far from
/// believable.
FoundBody choose_body(const Mesh& mesh, const std::string& subject, const RiggingModels& models,
                      const RiggingOptions& options);

/// Moves the joints to the markers. If the network saw no body, or saw it elsewhere, the markers alone make a new one.
/// Returns the joints that they have settled.
std::vector<bool> obey_markers(FoundBody& found, const RiggingOptions& options);

} // namespace marrow
