#pragma once

/// @file
/// `Rig`: a bind shape, a skeleton, weights and clips; and skinning, which poses it.
///
/// Joints, axes and poses are all in the bind shape's coordinates, and every parent comes before its children.
///
/// @pre a pose has one entry for each bone. `validate` checks a rig that was put together by hand.
///
///     marrow::Pose pose(rig.skeleton.size());
///     pose[marrow::find_bone(rig.skeleton, "head")].rotation = Eigen::AngleAxisd(0.5, marrow::Vec3::UnitY());
///     const marrow::Points posed = marrow::skin(rig, pose);

#include "core/rig/rig.h"
#include "core/rig/shape_space.h"
#include "core/rig/skinning/skinning.h"
