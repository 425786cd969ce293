#pragma once

#include "core/mesh/mesh.h"

namespace marrow {

/// A dense mesh to bake from, and where the light mesh lies on it.
struct BakeSource {
    std::shared_ptr<const Mesh> dense; ///< It has faces.
    Points fitted;                     ///< For each vertex of the light mesh,
    Eigen::VectorXf confidence{};      ///< and how far that is trusted, from 0 to 1. Empty if it all is.
};

/// How much each vertex of the light mesh takes from one source.
struct SourceShare {
    const BakeSource* source;
    Eigen::VectorXf shares; ///< Those of all sources add up to one.
    bool is_inside_out;
};

/// Scans never register exactly, so a mean of all would blur. Each place goes mostly to the one that lies nearest,
/// faces the same way and is most open there, with a narrow band between two. Those that get nothing are left out.
std::vector<SourceShare> share_among(const Mesh& light, std::span<const BakeSource* const> sources);

} // namespace marrow
