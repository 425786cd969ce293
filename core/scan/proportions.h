#pragma once

#include "core/scan/subject_fitting.h"

namespace marrow {

/// The rig with each bone's skin as long, as wide and as deep as on the scans, and its two sides alike. Closest points
/// alone would leave a short arm short, and crumple its hand onto the scan's wrist.
/// It is unchanged unless the network found the joints of some scan.
Rig with_proportions_of(const NodeRig& nodes, std::span<const ScanFit> scans);

} // namespace marrow
