#pragma once

#include "core/anatomy/creature/limb_kind.h"
#include "core/rig/skeleton.h"

namespace marrow {

struct CreatureLimb {
    LimbKind kind = LimbKind::Other;
    Side side = Side::Centre;
    std::vector<int> bones{}; ///< From the trunk outward.
};

/// The body that a skeleton's roles describe, be it a standard one or not. A front leg counts as a leg.
struct CreaturePlan {
    std::vector<int> trunk{}; ///< The bone that carries the body, and then the spine.
    std::vector<int> neck{};
    int head = -1;
    std::vector<CreatureLimb> limbs{}; ///< Those of one kind and side from front to back.

    std::vector<CreatureLimb> limbs_of(LimbKind kind) const;
    bool has(LimbKind kind) const { return !limbs_of(kind).empty(); }

    /// The trunk, the neck and the head.
    std::vector<int> forward_bones() const;

    /// The bones of its first tail, if it has one.
    std::vector<int> tail() const;
};

/// Nothing if no bone has the role of the hips or the body.
std::optional<CreaturePlan> creature_plan_of(const Skeleton& skeleton);

/// Whether the skeleton has the roles of a creature that is neither a humanoid nor a quadruped.
bool is_creature(const Skeleton& skeleton);

/// "a head, 6 legs, 4 wings and a tail"
std::string describe_plan(const CreaturePlan& plan);

/// "a humanoid", or "a creature with a head and 8 legs". @pre it is a standard body or a creature.
std::string describe_body(const Skeleton& skeleton, BodyKind kind);

/// "left leg 2", where there are several on that side.
std::string limb_name(const CreaturePlan& plan, int limb);

/// Along a chain's bones to the tip of its last.
double chain_length(const Skeleton& skeleton, std::span<const int> bones);

/// The turn that stands it upright and makes it face +Z. It is taken to stand on its legs, or else with +Y up.
Quat upright_turn(const Skeleton& skeleton, const CreaturePlan& plan);

/// Gives a limb and its twin the roles of another kind, and numbers all the limbs from front to back again.
/// @pre the skeleton is a creature's.
void set_limb_kind(Skeleton& skeleton, int limb, LimbKind kind);

} // namespace marrow
