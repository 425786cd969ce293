#pragma once

#include "core/io/assimp/fbx_objects.h"
#include "core/io/mesh/mesh_builder.h"

namespace marrow {

/// An FBX geometry on its own vertices.
struct FbxPolygons {
    MeshBuilder mesh;                     ///< Its `face_materials` count the materials of the model that shows it.
    std::vector<std::vector<int>> copies; ///< The vertices of each control point: several where its colours differ.
};

/// Decodes the polygons and their layers through Assimp. @param material_count of that model.
/// @throws InputError
FbxPolygons decode_polygons(const FbxObjects& file, const FbxObject& geometry, int material_count);

} // namespace marrow
