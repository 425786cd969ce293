#pragma once

#include "core/base/geometry.h"

#include <array>
#include <memory>
#include <string>
#include <vector>

namespace marrow {

using Triangle = std::array<int, 3>;
using Colour = Eigen::Vector4f; ///< Linear red, green, blue and opacity.

/// An image file, still encoded.
struct Texture {
    std::string format; ///< The usual extension, such as "png"; empty if there is no texture.
    std::string bytes;

    bool operator==(const Texture&) const = default;
};

enum class TextureSlot { BaseColour, Normal, MetallicRoughness, Emissive, Occlusion };
constexpr int texture_slot_count = 5;

struct Material {
    std::string name = "material";
    Colour colour = {0.8F, 0.8F, 0.8F, 1};
    Vec3f emissive = Vec3f::Zero();
    float metallic = 0;
    float roughness = 0.6F;
    bool double_sided = false;
    std::string alpha_mode = "OPAQUE"; ///< As in glTF: OPAQUE, MASK or BLEND.
    std::array<Texture, texture_slot_count> textures{};

    Texture& texture(TextureSlot slot) { return textures[static_cast<int>(slot)]; }
    const Texture& texture(TextureSlot slot) const { return textures[static_cast<int>(slot)]; }
    bool operator==(const Material&) const = default;
};

/// All of a mesh that stays the same from pose to pose. A point cloud has no faces. An attribute may be empty.
struct Surface {
    std::vector<int> face_starts{0}; ///< Face f has the corners [face_starts[f], face_starts[f + 1]).
    std::vector<int> corners;        ///< Each corner's vertex.

    std::vector<Eigen::Vector2f> uvs; ///< For each corner; v points up, as in OBJ.
    std::vector<Colour> colours;      ///< For each vertex.

    std::vector<Material> materials;
    std::vector<int> face_materials;
    std::vector<std::string> parts; ///< The names of the meshes that the file held.
    std::vector<int> face_parts;

    std::vector<Triangle> triangles;        ///< Vertices; made from the faces by `make_mesh`.
    std::vector<Triangle> triangle_corners; ///< The same triangles as corners.

    int face_count() const { return count_of(face_starts) - 1; }
    int face_size(int face) const { return face_starts[face + 1] - face_starts[face]; }

    /// A face of n corners has n - 2 triangles, in face order.
    int first_triangle(int face) const { return face_starts[face] - 2 * face; }

    /// @pre at least three vertices.
    void add_face(std::span<const int> vertices);
};

/// One pose of a surface.
struct Mesh {
    Points positions;
    std::shared_ptr<const Surface> surface = std::make_shared<Surface>();
    std::vector<Vec3f> normals{}; ///< The file's own, for each corner; empty if it had none.

    int vertex_count() const { return count_of(positions); }
    const std::vector<Triangle>& triangles() const { return surface->triangles; }
};

/// Triangulates the faces: as fans, unless a polygon is concave.
Mesh make_mesh(Points positions, Surface surface);

Mesh make_mesh(Points positions, std::span<const Triangle> triangles);

/// The same mesh in another pose, with its normals turned along with the faces.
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
