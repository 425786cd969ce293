#pragma once

#include "core/predict/body/skin_regions.h"

namespace marrow {

/// Two nodes whose weights should be alike.
struct NodeLink {
    int node;
    int other;
    double conductance; ///< As in a Laplacian: 1 is about that of an edge in an even mesh.
};

/// Along the surface, as a finite-volume Laplacian: the length of two patches' border over the distance of their nodes.
/// Where each vertex is a node, that is the cotangent formula (Pinkall and Polthier 1993).
std::vector<NodeLink> surface_links(const SkinRegions& regions);

/// From each node to the nearest on another shell, if that is close: what touches what.
/// @param stature of the body, by which closeness is judged.
std::vector<NodeLink> contact_links(const SkinRegions& regions, double stature);

/// Fills in the values that are unsure, as in Abdrashitov et al. 2023. For each row of `values` it solves
///     (L + H) x = H x0
/// with L the Laplacian of the links, and H the diagonal of `holds`.
/// @param values a column for each node. @pre every hold is positive.
Eigen::MatrixXf inpaint(const Eigen::MatrixXf& values, const Eigen::VectorXd& holds, std::span<const NodeLink> links);

} // namespace marrow
