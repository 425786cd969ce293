#pragma once

#include "core/mesh/mesh.h"

namespace marrow {

/// The vertices of a wrapped base mesh, spread out again wherever its faces were bunched up, pulled apart or creased.
/// Each such vertex goes to where the base has it among its neighbours. The rest stay.
Points evened(const Mesh& base, const Points& wrapped);

} // namespace marrow
