#pragma once

#include "core/predict/body/find_body.h"

namespace marrow {

/// Lets the shape have its say on elbows, wrists, knees and ankles, as far as the network is unsure of them. Each goes
/// to the middle of its limb and not of a sleeve, into the gap between a robot's pieces, and a wrist to the narrowest.
/// Where a limb has no outline of its own, as in a point cloud, the skin that can be seen round it serves instead.
void fit_joints_to_shape(FoundBody& found, const Mesh& mesh);

} // namespace marrow
