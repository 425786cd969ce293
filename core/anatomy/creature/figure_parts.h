#pragma once

#include "core/anatomy/creature/limb_kind.h"
#include "core/anatomy/creature/stick_figure.h"

namespace marrow {

struct FigureLimb {
    std::vector<int> path; ///< Its nodes, from where it forks off to its tip.
    int base = 0;          ///< The place in `path` at which it leaves what it grows from.
    int parent_limb = -1;  ///< What a toe or a rib grows from; -1 for the trunk.
    int holder = 0;        ///< The node of that which is nearest to its base.
    int twin = -1;         ///< Its mirror image among the limbs, in a symmetric figure.
    LimbKind kind = LimbKind::Other;
    Side side = Side::Centre;
    int pair = 0;

    std::span<const int> free_part() const { return std::span(path).subspan(base); }
};

/// A stick figure's nodes, by what they are in the body.
struct FigureParts {
    std::vector<int> trunk; ///< From the hips to the tip of the head.
    int neck = 0;           ///< The place in `trunk` at which the neck starts; `head` if there is none.
    int head = 0;           ///< Likewise; the size of `trunk` if there is none.
    std::vector<FigureLimb> limbs{};
};

/// Finds the trunk, the head, the tail and the limbs, and says what each limb is.
FigureParts find_figure_parts(const StickFigure& figure);

} // namespace marrow
