#pragma once

#include "core/fit/track/articulated_icp.h"
#include "core/scan/matching.h"

namespace marrow {

/// The template as a few thousand nodes with a rig on them, in unit space: the prior for what a scan can look like.
struct NodeRig {
    NodeRig(Rig given, const Points& normals, LimbTags given_tags, Eigen::VectorXd given_pliancy = {});

    Rig rig;
    LimbTags tags;
    SkinSamples all;
    SkinSamples few; ///< An even subsample, which is enough for a pose.
    LimbTags few_tags;
    /// How readily each node leaves its shape for the scan's: 1 for flesh, little for a face or a hand, and 0 for what
    /// is inside, which has no say in a pose either. Empty if all are 1.
    Eigen::VectorXd pliancy;
};

/// One scan, and how the template is brought onto it.
struct ScanTarget {
    ScanPoints points;
    std::vector<Handle> landmarks{}; ///< The artist's, on the nodes.
    float tag_weight = 0;            ///< How far its tags are believed, from 0 to 1.
};

/// Articulated ICP with Cauchy weights, from far to near. Unlike tracking, it uses the scan's normals and tags.
Pose pose_to_scan(const NodeRig& nodes, const ScanTarget& scan, Pose pose, const IcpOptions& options);

/// Tries each limb, the head and the tail from other rotations, and keeps what fits better.
Pose retry_limbs(const NodeRig& nodes, const ScanTarget& scan, Pose pose);

/// The mean Cauchy loss, log(1 + distance² / scale²), of the matches both ways. It compares poses for one scan.
double pose_cost(const NodeRig& nodes, const ScanTarget& scan, const Pose& pose);

/// The nodes on a scan, in unit space.
struct Wrapping {
    Points posed; ///< By the rig alone.
    Points positions;
    Eigen::VectorXf confidence; ///< Up to 1 for each node; low where the scan shows no such skin.
    double wrap_residual = 0;   ///< Root mean square, from the scan to the wrapped nodes.
    double pose_residual = 0;   ///< The same to the posed rig, which is what tells a wrong fit: a wrap goes anywhere.
    double inlier_fraction = 0; ///< Of the posed rig and the scan: what has a near partner that faces the same way.
};

/// Non-rigid ICP: draws the posed nodes onto the scan, as rigidly as possible (Sorkine and Alexa 2007).
/// @param passes of matching at each stiffness. One is enough to learn a rig from.
Wrapping wrap_onto_scan(const NodeRig& nodes, const Graph& graph, const ScanTarget& scan, const Pose& pose,
                        int passes = 2);

/// The graph without the edges that are far longer in `posed`: those that tie fused limbs together.
Graph without_webbing(const Graph& graph, const Points& rest, const Points& posed);

} // namespace marrow
