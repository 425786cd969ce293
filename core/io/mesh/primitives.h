#pragma once

#include "core/mesh/mesh.h"

namespace marrow {

/// Faces of one part and one material, with a vertex for each distinct normal and UV, as GPUs and Assimp want them.
struct Primitive {
    int part = 0;
    int material = 0;
    std::vector<int> vertices; ///< The mesh's vertex behind each of the primitive's.
    std::vector<int> corners;  ///< A corner of the mesh that has each one's attributes, or -1 if no face uses it.
    int originals = 0;         ///< The vertices from this one on are copies of earlier ones.
    Surface faces;             ///< Only its faces, on the primitive's vertices.
};

/// Keeps the faces in order, and the vertices too, unless materials alternate so often that grouping them matters
/// more. Vertices that no face uses go with the first primitive.
std::vector<Primitive> split_into_primitives(const Mesh& mesh, bool triangulated);

} // namespace marrow
