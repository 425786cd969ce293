#pragma once

#include "core/anatomy/body_joints.h"

#include <optional>
#include <span>
#include <string>
#include <vector>

/// A kind of body as data: a table of chains. Skeletons, stances, markers, names, bone maps and gaits loop over it.
/// Directions are in the body's own axes: left +X, up +Y, front +Z.
namespace marrow {

/// An arm has the roles of an arm, even where it serves as a front leg.
enum class ChainKind { Trunk, Arm, Leg };

/// How a chain lies in a T-pose or an A-pose.
enum class ChainStance { AsModelled, Upright, Outstretched, Plumb };

/// Whether the trunk stands on its legs or lies across them.
enum class Posture { Upright, Level };

/// Where a joint probably is if a skeleton has no bone there:
///     joint = previous joint + along * previous bone + ahead * |forearm or shin| * front
struct Extrapolation {
    double along = 0;
    double ahead = 0;
};

struct PlanJoint {
    std::string name;                          ///< As an artist says it: "elbow".
    BodyPart bone = BodyPart::None;            ///< The bone that starts here. None at a tip, and at the waist.
    std::string marker{};                      ///< The marker that moves it, without its side; empty for none.
    double usual_place = 0;                    ///< Along its limb, from 0 at the top to 1 at the tip.
    std::optional<Extrapolation> if_missing{}; ///< Without it, a skeleton that lacks the bone is not of this plan.
    int bone_count = 1;                        ///< Equal bones share the way to the next joint.
    std::string fine_marker{}; ///< In place of `marker`: one that is never needed, as its joint follows the others.
};

/// A bone bends about `axis + direction of the bone x bends_toward`. A chain gives one of the two.
struct Hinge {
    Vec3 axis = Vec3::Zero();
    Vec3 bends_toward = Vec3::Zero();
};

/// The collar bone or shoulder blade that carries a limb. It starts at
///     toward_limb * top of the limb + (1 - toward_limb) * spine(along_spine) - above_limb * upper bone
struct Girdle {
    double along_spine = 0; ///< From 0 at the hips to 1 at the neck.
    double toward_limb = 0;
    double above_limb = 0;
};

/// A word in each naming convention.
struct ConventionWords {
    std::string marrow{};
    std::string mixamo{};
    std::string unreal{};
};

/// Every limb starts with these three joints, which two-bone inverse kinematics needs, and goes on to a tip.
constexpr int limb_top = 0;   ///< The shoulder or the hip.
constexpr int limb_hinge = 1; ///< The elbow or the knee.
constexpr int limb_end = 2;   ///< The wrist or the ankle.

struct PlanChain {
    ChainKind kind = ChainKind::Trunk;
    std::string noun; ///< For messages: "hind leg".
    Side side = Side::Centre;
    int pair = 0;  ///< Among the limbs of its kind, from the front.
    Role parent{}; ///< The bone that it hangs from.
    std::optional<Girdle> girdle{};
    std::vector<PlanJoint> joints;
    Hinge hinge{};
    ChainStance stance = ChainStance::AsModelled;
    std::optional<int> ground_joint{}; ///< The joint that stays planted, if the chain bears on the ground.
    Vec3 knee_points = Vec3::UnitZ();  ///< Which way its hinge juts as it bends.
    ConventionWords prefix{};          ///< Before its bones' names, where their parts do not tell it from others.
    int first_joint = 0;               ///< Among all the plan's joints; set by `symmetric_chains`.

    int joint_count() const { return count_of(joints); }

    /// Of the bone that starts at one of its joints; unknown at a tip.
    Role role(int joint) const;

    Role girdle_role() const { return {BodyPart::Shoulder, side, 0, pair}; }

    /// With its side: "left hind leg".
    std::string name() const;

    /// With its side: "left_wrist". @pre the joint has a marker.
    std::string marker_name(int joint) const;
};

/// A cyclic way of moving on the ground. Lengths are in legs.
struct Gait {
    std::string name;
    double seconds; ///< For a stride: one step of each foot.
    double stride;
    double duty_factor; ///< The part of a stride for which a foot is on the ground.
    double lift;        ///< Of a swinging foot.
    double crouch;      ///< Of the hips, on average.
    double bounce;      ///< Of the hips, up at mid-stance; negative where they sink there, as in a run.
    std::vector<double>
        footfalls; ///< For each chain that bears on the ground, the part of the stride at which it lands.
};

struct BodyPlan {
    std::string name;        ///< "humanoid"
    std::string description; ///< "upright trunk with two arms and two legs"
    BodyKind kind = BodyKind::Free;
    Posture posture = Posture::Level;

    /// The trunk, with the five joints from `BodyJoint::Hips` to `HeadTip`; then the left limbs, from front to back;
    /// and then the right ones.
    std::vector<PlanChain> chains;

    std::vector<double> spine_starts;    ///< Where the spine's bones start, from the hips at 0 to the neck at 1.
    BodyJoint origin = BodyJoint::Waist; ///< The joint that stands above the origin.
    Vec3 head_points = Vec3::UnitZ();    ///< From the head's joint to its tip.
    bool is_person = false;              ///< It may wear and hold things, and is of a person's height.
    std::vector<Gait> gaits{};           ///< Its walk first.
    std::vector<std::string> gestures{}; ///< Its other built-in motions.

    const PlanChain& trunk() const { return chains.front(); }
    std::span<const PlanChain> limbs() const { return std::span(chains).subspan(1); }
    std::span<const PlanChain> left_limbs() const { return limbs().first(limbs().size() / 2); }
    const PlanChain& front_limb() const { return left_limbs().front(); }
    const PlanChain& hind_limb() const { return left_limbs().back(); }

    /// The same chain on the other side; the trunk is its own.
    const PlanChain& twin(const PlanChain& chain) const;

    /// Null if there is none.
    const PlanChain* find_limb(ChainKind kind, Side side, int pair = 0) const;

    /// The chain that has a bone of this role; null if none has.
    const PlanChain* chain_with(const Role& role) const;

    int joint_count() const { return chains.back().first_joint + chains.back().joint_count(); }

    /// These four take an index among all the plan's joints.
    const PlanChain& chain_at(int joint) const;
    Role role_at(int joint) const;
    int twin_of(int joint) const;
    std::string joint_name(int joint) const;

    /// Whether a skeleton cannot be of this plan without such a bone.
    bool needs(const Role& role) const;

    /// Whether a T-pose or an A-pose bends any of it.
    bool has_stance() const;
};

/// The trunk and both sides' limbs in a plan's order, with their sides set and their joints numbered.
/// @param left_limbs from front to back. @pre there is one, and each has its top, hinge and end, and then a tip.
std::vector<PlanChain> symmetric_chains(PlanChain trunk, const std::vector<PlanChain>& left_limbs);

/// The humanoid and the quadruped.
std::span<const BodyPlan> standard_plans();

/// The standard plan of that kind; null for `BodyKind::Free`.
const BodyPlan* find_plan(BodyKind kind);

/// "free", or the name of its plan.
std::string body_name(BodyKind kind);

} // namespace marrow
