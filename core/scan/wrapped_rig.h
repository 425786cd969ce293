#pragma once

#include "core/mesh/example_set.h"
#include "core/rig/rig.h"

namespace marrow {

/// The rig with a clip `examples` that plays the wraps, and with what those show beyond any pose put into its bind
/// shape. Its joints and weights stay.
/// @pre the wraps have its vertices, and it has their build.
Rig fitted_to_wraps(Rig rig, const ExampleSet& wraps);

} // namespace marrow
