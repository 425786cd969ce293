#pragma once

#include "core/anatomy/body_joints.h"

#include <optional>
#include <string>

namespace marrow {

/// A place on the body that an artist has pointed out. It overrules what was found.
struct BodyMarker {
    std::string name; ///< One of `marker_names`.
    Vec3 place = Vec3::Zero();

    bool operator==(const BodyMarker&) const = default;
};

/// Those of the standard bodies: chin and groin; and left_ or right_ before shoulder, elbow, wrist, knee and ankle.
const std::vector<std::string>& marker_names();

/// Where the joints put each marker.
std::vector<BodyMarker> markers_of(const BodyJoints& body);

/// Moves the joints until they agree with the markers. Returns which of them were moved.
std::vector<bool> apply_markers(BodyJoints& body, std::span<const BodyMarker> markers);

/// `found`, with those of `given` in place of the ones of their names.
std::vector<BodyMarker> with_given(std::vector<BodyMarker> found, std::span<const BodyMarker> given);

} // namespace marrow
