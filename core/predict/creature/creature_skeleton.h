#pragma once

#include "core/anatomy/creature/figure_parts.h"
#include "core/rig/skeleton.h"

#include <functional>

namespace marrow {

struct JointChoice {
    double detail = 0.5;        ///< From 0, a few long bones, to 1, many short ones.
    std::optional<int> bones{}; ///< Exactly so many, whatever the detail. The least parts go without if they must.
    std::function<double(const Vec3&)> likelihood{}; ///< That an artist would put a joint there, from 0 to 1.
};

/// Bones along the parts of a figure, with their roles, twins and axes but no names. Joints go where the lines bend.
Skeleton creature_skeleton(const StickFigure& figure, const FigureParts& parts, const JointChoice& choice);

/// The places in a line at which its bones start, and then its last. They are the best of all, by dynamic programming:
///     cost = Σ bones (mean (distance from the line / length)² + evenness (its share / the usual - 1)²)
///            - pull Σ joints likelihood
/// @param shares of the line that each bone usually has. @pre the line has more points than there are bones.
std::vector<int> choose_joints(std::span<const Vec3> line, std::span<const double> shares,
                               const std::function<double(const Vec3&)>& likelihood);

} // namespace marrow
