#pragma once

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
    double stiffness = 1; ///< The pull back toward its keyed direction, in the mesh's unit a second.
    double drag = 0.5;    ///< The part of its speed that it loses in a step, from 0 to 1.
    double gravity = 0;   ///< The pull downward, likewise.
    double radius = 0;    ///< Of its tip, for collisions; in the mesh's unit.

    bool operator==(const Spring&) const = default;
};

} // namespace marrow
