#pragma once

#include "core/scan/scan_fitting.h"

namespace marrow {

/// For each vertex of a scan, the node that lies as far along the skin from a few dozen anchors as it does. No pose
/// changes those distances much, so they tell a tail from the leg that it lies beside.
/// @param scan a few thousand of its vertices, with faces. @param wrapped the nodes on it. Half may be astray.
/// @return nothing if the scan is fused or torn so that its distances are not the template's.
std::optional<std::vector<int>> match_by_distances(const Points& nodes, const Graph& graph, const Mesh& scan,
                                                   const Points& wrapped);

/// `pose`, drawn to such matches. By shape alone a leg on the tail can cost less than the truth, so each of the scan's
/// points also takes the tags of its node.
std::optional<Pose> start_from_distances(const NodeRig& nodes, const Graph& graph, ScanTarget& scan, const Mesh& coarse,
                                         const Points& wrapped, const Pose& pose);

} // namespace marrow
