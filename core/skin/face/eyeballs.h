#pragma once

#include "core/skin/face/head.h"

namespace marrow {

/// In its head's space.
struct Eyeball {
    Vec3 centre = Vec3::Zero();
    double radius = 0;
    double evidence = 0; ///< The area of the piece that showed it, the less the further that is from round.
    Vec3 gaze = Vec3::UnitZ();
    std::vector<int> points{}; ///< Of the ball, and of its iris, pupil and cornea if those are pieces of their own.
};

/// The left and the right: a pair of loose balls, or caps of balls, that sit in sockets and look out. None if the eyes
/// are painted on, or are part of the face's own surface.
std::optional<std::array<Eyeball, 2>> find_eyeballs(const HeadSkin& head);

} // namespace marrow
