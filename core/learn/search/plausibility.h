#pragma once

#include "core/learn/solve/model.h"

namespace marrow {

/// What a rigger would object to in a skeleton, whatever its error. Each is a count, with fractions for mild cases.
struct Oddities {
    double joints_off_axis = 0; ///< Away from the middle of the skin that bends there.
    double crowded_joints = 0;  ///< In the same place as the next along the tree.
    double stiff_limbs = 0;     ///< Long, and one bone from the trunk to the tip.
    double forks_in_limbs = 0;  ///< As when one leg hangs from the other's thigh, and not from the trunk.

    double total() const { return joints_off_axis + crowded_joints + stiff_limbs + forks_in_limbs; }
};

/// In the first subject's bind shape. Free bones have no joints to judge, so they have none.
Oddities find_oddities(const Model& model, const Level& level);

} // namespace marrow
