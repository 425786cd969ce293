#pragma once

#include "core/predict/body/find_body.h"

namespace marrow {

/// Whether a body that was found can be believed.

/// The limbs and the head that have next to no skin of their own, as "left arm".
std::vector<std::string> missing_parts(const FoundBody& found);

/// The joints that may be far off, as "left elbow". @param settled those that the artist has placed; may be empty.
std::vector<std::string> doubtful_joints(const FoundBody& found, const std::vector<bool>& settled = {});

/// The unit in which a person of this many metres would be of a usual height; nothing if metres will do.
std::optional<std::pair<std::string, double>> likelier_unit(double height);

} // namespace marrow
