#pragma once

#include "core/rig/rig.h"

namespace marrow {

/// A limb that should touch the rest of the body only near its top.
struct FreeLimb {
    int top_bone = 0;
    int parent_bone = 0;
    std::vector<bool> has_bone; ///< The top bone and all below it.
    std::vector<Vec3> joints;   ///< From its top to its tip.
    double buried_length = 0;   ///< How much of it lies within the trunk's flank by nature.

    struct Nearest {
        Vec3 point;
        double along; ///< From the top.
    };

    /// On its bones.
    Nearest nearest(const Vec3& point) const;

    double upper_length() const { return (joints[1] - joints[0]).norm(); }

    /// How much of a vertex it moves.
    float share(std::span<const Influence> influences) const;
};

/// The limbs of the rig's plan; none if it has no standard body.
std::vector<FreeLimb> free_limbs(const Rig& rig);

} // namespace marrow
