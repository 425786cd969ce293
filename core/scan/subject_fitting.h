#pragma once

#include "core/scan/scan_template.h"

namespace marrow {

/// One scan in the course of its registration. All is in unit space, about its own centre.
struct ScanFit {
    ScanTarget target;
    std::optional<BodyJoints> joints; ///< As the network found them, if it saw the right body.
    std::function<Mesh()> coarse;     ///< Its own node mesh, for maps along its skin. Few scans need it.
    /// What its area says that it must be scaled by, as photogrammetry knows no scale. Skin that touches is missing
    /// from the area too, so the fit decides: afterwards this is what `target` was scaled by.
    double scale = 1;
    Pose pose{};
    Wrapping wrapping{};
    bool is_left_out = false;
    Eigen::VectorXd build{}; ///< As `build_of` has it.
    bool is_settled = false; ///< Its wrapping is from an earlier registration, and stays.
};

/// Fits the template to all scans of one subject, and learns its rig from them as it goes.
/// @param on_fitted hears of each scan in each round, with the part of the work that is done.
/// @return that rig, whose bind shape has the subject's build.
Rig fit_subject(NodeRig nodes, const Graph& graph, std::span<ScanFit> scans,
                const std::function<void(int scan, double fraction)>& on_fitted);

} // namespace marrow
