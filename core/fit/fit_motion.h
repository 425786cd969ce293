#pragma once

#include "core/rig/rig.h"

namespace marrow {

/// A captured mesh or point cloud.
struct MotionFrame {
    std::string name;
    Mesh mesh;
};

struct MotionOptions {
    std::string clip = "motion";

    /// Vertices of the rig, each with the vertex of the first frame that is the same place on the body.
    std::vector<std::pair<int, int>> landmarks{};

    double smoothing = 0; ///< In time, from 0 to 1.
};

struct FittedMotion {
    Clip clip; ///< One key for each frame. One that was lost is marked, and filled in from its neighbours.

    /// For each frame, the root mean square distance as a percentage of the rig's diagonal: between vertices where
    /// they correspond, and else from the frame's points to the skin, without outliers.
    std::vector<double> errors_percent;

    bool tracked = false; ///< Some frames did not have the rig's vertices.
};

/// Poses the rig to each frame. Frames with the rig's vertices are fitted at once and each on its own. Others are
/// tracked from one to the next by robust articulated closest points.
/// @throws InputError if there are no frames, one is empty, none can be fitted, or a landmark is out of range.
FittedMotion fit_motion(const Rig& rig, std::span<const MotionFrame> frames, const MotionOptions& options = {},
                        Monitor* monitor = nullptr);

} // namespace marrow
