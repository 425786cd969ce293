#pragma once

#include "core/mesh/example_set.h"
#include "core/rig/rig.h"
#include "core/scan/raw_scan.h"

/// Takes what was learned from scans back to each scan as it came in.
namespace marrow {

/// Scales about their centroid.
Transform resizing_of(const Points& positions, double scale);

/// From a registered example to its scan as that came in, which differs only if it was resized.
Transform as_scanned(const Example& example, const RawScan& scan);

/// The rig with one key in its clip `examples` for each scan, at its own size, also those that were left out of it.
/// @param examples all of the project's, the first of which are those of `scans`.
Rig with_key_for_each_scan(Rig rig, const ExampleSet& examples, std::span<const RawScan> scans);

} // namespace marrow
