#pragma once

#include "core/mesh/mesh.h"

namespace marrow::creatures {

/// The winged sample: a small dragon that stands on four legs with its wings spread.
Mesh dragon();

} // namespace marrow::creatures
