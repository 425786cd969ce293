#pragma once

#include "core/rig/rig.h"

namespace marrow {

/// Numbers some of a mesh's vertices in the order in which they are first taken.
class VertexSubset {
public:
    explicit VertexSubset(int vertex_count) : numbers_(vertex_count, -1) {}

    int take(int vertex);
    const std::vector<int>& sources() const { return sources_; }

private:
    std::vector<int> numbers_;
    std::vector<int> sources_;
};

/// The rig with another surface, each of whose vertices is one of its own. It has no normals or tangents, and its morph
/// targets name the old objects.
/// @param surface needs no colours or triangles. @param sources for each of its vertices.
Rig on_vertices(const Rig& rig, Surface surface, std::span<const int> sources);

/// A surface with the objects, materials and names of `like`, and no faces.
Surface without_faces(const Surface& like);

/// Appends a face that has the object and the material of a face of `from`, and the UVs of some of its corners.
void add_face_like(Surface& surface, std::span<const int> vertices, const Surface& from, int face,
                   std::span<const int> corners);

} // namespace marrow
