#pragma once

#include "core/base/geometry.h"

#include <string>
#include <vector>

/// Bones that nobody keys, since they are moved by others or by physics. Each is named by its `Bone::id`.
namespace marrow {

/// A helper that takes a share of another bone's twist about its own length.
struct TwistDriver {
    int bone_id = 0;
    int source_id = 0;
    double share = 0.5; ///< From -1, which undoes the twist of a source that it hangs from, to 1.

    bool operator==(const TwistDriver&) const = default;
};

/// A bone whose tip lags and swings. The terms are those of VRM's spring bones, so that they pass through unchanged.
struct Spring {
    int bone_id = 0;
    double stiffness = 1;       ///< The pull back toward its keyed direction, in the mesh's unit a second.
    double drag = 0.5;          ///< The part of its speed that it loses in a step, from 0 to 1.
    double gravity = 0;         ///< The pull downward, likewise.
    double radius = 0;          ///< Of its tip, for collisions; in the mesh's unit.
    Vec3 down = -Vec3::UnitY(); ///< Where its gravity pulls.
    std::vector<std::string> collider_groups{}; ///< Those that it keeps out of. See `body_colliders` for none.
    int centre_id = -1;                         ///< The bone whose motion gives it no swing, if its file named one.
    std::string chain{};                        ///< Its file's name for the chain. Empty if Marrow made the spring.

    bool operator==(const Spring&) const = default;
};

/// A capsule on a bone, which the tips of springs keep out of. It is a sphere if its ends are one.
struct Collider {
    int bone_id = 0;
    Vec3 from = Vec3::Zero(); ///< From the bone's joint, along the mesh's axes in the bind pose.
    Vec3 to = Vec3::Zero();
    double radius = 0;
    std::string group{};

    bool operator==(const Collider&) const = default;
};

/// One of VRM's node constraints. It is kept for the programs that run it; Marrow's own clips do not.
struct Constraint {
    int bone_id = 0;
    int source_id = 0;
    std::string kind{}; ///< "roll", "aim" or "rotation".
    std::string axis{}; ///< Of the bone's own, as VRM names it; empty for "rotation".
    double weight = 1;

    bool operator==(const Constraint&) const = default;
};

} // namespace marrow
