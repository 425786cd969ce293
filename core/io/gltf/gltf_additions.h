#pragma once

#include "core/io/gltf/glb.h"
#include "core/io/mesh/primitives.h"
#include "core/rig/rig.h"

namespace marrow {

/// The parts of a glTF file that Assimp's exporter cannot write, or not whole.

constexpr int gltf_weights_per_set = 4;

/// The file's node for each bone and each object; -1 for an object with no faces.
struct GltfNodes {
    std::vector<int> of_bones;
    std::vector<int> of_parts;
    double bone_unit = 1; ///< In metres. The armature's node has it for its scale.
};

/// Tangents, weights beyond the fourth, morph targets, and which material each primitive has.
void append_vertex_data(Glb& glb, const Rig& rig, std::span<const Primitive> primitives, const GltfNodes& nodes);

void append_clip(Glb& glb, const Skeleton& skeleton, const MorphTargets& morphs, const Clip& clip,
                 const GltfNodes& nodes);

/// Replaces the file's materials. Each image is stored once. @pre the maps are packed.
void append_materials(Glb& glb, std::span<const Material> materials, int uv_sets);

/// Returns its index.
std::size_t append_image(Glb& glb, const Texture& texture);

/// Adds the bytes to the buffer, and returns their view.
std::size_t append_view(Glb& glb, std::string_view bytes);

} // namespace marrow
