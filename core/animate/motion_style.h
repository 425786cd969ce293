#pragma once

namespace marrow {

/// How a built-in motion departs from what is usual for the body.
struct MotionStyle {
    double speed = 1;  ///< At 2 it takes half the time.
    double stride = 1; ///< Scales each step, wing beat or wave.

    bool operator==(const MotionStyle&) const = default;
};

/// What the sliders and the flags allow.
constexpr double slowest_motion = 0.25;
constexpr double fastest_motion = 3;
constexpr double shortest_stride = 0.4;
constexpr double longest_stride = 1.5;

} // namespace marrow
