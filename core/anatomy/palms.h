#pragma once

#include "core/anatomy/body_plan.h"
#include "core/rig/rig.h"

namespace marrow {

/// A twist about a forearm that grows evenly from nothing at the elbow to the whole angle at the wrist.
class ForearmRoll {
public:
    /// @pre the skeleton has the arm's forearm and hand.
    ForearmRoll(const Skeleton& skeleton, const PlanChain& arm);

    /// The angle about the forearm that would put the palm down and the thumb forward, from the fingers' bones or else
    /// from the hand's skin. Zero if neither shows it. @pre the arm is outstretched, on a body that faces +Z.
    double angle_to_palm_down(const Rig& rig) const;

    /// The rig's vertices, twisted. Each keeps its distance from the forearm.
    Points twisted_skin(const Rig& rig, double angle) const;

    /// For each bone, the motion that its skin makes on average.
    std::vector<Transform> bone_moves(const Skeleton& skeleton, double angle) const;

    /// Gives the bones of `rolled` the axes of a T-pose. The elbow keeps its hinge. The hand's axes, too, keep their
    /// roll if they had the plan's, whereas those that an artist set by the palm turn with it.
    void settle_axes(const Skeleton& before, Skeleton& rolled) const;

    /// Whether the skeleton has the bones for it, with the hand below the forearm.
    static bool is_possible(const Skeleton& skeleton, const PlanChain& arm);

private:
    /// Where the thumb's edge of the hand points.
    struct ThumbSide {
        Vec3 direction;
        bool is_clear; ///< The fingers curl toward that palm, or the skin shows a thumb on that edge.
    };

    std::optional<ThumbSide> side_by_fingers(const Skeleton& skeleton) const;
    std::optional<ThumbSide> side_by_skin(const Rig& rig) const;
    double share(int bone, const Vec3& point) const;
    Transform turn(double angle) const;

    const PlanChain& arm_;
    int forearm_;
    int hand_;
    Vec3 elbow_;
    Vec3 wrist_;
    Vec3 axis_;
    std::vector<bool> in_forearm_; ///< For each bone, with those of the hand.
    std::vector<bool> in_hand_;
};

} // namespace marrow
