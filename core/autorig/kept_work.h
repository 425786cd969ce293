#pragma once

#include "core/anatomy/role_names.h"
#include "core/rig/rig.h"
#include "core/rig/warning.h"

/// The artist's work outlives the rig that it was done on.
namespace marrow {

/// Whether the rig has paint, edited bones, rules for objects, or motions.
bool has_artists_work(const Rig& rig);

struct KeptWorkOptions {
    Naming naming = Naming::Marrow;
    Transform moved = Transform::Identity(); ///< From the coordinates of the old rig's clips to those of the new one's.
    const Points* given = nullptr;           ///< The new rig's vertices before it was stood up, if it was.
    bool has_diffused_weights = false;       ///< Then they are diffused again for the joints that the artist moved.
    bool shares_vertices = true;             ///< The new mesh starts with the old one's vertices.
};

/// Gives a new rig of a character the work that was done on its old one. A clip is made again from its origin, or else
/// retargeted. What cannot be kept gets a warning of the kind `LostEdits`.
/// @param warnings those about the new rig, whose bones get their old ids back.
void keep_work(Rig& rig, const Rig& old, const KeptWorkOptions& options, std::vector<Warning>& warnings);

} // namespace marrow
