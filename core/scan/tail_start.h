#pragma once

#include "core/scan/scan_fitting.h"

namespace marrow {

/// `pose` with the tail laid along the scan's, from its root to its tip. Closest points alone fold a long tail that
/// has swung far. Nothing if the rig or the scan shows no tail.
std::optional<Pose> start_from_tail(const NodeRig& nodes, const ScanTarget& scan, Pose pose);

} // namespace marrow
