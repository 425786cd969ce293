#pragma once

#include "core/mesh/elastic_fit.h"

#include <functional>

namespace marrow {

/// The linear colour of a mesh at points on it, a column for each; no columns if it has no colour.
using ColourLookup = std::function<Eigen::Matrix3Xf(const Mesh& mesh, const OrientedPoints& points)>;

/// Colours that can be compared between scans. They are blurred, as the points are too sparse to show fine patterns,
/// and freed of each scan's exposure and white balance:
///     log((colour + darkest) / (the scan's mean colour + darkest))
/// @param points an even sample, with a column of `colours` for each.
Eigen::Matrix3Xf comparable_colours(const Points& points, const Eigen::Matrix3Xf& colours);

} // namespace marrow
