#pragma once

#include "core/anatomy/creature/creature_plan.h"

namespace marrow {

/// A skeleton that stands upright and faces +Z, with its plan.
struct PlannedBody {
    const Skeleton& skeleton;
    const CreaturePlan& plan;
    double size; ///< The longest side of its box.

    /// -1 for a limb that ends right of the body's middle, and +1 for any other.
    double side_of(const CreatureLimb& limb) const;

    /// For each bone of a chain, the part of the way along it at which the bone ends.
    std::vector<double> ends_along(std::span<const int> chain) const;
};

/// For each limb of `target`, the most alike of `source`, or -1. They are alike by their kind, and by where they start
/// and end on the body. One may serve several, where the target has more.
std::vector<int> match_limbs(const PlannedBody& target, const PlannedBody& source);

} // namespace marrow
