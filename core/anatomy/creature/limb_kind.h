#pragma once

#include "core/base/geometry.h"
#include "core/rig/role.h"

namespace marrow {

/// What a chain of bones that leaves the trunk is for. `Other` is a toe, a rib of a wing, a horn or a spike.
enum class LimbKind { Leg, Arm, Wing, Fin, Tail, Tentacle, Antenna, Ear, Proboscis, Other };

inline constexpr std::array limb_kinds{LimbKind::Leg,       LimbKind::Arm,      LimbKind::Wing,    LimbKind::Fin,
                                       LimbKind::Tail,      LimbKind::Tentacle, LimbKind::Antenna, LimbKind::Ear,
                                       LimbKind::Proboscis, LimbKind::Other};

/// "leg"; "trunk" for an elephant's.
std::string limb_noun(LimbKind kind);

/// "legs", "antennae".
std::string limb_plural(LimbKind kind);

/// The role of a limb's bone, counted from 0 at the trunk. Those of `Other` have none.
Role limb_role(LimbKind kind, Side side, int pair, int bone);

/// The kind of limb that has such a bone, if any. A front leg of a standard quadruped has the parts of an arm.
std::optional<LimbKind> limb_kind_of(BodyPart part);

} // namespace marrow
