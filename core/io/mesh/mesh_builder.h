#pragma once

#include "core/io/files.h"
#include "core/mesh/mesh.h"

namespace marrow {

/// What a reader has gathered of a mesh. An attribute that only some corners, vertices or faces have may be left
/// short: `finish` fills it out.
struct MeshBuilder {
    std::vector<Vec3> positions;
    std::vector<Vec3f> normals; ///< For each corner.
    Surface surface;
    std::vector<Eigen::Vector4f> tangents; ///< For each corner.
    MorphTargets morphs;

    /// Gives each corner its vertex's value; either list may be empty.
    void spread_to_corners(std::span<const Eigen::Vector2f> uvs, std::span<const Vec3f> vertex_normals);

    /// @throws InputError if there are no vertices, too many, or any that are not finite.
    Mesh finish(const std::string& subject);
};

/// From the sRGB that mesh files hold, in 0 to 1.
Colour linear_colour(const Colour& encoded);
Colour encoded_colour(const Colour& linear);

/// The file that `owner` refers to as `reference`. Paths from another machine are also tried by their last part, in
/// any case, beside the owner and in a folder "textures". Empty if there is none.
Path find_referenced_file(const Path& owner, const std::string& reference);

/// Empty, with a warning, if the image is missing. For UDIM tiles it gives a `tiled_texture`.
Texture load_texture(const Path& owner, const std::string& reference, Warnings& warnings);

/// The format by the bytes' signature, or else empty.
std::string image_format(const std::string& bytes);

} // namespace marrow
