#include "core/bake/levels.h"

#include "core/bake/reduction.h"
#include "core/bake/rig_subset.h"

namespace marrow {
namespace {

template <class Values>
void append_all(Values& to, const Values& more) {
    to.insert(to.end(), more.begin(), more.end());
}

void append_level(Surface& all, const Surface& level, int first_vertex, const std::string& suffix) {
    const int first_part = count_of(all.parts);
    const int first_corner = count_of(all.corners);
    for (const std::string& name : level.parts.empty() ? std::vector<std::string>{"mesh"} : level.parts)
        all.parts.push_back(name + suffix);
    for (const int part : level.still_parts)
        all.still_parts.push_back(first_part + part);
    for (int face = 0; face < level.face_count(); ++face) {
        all.face_starts.push_back(first_corner + level.face_starts[face + 1]);
        all.face_parts.push_back(first_part + (level.face_parts.empty() ? 0 : level.face_parts[face]));
    }
    for (const int vertex : level.corners)
        all.corners.push_back(first_vertex + vertex);
    append_all(all.face_materials, level.face_materials);
    append_all(all.uvs, level.uvs);
    for (int set = 0; set < count_of(level.more_uvs); ++set)
        append_all(all.more_uvs[set], level.more_uvs[set]);
}

} // namespace

Rig with_levels_of_detail(const Rig& rig, int added_levels, std::vector<int>& counts) {
    Surface surface = without_faces(*rig.mesh.surface);
    surface.parts.clear();
    surface.still_parts.clear();
    std::vector<int> sources;
    std::vector<Vec3f> normals;
    std::vector<Eigen::Vector4f> tangents;
    for (int level = 0; level <= added_levels; ++level) {
        const ReducedRig own = reduce(rig, std::max(1, count_of(rig.mesh.triangles()) >> level), UvSeams::Keep);
        counts.push_back(count_of(own.rig.mesh.triangles()));
        append_level(surface, *own.rig.mesh.surface, count_of(sources), "_LOD" + std::to_string(level));
        append_all(sources, own.sources);
        // Smooth normals of the whole would mix the levels, which lie on one another.
        append_all(normals, corner_normals(own.rig.mesh));
        append_all(tangents, own.rig.mesh.tangents);
    }
    const int parts = count_of(surface.parts) / (added_levels + 1);
    Rig result = on_vertices(rig, std::move(surface), sources);
    if (tangents.size() == normals.size())
        result.mesh.tangents = std::move(tangents);
    result.mesh.normals = std::move(normals);
    MorphTargets morphs = *result.mesh.morphs;
    for (MorphTarget& morph : morphs) {
        const std::vector<int> owners = morph.parts;
        for (int level = 1; level <= added_levels; ++level) {
            for (const int part : owners)
                morph.parts.push_back(level * parts + part);
        }
    }
    result.mesh.morphs = std::make_shared<const MorphTargets>(std::move(morphs));
    return result;
}

} // namespace marrow
