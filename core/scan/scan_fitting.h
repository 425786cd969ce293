#pragma once

#include "core/fit/track/articulated_icp.h"
#include "core/scan/matching.h"

namespace marrow {

/// The template as a few thousand nodes with a rig on them, in unit space: the prior for what a scan can look like.
struct NodeRig {
    NodeRig(Rig given, const Points& normals, LimbTags given_tags);

    Rig rig;
    LimbTags tags;
    SkinSamples all;
    SkinSamples few; ///< Enough for a pose.
    LimbTags few_tags;
};

/// One scan, and how the template is brought onto it.
struct ScanTarget {
    ScanPoints points;
    std::vector<Handle> landmarks{}; ///< The artist's, on the nodes.
    float tag_weight = 0;            ///< How far its tags are believed, from 0 to 1.
};

/// Articulated closest-point fitting, from far to near. Unlike tracking, it uses the scan's normals and tags.
Pose pose_to_scan(const NodeRig& nodes, const ScanTarget& scan, Pose pose, const IcpOptions& options);

/// Tries each limb, the head and the tail from other turns, and keeps what fits better.
Pose retry_limbs(const NodeRig& nodes, const ScanTarget& scan, Pose pose);

/// A robust mean of the gaps both ways, by which poses for one scan are compared.
double pose_cost(const NodeRig& nodes, const ScanTarget& scan, const Pose& pose);

/// The nodes on a scan.
struct Wrapping {
    Points posed; ///< By the rig alone.
    Points positions;
    Eigen::VectorXf confidence; ///< Low where the scan shows no such skin.
    double gap = 0;             ///< Root mean square, from the scan to the wrapped nodes.
    double misfit = 0;          ///< The same to the posed rig, which is what tells a wrong fit: a wrap goes anywhere.
    double agreement = 0; ///< The part of the posed rig and the scan that has a near partner, which faces the same way.
};

/// Draws the posed nodes onto the scan, as rigidly as it can.
Wrapping wrap_onto_scan(const NodeRig& nodes, const Graph& graph, const ScanTarget& scan, const Pose& pose);

/// The graph without the edges that are far longer in `posed`: those that tie fused limbs together.
Graph without_webbing(const Graph& graph, const Points& rest, const Points& posed);

} // namespace marrow
