#pragma once

#include "core/anatomy/body_joints.h"

#include <optional>
#include <string>

namespace marrow {

/// A place on the body that an artist has pointed out. It overrules what was found.
struct BodyMarker {
    std::string name; ///< One of `marker_names` or `fine_marker_names`.
    Vec3 place = Vec3::Zero();

    bool operator==(const BodyMarker&) const = default;
};

/// Those of the standard bodies: chin and groin; and left_ or right_ before shoulder, elbow, wrist, knee and ankle.
const std::vector<std::string>& marker_names();

/// Where the joints put each marker.
std::vector<BodyMarker> markers_of(const BodyJoints& body);

/// The same two for the markers that no body needs: left_ or right_ before hip, toes and fingertips.
const std::vector<std::string>& fine_marker_names();
std::vector<BodyMarker> fine_markers_of(const BodyJoints& body);

/// The name of the marker on the other side; empty for one on the centre line.
std::string twin_marker(const std::string& name);

/// The role of the bone that starts at the marker's joint; unknown if there is none.
Role marked_role(BodyKind kind, const std::string& name);

/// Moves the joints until they agree with the markers. Returns which of them were moved.
std::vector<bool> apply_markers(BodyJoints& body, std::span<const BodyMarker> markers);

/// `found`, with those of `given` in place of the ones of their names.
std::vector<BodyMarker> with_given(std::vector<BodyMarker> found, std::span<const BodyMarker> given);

} // namespace marrow
