#pragma once

#include "core/mesh/mesh.h"

namespace marrow {

/// For each vertex, 1 if it is on a small piece that is mostly hidden, as eyeballs, teeth and a tongue are; or else 0.
/// A scan shows little or nothing of those, and would paint them as the skin in front of them.
Eigen::VectorXf inner_parts(const Mesh& mesh);

} // namespace marrow
