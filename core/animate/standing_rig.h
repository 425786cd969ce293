#pragma once

#include "core/rig/rig.h"

namespace marrow {

/// A light copy of a rig that motions are made on. It stands upright, faces +Z, has roles, and keeps a few hundred
/// vertices: for each bone, those that lie furthest in several directions.
struct StandingRig {
    /// @pre the rig has a bone.
    explicit StandingRig(const Rig& whole);

    /// A clip of the whole rig, as it is on this one.
    Clip stood(Clip clip) const;

    /// The whole rig with a clip that was made on this one. A clip of that name is replaced.
    Rig with_clip(Rig whole, Clip clip) const;

    Rig rig;
    Transform upright = Transform::Identity(); ///< From the whole rig's coordinates.
};

} // namespace marrow
