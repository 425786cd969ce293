#pragma once

#include "core/io/files.h"
#include "core/mesh/example_set.h"
#include "core/rig/rig.h"

#include <optional>

namespace marrow {

/// What one mesh or scene file holds. Several meshes become the parts of one.
struct Asset {
    Mesh mesh;
    std::optional<Rig> rig{};      ///< If anything in the file is skinned or animated. Its bind shape is `mesh`.
    std::vector<Example> morphs{}; ///< The mesh's morph targets at full strength, from `read_asset` and `load_asset`.

    /// Whether the format numbers its vertices the same way in every pose. If not, poses are matched by face corner.
    bool keeps_vertex_order = true;

    /// Whether each face has its own copies of its vertices, only because the format or its reader has it so.
    bool is_unwelded = false;
};

enum class UpAxis { X, Y, Z, MinusX, MinusY, MinusZ };

/// How the coordinates of a file are meant. Marrow itself works Y up and in metres.
struct Space {
    UpAxis up = UpAxis::Y;
    double metres_per_unit = 1;

    /// From this space to Marrow's.
    Transform to_standard() const;

    bool operator==(const Space&) const = default;
};

/// The extensions that `read_asset` knows, in lower case with their dots.
const std::vector<std::string>& mesh_extensions();

/// Reads OBJ, PLY, OFF, STL, glTF, GLB, VRM, FBX or Collada. An up axis or a unit that the file declares is applied.
/// @throws InputError naming the file, the line where there is one, and the cause.
Asset read_asset(const Path& path, Warnings& warnings);

/// The same without `Asset::morphs`, which takes far more memory than the mesh's own targets.
Asset read_character(const Path& path, Warnings& warnings);

/// Fills `Asset::morphs`.
Asset with_morphs_as_poses(Asset asset, const std::string& subject);

/// Whether the extension is that of a format with nodes and skins.
bool is_scene_file(const Path& path);

Asset transformed(Asset asset, const Transform& similarity);

/// Joins the vertices that coincide in the mesh and in every morph target, and have equal weights and colours.
Asset welded(Asset asset);

} // namespace marrow
