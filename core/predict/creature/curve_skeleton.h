#pragma once

#include "core/anatomy/creature/stick_figure.h"
#include "core/predict/creature/voxel_body.h"

#include <functional>

namespace marrow {

/// The lines through the middle of a body and of all that sticks out of it, with nodes about a cell apart. They are
/// grown from its deepest place, one branch at a time, as in TEASAR (Sato et al. 2000). Half a body gives a whole,
/// symmetric figure.
/// @param votes_at says what the skin at a place is.
StickFigure trace_curve_skeleton(const VoxelBody& body, const std::function<Votes(const Vec3&)>& votes_at);

} // namespace marrow
