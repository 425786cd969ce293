#pragma once

#include "core/rig/rig.h"

namespace marrow {

/// The skin that goes with a rig's head, welded, in the head's own space: left +X, up +Y and front +Z, with X = 0
/// between the eyes, and the head one unit wide.
struct HeadSkin {
    int bone = -1;
    bool is_person = true;
    Transform to_world = Transform::Identity();
    Vec3 joint = Vec3::Zero();
    Points points;
    std::vector<Triangle> triangles;
    std::vector<int> of_vertex; ///< For each of the rig's vertices; -1 outside the head.
    Eigen::VectorXd areas;
    std::vector<std::vector<int>> shells; ///< The points of each connected piece.
    std::vector<int> shell_of_point;

    Vec3 centroid(std::span<const int> own) const;
};

/// Nothing if the rig has no standard body, or its head moves no faces.
std::optional<HeadSkin> head_skin(const Rig& rig);

} // namespace marrow
