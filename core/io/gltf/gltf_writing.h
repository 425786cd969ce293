#pragma once

#include "core/io/gltf/gltf_accessors.h"
#include "core/rig/rig.h"

namespace marrow {

/// The file's node for each bone and each object; -1 for an object with no faces.
struct GltfNodes {
    std::vector<int> of_bones;
    std::vector<int> of_parts;
    double bone_unit = 1; ///< In metres. The armature's node has it for its scale.
};

inline bool is_morph_of(const MorphTarget& morph, int part) {
    return morph.parts.empty() || std::ranges::count(morph.parts, part) > 0;
}

/// A mesh and a node at the top of the scene for each object that has faces. Sets `nodes.of_parts`.
void append_meshes(Glb& glb, const Rig& rig, GltfNodes& nodes);

void append_clip(Glb& glb, const Skeleton& skeleton, const MorphTargets& morphs, const Clip& clip,
                 const GltfNodes& nodes);

/// Each image is stored once. @pre the maps are packed.
void append_materials(Glb& glb, std::span<const Material> materials, int uv_sets);

/// Returns its index.
std::size_t append_image(Glb& glb, const Texture& texture);

} // namespace marrow
