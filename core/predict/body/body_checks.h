#pragma once

#include "core/anatomy/body_plan.h"
#include "core/predict/body/find_body.h"

namespace marrow {

/// Whether a body that was found can be believed.

/// The limbs and the head that have next to no skin of their own, as "left arm".
std::vector<std::string> missing_parts(const FoundBody& found);

/// The plan's joints that may be far off. @param settled those that the artist has placed; may be empty.
std::vector<int> doubtful_joints(const FoundBody& found, const std::vector<bool>& settled = {});

/// The joints of the legs that are under a skirt or a robe. How that swings says nothing of where they are.
std::vector<int> covered_joints(const FoundBody& found);

/// As "left elbow".
std::vector<std::string> joint_names(const BodyPlan& plan, std::span<const int> joints);

/// The unit in which a person of this many metres would be of a usual height; nothing if metres will do.
std::optional<std::pair<std::string, double>> likelier_unit(double height);

} // namespace marrow
