#pragma once

#include "core/rig/rig.h"
#include "core/transfer/landmark.h"

/// A landmark beside a joint says where along its limb that joint is.
namespace marrow {

/// The bone whose joint the vertex lies beside, or -1. Only joints between two long bones count.
int joint_beside(const Rig& rig, int vertex);

/// Slides each such joint along its limb until it lies to the target's landmark as it did to the source's. The skin
/// follows, and no other joint moves. @param rig what a transfer from `source` made.
void slide_joints_to_landmarks(Rig& rig, const Rig& source, std::span<const Landmark> landmarks);

} // namespace marrow
