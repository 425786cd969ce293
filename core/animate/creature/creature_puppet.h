#pragma once

#include "core/anatomy/creature/limb_matching.h"
#include "core/animate/world_pose.h"
#include "core/rig/rig.h"

namespace marrow {

/// A rig that stands upright and faces +Z, with its plan. A few of its vertices will do, or none.
struct Creature {
    /// @pre its roles give a plan.
    explicit Creature(Rig standing);

    const Bone& bone(int index) const { return rig.skeleton[index]; }
    double length_of(std::span<const int> chain) const { return chain_length(rig.skeleton, chain); }

    /// The vertices that the bone, or one below it, moves most.
    Points skin_from(int bone) const;

    PlannedBody planned() const { return {rig.skeleton, plan, size}; }
    double side_of(const CreatureLimb& limb) const { return planned().side_of(limb); }

    Rig rig;
    CreaturePlan plan;
    double size = 1;   ///< The longest side of its box.
    double ground = 0; ///< The height of its lowest point.
};

/// Poses a creature. Angles are rotation vectors in degrees: a pitch forward, a yaw to the left, a roll to the right.
class CreaturePuppet {
public:
    explicit CreaturePuppet(const Creature& creature);

    /// Turns the bone with all below it, in the axes of the bone that it hangs from.
    void turn(int bone, const Vec3& angles);

    /// Shares the turn out among the chain's bones.
    void bend(std::span<const int> chain, const Vec3& angles);

    /// A wave that runs from the chain's base to its tip, which is how a loose part follows through.
    /// @param angles how far the whole chain would bend, did it not lag. @param lag of its tip, in cycles.
    void sway(std::span<const int> chain, const Vec3& angles, double phase, double lag);

    /// Gives the bone this rotation in the world, and carries all below it along.
    void set(int bone, const Quat& rotation);

    /// Keeps the head steadier than the trunk: the neck takes back `share` of what the trunk has turned.
    void steady_head(double share);

    /// Lets the tails, ears, antennae, tentacles and trunks swing, as far as `liveliness` says, from 0 to about 1.
    void sway_loose_parts(double phase, double liveliness);

    WorldPose pose;

private:
    const Creature& creature_;
};

} // namespace marrow
