#pragma once

#include "core/animate/creature/creature_puppet.h"
#include "core/animate/cycles.h"

namespace marrow {

/// A leg of any number of bones, as inverse kinematics needs it: two that reach, and a foot that is held.
struct CreatureLeg {
    /// Nothing if it has too few bones to bend.
    static std::optional<CreatureLeg> of(const Creature& creature, const CreatureLimb& limb);

    /// Where the ankle must be for the foot to stand on `spot`, and how the foot is then turned.
    struct Footing {
        Vec3 ankle;
        Quat shank; ///< Of the bones from the ankle on,
        Quat sole;  ///< and of the last of them.
    };

    /// @param hip where the leg starts now. @param curl of the foot, in degrees, toes down.
    Footing footing(const Vec3& hip, const Vec3& spot, double curl) const;

    /// Brings the ankle there, or as near as it can.
    void stand(CreaturePuppet& puppet, const Footing& footing) const;

    int upper = 0;
    int lower = 0;
    int ankle = -1; ///< -1 in a leg of two bones, which reaches with its tip.
    int last = 0;
    double side = 1;
    double length = 0;       ///< From the hip to the contact, in a straight line.
    double reach = 0;        ///< From the hip to the ankle, when it is stretched.
    double sprawl = 0;       ///< 0 if it stands under the body, and 1 if it lies out to the side.
    double sole_follows = 0; ///< How far the last bone swings with the leg: 0 for a flat foot, 1 for a point.
    Vec3 hip = Vec3::Zero(); ///< This and the rest are in the bind pose.
    Vec3 ankle_place = Vec3::Zero();
    Vec3 last_joint = Vec3::Zero();
    Vec3 contact = Vec3::Zero(); ///< The middle of its sole.
    Points sole{};               ///< The skin of the last bone, from the contact.
    Points heel{};               ///< Any low skin of the bones before it, from its joint.
    Vec3 knee_points = Vec3::UnitZ();
};

/// Those that can bend, from front to back.
std::vector<CreatureLeg> legs_of(const Creature& creature);

} // namespace marrow
