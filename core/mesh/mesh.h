#pragma once

#include "core/mesh/material.h"

#include <array>
#include <memory>
#include <string>
#include <vector>

namespace marrow {

using Triangle = std::array<int, 3>;
using Uvs = std::vector<Eigen::Vector2f>; ///< For each corner; v points up, as in OBJ.

/// What a file says of its character beyond its shape. It stays with the mesh, however that is rigged.
struct Metadata {
    std::string copyright{};
    std::string avatar{}; ///< A VRM's terms, expressions and gaze, as core/io/vrm/avatar.h describes; or empty.
    Texture thumbnail{};

    bool operator==(const Metadata&) const = default;
};

/// All of a mesh that stays the same from pose to pose. A point cloud has no faces. An attribute may be empty.
struct Surface {
    std::vector<int> face_starts{0}; ///< Face f has the corners [face_starts[f], face_starts[f + 1]).
    std::vector<int> corners;        ///< Each corner's vertex.

    Uvs uvs;                     ///< The first UV set.
    std::vector<Colour> colours; ///< For each vertex.

    std::vector<Material> materials;
    std::vector<int> face_materials;
    std::vector<std::string> parts; ///< The names of the objects that the file held.
    std::vector<int> face_parts;

    std::vector<Triangle> triangles;        ///< Vertices; made from the faces by `make_mesh`.
    std::vector<Triangle> triangle_corners; ///< The same triangles as corners.

    std::vector<Uvs> more_uvs;         ///< The second UV set and on.
    std::vector<std::string> uv_names; ///< Of the sets, as far as the file named them.
    std::vector<int> still_parts;      ///< The objects that no bone moves, whatever weights their vertices have.
    Metadata metadata{};

    int uv_set_count() const { return uvs.empty() ? 0 : 1 + count_of(more_uvs); }
    const Uvs& uv_set(int set) const { return set == 0 ? uvs : more_uvs[set - 1]; }
    int face_count() const { return count_of(face_starts) - 1; }
    int face_size(int face) const { return face_starts[face + 1] - face_starts[face]; }

    /// A face of n corners has n - 2 triangles, in face order.
    int first_triangle(int face) const { return face_starts[face] - 2 * face; }

    /// @pre at least three vertices.
    void add_face(std::span<const int> vertices);
};

/// A shape key: how some vertices move when it is at full weight.
struct MorphTarget {
    std::string name;
    std::vector<int> parts{};            ///< The objects that have it.
    std::vector<int> vertices{};         ///< Those that move, ascending.
    std::vector<Vec3f> offsets{};        ///< For each of those.
    std::vector<Vec3f> normal_offsets{}; ///< The same for their normals; empty if the file had none.
    float weight = 0;                    ///< While no clip sets it.
};

using MorphTargets = std::vector<MorphTarget>;

/// One pose of a surface.
struct Mesh {
    Points positions;
    std::shared_ptr<const Surface> surface = std::make_shared<Surface>();
    std::vector<Vec3f> normals{};            ///< The file's own, for each corner; empty if it had none.
    std::vector<Eigen::Vector4f> tangents{}; ///< The same, with the bitangent's sign last, as in glTF.
    std::shared_ptr<const MorphTargets> morphs = std::make_shared<MorphTargets>();

    int vertex_count() const { return count_of(positions); }
    const std::vector<Triangle>& triangles() const { return surface->triangles; }
};

/// Triangulates the faces: as fans, unless a polygon is concave.
Mesh make_mesh(Points positions, Surface surface);

Mesh make_mesh(Points positions, std::span<const Triangle> triangles);

/// The same mesh in another pose, with its normals, tangents and morph targets turned along with the faces.
Mesh reposed(const Mesh& mesh, Points positions);

/// @param similarity may turn, move and scale evenly.
Mesh transformed(Mesh mesh, const Transform& similarity);

/// For each vertex, a third of the area vectors of its triangles.
Points area_vectors(const Points& positions, std::span<const Triangle> triangles);

/// For each vertex, a third of the area of its triangles; equal shares if there is no area.
Eigen::VectorXd vertex_areas(const Points& positions, std::span<const Triangle> triangles);

/// A unit normal for each corner: the file's own, or else smooth ones.
std::vector<Vec3f> corner_normals(const Mesh& mesh);

} // namespace marrow
