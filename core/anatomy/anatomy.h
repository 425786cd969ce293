#pragma once

#include "core/rig/rig.h"

#include <optional>

namespace marrow {

/// What the shape of the tree and the skin tell of a character. All lists are by bone index.
struct Anatomy {
    /// A limb and its mirror image, each by the bone at which it leaves the trunk.
    struct LimbPair {
        int left;
        int right;
        bool stands; ///< It reaches down to the ground.
    };

    int pelvis = 0;              ///< Where the hind legs meet, or else the bulkiest bone of the torso.
    std::vector<int> parents;    ///< The tree, as it hangs from the pelvis.
    std::vector<LimbPair> limbs; ///< From front to back.
    std::vector<double> girths;  ///< Of each bone's skin: its least standard deviation, in the mesh's units.
    std::vector<double> areas;   ///< Of each bone's skin, with all that hangs from it.
    int head_end = -1;           ///< The last bone of the trunk toward the head, if that is known.
    int tail_end = -1;           ///< The same toward the tail, if there is one.
};

/// @pre the skeleton has one root.
Anatomy find_anatomy(const Rig& rig, const Vec3& up);

/// Gives readable names, such as spine_01, leg_01.L and tail_02, and neutral ones where `anatomy` is unsure. Pairs up
/// the bones of limbs that have equally many. Locked names stay.
void name_bones(Rig& rig, const Anatomy& anatomy);

/// Sets `Bone::twin` from names that differ only in their side, as .L and .R, or Left and Right.
void pair_bones_by_name(Skeleton& skeleton);

} // namespace marrow
