#pragma once

#include "core/anatomy/body_joints.h"
#include "core/mesh/mesh.h"

/// A scanner seldom catches both hands in one pose: fingers come out webbed, or in shreds. No mean of such scans has
/// fingers, so the template takes each hand whole from a scan that shows it.
namespace marrow {

/// A scan of a person, with the joints that were found in it.
struct ScannedBody {
    const Mesh* mesh;
    BodyJoints joints;
};

struct Grafted {
    Mesh mesh;
    std::vector<Side> hands{}; ///< Those that were replaced.
};

/// Replaces a hand if another scan's has more digits, touches nothing, and fits in its place in only one way. The new
/// skin takes the colours of the old.
Grafted with_best_hands(const ScannedBody& own, std::span<const ScannedBody> others);

} // namespace marrow
