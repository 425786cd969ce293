#pragma once

#include "core/anatomy/body_plan.h"
#include "core/rig/pose.h"

#include <functional>
#include <numbers>

/// What all computed motions share. A phase counts cycles.
namespace marrow {

constexpr double one_degree = std::numbers::pi / 180;

/// sin(2π phase)
inline double wave_at(double phase) {
    return std::sin(2 * std::numbers::pi * phase);
}

/// A foot in its cycle, which starts as it lands.
struct FootStep {
    Vec3 offset = Vec3::Zero(); ///< From where it stands at rest, relative to the body, in legs.
    double stance = 0;          ///< How much of its time on the ground has passed; 1 in the air.
    double swing = 0;           ///< The same for its time in the air; 0 on the ground.
};

FootStep step_at(const Gait& gait, double phase);

/// A clip of a whole number of frames, from phase 0 to phase 1.
Clip record_clip(const std::string& name, double seconds, const std::function<Pose(double)>& at_phase);

} // namespace marrow
