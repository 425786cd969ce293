#pragma once

#include "core/mesh/example_set.h"
#include "core/rig/rig.h"

namespace marrow::creatures {

/// The fox with the rig that poses it, and the clip `examples`.
Rig fox(int resolution = 150);

/// The built-in sample: the fox in ten poses, with muscles that bulge as no skinning can.
ExampleSet fox_examples(int resolution = 150);

/// A creature of other proportions and vertices, to transfer a rig to.
Rig deer(int resolution = 110);

} // namespace marrow::creatures
