#pragma once

#include "core/skin/face/head.h"

namespace marrow {

/// In its head's space.
struct Jaw {
    Vec3 hinge = Vec3::Zero();
    Vec3 lip = Vec3::Zero();
    Eigen::VectorXd shares{}; ///< For each of the head's points, how much of its weight on the head goes to the jaw.
};

/// Nothing unless the mouth can open: its lips must face each other and yet be far apart along the skin. The lower
/// teeth and the tongue go with it whole.
/// @param eye_level the mouth is below it.
std::optional<Jaw> find_jaw(const HeadSkin& head, double eye_level);

} // namespace marrow
