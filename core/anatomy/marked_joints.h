#pragma once

#include "core/anatomy/markers.h"

namespace marrow {

/// Upright if the legs go on in the trunk's line, and on all fours if they stand across it. Nothing unless all markers
/// are there.
std::optional<BodyKind> body_of_markers(std::span<const BodyMarker> markers);

/// All of a body's joints, from its markers and from how far its skin reaches beyond the last of them.
/// @pre every marker of the kind is there, and there is some skin.
BodyJoints joints_from_markers(BodyKind kind, std::span<const BodyMarker> markers, const Points& skin);

} // namespace marrow
