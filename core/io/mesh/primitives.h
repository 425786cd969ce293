#pragma once

#include "core/mesh/mesh.h"

namespace marrow {

/// Faces of one part and one material, with a vertex for each distinct normal, tangent and UV, as GPUs and Assimp want
/// them.
struct Primitive {
    int part = 0;
    int material = 0;
    std::vector<int> vertices; ///< The mesh's vertex behind each of the primitive's.
    std::vector<int> corners;  ///< A corner of the mesh that has each one's attributes, or -1 if no face uses it.
    int originals = 0;         ///< The vertices from this one on are copies of earlier ones.
    Surface faces;             ///< Only its faces, on the primitive's vertices.
};

/// One object whole, on its own vertices, for formats that have attributes for each corner.
struct MeshObject {
    Primitive primitive;      ///< With no copies, and no one material.
    std::vector<int> faces;   ///< The mesh's face behind each of its own,
    std::vector<int> corners; ///< and the same for its corners.

    /// The object's number for a vertex of the mesh, or -1.
    int own_vertex(int vertex) const;
};

/// Vertices that no face uses go with the first.
std::vector<MeshObject> split_into_objects(const Mesh& mesh);

/// The distinct places in a UV set, and each of the object's corners' among them. Corners of one vertex that lie at one
/// place share it, which is how programs know that there is no seam between them.
std::pair<Uvs, std::vector<int>> shared_uvs(const Surface& surface, const MeshObject& object, int set);

/// Keeps the faces in order, and the vertices too, unless materials alternate so often that grouping them matters
/// more. Vertices that no face uses go with the first primitive.
std::vector<Primitive> split_into_primitives(const Mesh& mesh, bool triangulated);

} // namespace marrow
