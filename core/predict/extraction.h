#pragma once

#include "core/predict/network.h"
#include "core/predict/volume.h"
#include "core/rig/skeleton.h"

#include <optional>

namespace marrow {

/// The plane about which the shape is symmetric as it stands, if it is.
std::optional<Plane> find_volume_symmetry(const Mesh& mesh, const Volume& volume);

/// Averages the probabilities with their reflection.
void symmetrise(Probabilities& probabilities, const Plane& plane);

/// Joints by soft non-maximum suppression, finer than a cell, and Prim's tree over the bone probability from the joint
/// nearest the centroid (Xu 2019, section 4). With a plane, joints come in pairs or lie on it, and the tree is its own
/// reflection. Bones get only their joints, parents, ids and twins.
Skeleton extract_skeleton(const Probabilities& probabilities, const Volume& volume, double detail,
                          const std::optional<Plane>& plane);

/// Probabilities with no network, from the ridges of the distance field. The model card measures against them.
Probabilities medial_probabilities(const Volume& volume);

} // namespace marrow
