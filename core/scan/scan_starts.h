#pragma once

#include "core/scan/scan_template.h"

namespace marrow {

/// Poses from which a scan may be fitted, when its joints were not found or led nowhere. All is in unit space.

/// Each of `solved`, moved rigidly onto the scan in the ways that their principal axes allow; the most promising first.
std::vector<Pose> starts_from_solved(const NodeRig& nodes, const ScanTarget& scan, std::span<const Pose> solved,
                                     int most);

/// From a functional map between the two surfaces. Nothing if there is none, as for a point cloud.
std::optional<Pose> start_from_map(const NodeRig& nodes, const Mesh& scan);

/// From the artist's landmarks alone, nearest to `pose`.
Pose start_from_landmarks(const NodeRig& nodes, const ScanTarget& scan, const Pose& pose);

} // namespace marrow
