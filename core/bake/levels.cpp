#include "core/bake/levels.h"

#include "core/bake/rig_subset.h"

#include <set>

namespace marrow {
namespace {

constexpr std::string_view level_mark = "_LOD";

/// An object's name without its level, and that level; or -1 if it has none.
std::pair<std::string, int> split_level(const std::string& name) {
    const std::size_t mark = name.rfind(level_mark);
    if (mark == std::string::npos || mark + level_mark.size() + 1 != name.size() || name.back() < '0' ||
        name.back() > '9')
        return {name, -1};
    return {name.substr(0, mark), name.back() - '0'};
}

/// For each object, whether it is a coarser level of another.
std::vector<bool> coarser_parts(const Surface& surface) {
    std::set<std::pair<std::string, int>> names;
    for (const std::string& name : surface.parts)
        names.insert(split_level(name));
    std::vector<bool> is_coarser;
    for (const std::string& name : surface.parts) {
        const auto [stem, level] = split_level(name);
        is_coarser.push_back(level > 0 && names.contains({stem, 0}));
    }
    return is_coarser;
}

template <class Values>
void append_all(Values& to, const Values& more) {
    to.insert(to.end(), more.begin(), more.end());
}

void append_level(Surface& all, const Surface& level, int first_vertex, const std::string& suffix) {
    const int first_part = count_of(all.parts);
    const int first_corner = count_of(all.corners);
    for (const std::string& name : level.parts.empty() ? std::vector<std::string>{"mesh"} : level.parts)
        all.parts.push_back((split_level(name).second == 0 ? split_level(name).first : name) + suffix);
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

Rig with_levels_of_detail(const Rig& rig, std::span<const ReducedRig> levels) {
    Surface surface = without_faces(*rig.mesh.surface);
    surface.parts.clear();
    surface.still_parts.clear();
    std::vector<int> sources;
    std::vector<Vec3f> normals;
    std::vector<Eigen::Vector4f> tangents;
    for (int level = 0; level < count_of(levels); ++level) {
        const ReducedRig& own = levels[level];
        append_level(surface, *own.rig.mesh.surface, count_of(sources),
                     std::string(level_mark) + std::to_string(level));
        append_all(sources, own.sources);
        // Smooth normals of the whole would mix the levels, which lie on one another.
        append_all(normals, corner_normals(own.rig.mesh));
        append_all(tangents, own.rig.mesh.tangents);
    }
    const int parts = count_of(surface.parts) / count_of(levels);
    Rig result = on_vertices(rig, std::move(surface), sources);
    if (tangents.size() == normals.size())
        result.mesh.tangents = std::move(tangents);
    result.mesh.normals = std::move(normals);
    MorphTargets morphs = *result.mesh.morphs;
    for (MorphTarget& morph : morphs) {
        const std::vector<int> owners = morph.parts;
        for (int level = 1; level < count_of(levels); ++level) {
            for (const int part : owners)
                morph.parts.push_back(level * parts + part);
        }
    }
    result.mesh.morphs = std::make_shared<const MorphTargets>(std::move(morphs));
    return result;
}

bool has_coarser_levels(const Surface& surface) {
    const std::vector<bool> is_coarser = coarser_parts(surface);
    return std::ranges::any_of(surface.face_parts, [&](int part) { return is_coarser[part]; });
}

ReducedRig finest_level(const Rig& rig) {
    const Surface& all = *rig.mesh.surface;
    if (!has_coarser_levels(all))
        return {rig, all_indices(rig.mesh.vertex_count())};
    const std::vector<bool> is_coarser = coarser_parts(all);
    VertexSubset subset(rig.mesh.vertex_count());
    Surface surface = without_faces(all);
    std::vector<int> kept_corners;
    for (int face = 0; face < all.face_count(); ++face) {
        if (is_coarser[all.face_parts[face]])
            continue;
        std::vector<int> vertices;
        for (int corner = all.face_starts[face]; corner < all.face_starts[face + 1]; ++corner) {
            kept_corners.push_back(corner);
            vertices.push_back(subset.take(all.corners[corner]));
        }
        add_face_like(surface, vertices, all, face, std::span(kept_corners).last(vertices.size()));
    }
    ReducedRig finest{on_vertices(rig, std::move(surface), subset.sources()), subset.sources()};
    for (const int corner : kept_corners) {
        if (!rig.mesh.normals.empty())
            finest.rig.mesh.normals.push_back(rig.mesh.normals[corner]);
        if (!rig.mesh.tangents.empty())
            finest.rig.mesh.tangents.push_back(rig.mesh.tangents[corner]);
    }
    return finest;
}

} // namespace marrow
