#pragma once

#include "core/mesh/mesh.h"

namespace marrow {

/// Appends vertices and triangles to a mesh, and keeps its attributes whole. It refers to that mesh.
class MeshGrowth {
public:
    explicit MeshGrowth(const Mesh& mesh);

    /// It takes its colour and its morphs from the input vertex `source`.
    int add_vertex(const Vec3& position, int source);

    int vertex_at(int corner) const { return surface_.corners[corner]; }
    void set_vertex_at(int corner, int vertex) { surface_.corners[corner] = vertex; }

    /// Adds a smooth patch. Each triangle takes the material and the object of its donor, an input face, and UVs from
    /// well within that face, so it shows that face's colour however the islands lie.
    void add_patch(std::span<const Triangle> triangles, std::span<const int> donors);

    /// For each vertex, an input vertex.
    const std::vector<int>& sources() const { return sources_; }

    Mesh finished() const;

private:
    void add_uvs(const Triangle& donor_corners, const std::array<Vec2, 3>& places);
    void add_tangents(const Triangle& triangle);

    const Mesh& input_;
    Surface surface_;
    std::vector<Vec3> positions_;
    std::vector<int> sources_;
    std::vector<Vec3f> normals_;
    std::vector<Eigen::Vector4f> tangents_;
};

} // namespace marrow
