#pragma once

#include "core/rig/rig.h"

namespace marrow {

/// The least-squares poses for positions of the rig's own vertices, on a sample of a few thousand of them, with far
/// outliers discounted. Use it to pose a finished rig to meshes that share its vertices.
std::vector<Pose> fit_poses(const Rig& rig, std::span<const Points* const> targets);

} // namespace marrow
