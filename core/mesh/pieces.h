#pragma once

#include "core/mesh/mesh.h"

namespace marrow {

/// One of the objects that the file held. Those of one name count as one.
struct PiecedObject {
    std::string name;
    std::vector<int> vertices{};            ///< Ascending, as in each piece.
    std::vector<std::vector<int>> pieces{}; ///< What no edge or seam joins, largest first.
};

/// A mesh that names no objects is one, called "mesh". So is a point cloud, which is all one piece.
std::vector<PiecedObject> objects_of(const Mesh& mesh);

/// For each vertex, its layer, from 0: hair, a shirt, the skin. Pieces of one object and one material are one layer,
/// and so is all that edges join.
std::vector<int> layers_of(const Mesh& mesh);

/// The triangles that move and have none of these vertices.
std::vector<Triangle> triangles_without(const Mesh& mesh, std::span<const int> vertices);

} // namespace marrow
