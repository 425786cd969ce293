#pragma once

#include "core/rig/rig.h"

namespace marrow {

/// The loose pieces of a rig that no pose bends, since all their vertices have the same weights: eyes, buckles, armour.
class RigidPieces {
public:
    explicit RigidPieces(const Rig& rig);

    /// `bent`, but with each piece moved from `whole` by the rigid motion that comes nearest.
    Points restored(const Points& whole, Points bent) const;

private:
    std::vector<std::vector<int>> pieces_;
};

} // namespace marrow
