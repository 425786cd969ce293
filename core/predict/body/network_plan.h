#pragma once

#include "core/anatomy/body_plan.h"
#include "core/predict/body/body_network.h"

/// The body network answers in a fixed layout: five joints of the trunk, and on each side four of an arm and five of a
/// leg. This is the one place that knows how that, and its regions of skin, map onto a plan.
namespace marrow {

/// The probability that the network gives to a standard plan.
double plan_probability(const BodyAnswer& answer, BodyKind kind);

/// The standard plan to which it gives the most.
BodyKind likeliest_plan(const BodyAnswer& answer);

/// For each of the plan's joints, the network's. @pre it has one pair of arms and one of legs.
std::vector<int> network_joints(const BodyPlan& plan);

/// The standard plan of that kind, filled with the network's joints.
BodyJoints filled_plan(BodyKind kind, const Points& joints);

/// The regions of a limb's upper bone, lower bone and end, which follow each other from this one.
int first_region_of(const PlanChain& limb);

/// The region that a bone's own skin is.
int region_of(const Role& role);

/// The plan's joint at which a region of the body starts.
int first_joint_of(int region, const BodyPlan& plan);

} // namespace marrow
