#pragma once

/// @file
/// `Mesh`, with its objects, materials and morph targets, and `ExampleSet`, which is poses of one mesh.
///
/// Coordinates are Y up and in metres. A mesh is a value whose faces and materials are shared, so a copy costs only
/// its positions.
///
/// @pre for `make_mesh`: every index is a column of the positions. For `ExampleSet::add`: the mesh's vertex count.
///
///     marrow::ExampleSet examples(marrow::make_mesh(positions, triangles));
///     examples.add("standing", positions);
///     examples.add("crouching", other_positions);

#include "core/mesh/example_set.h"
#include "core/mesh/mesh.h"
#include "core/mesh/morphs.h"
#include "core/mesh/objects.h"
