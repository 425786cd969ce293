#pragma once

#include "core/rig/pose.h"
#include "core/skin/links.h"

namespace marrow {

/// Moves the nodes' weights a little, so that the skin keeps its shape in the poses, after Kavan and Sorkine 2012.
/// @param weights bones x nodes. @param holds how firmly each node keeps the weights that it has.
/// @param poses each as its bones' skinning transforms.
void relax_weights(Eigen::MatrixXf& weights, const Points& nodes, const Eigen::VectorXd& holds,
                   std::span<const NodeLink> links, std::span<const std::vector<Transform>> poses);

} // namespace marrow
