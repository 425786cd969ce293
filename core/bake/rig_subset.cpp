#include "core/bake/rig_subset.h"

namespace marrow {
namespace {

MorphTarget morph_on(const MorphTarget& morph, std::span<const int> sources) {
    MorphTarget kept{.name = morph.name, .parts = morph.parts, .weight = morph.weight};
    for (int vertex = 0; vertex < count_of(sources); ++vertex) {
        const auto found = std::ranges::lower_bound(morph.vertices, sources[vertex]);
        if (found == morph.vertices.end() || *found != sources[vertex])
            continue;
        kept.vertices.push_back(vertex);
        kept.offsets.push_back(morph.offsets[found - morph.vertices.begin()]);
        if (!morph.normal_offsets.empty())
            kept.normal_offsets.push_back(morph.normal_offsets[found - morph.vertices.begin()]);
    }
    return kept;
}

} // namespace

int VertexSubset::take(int vertex) {
    if (numbers_[vertex] < 0) {
        numbers_[vertex] = count_of(sources_);
        sources_.push_back(vertex);
    }
    return numbers_[vertex];
}

Rig on_vertices(const Rig& rig, Surface surface, std::span<const int> sources) {
    if (const std::vector<Colour>& colours = rig.mesh.surface->colours; !colours.empty()) {
        for (const int source : sources)
            surface.colours.push_back(colours[source]);
    }
    auto morphs = std::make_shared<MorphTargets>();
    for (const MorphTarget& morph : *rig.mesh.morphs)
        morphs->push_back(morph_on(morph, sources));
    Rig result = rig;
    result.mesh = make_mesh(gather(rig.mesh.positions, sources), std::move(surface));
    result.mesh.morphs = std::move(morphs);
    if (!rig.skeleton.empty())
        result.weights = rig.weights.gathered(sources);
    if (rig.swing_twist)
        result.swing_twist = std::make_shared<const SwingTwistWeights>(
            SwingTwistWeights{rig.swing_twist->swing.gathered(sources), rig.swing_twist->twist.gathered(sources)});
    // These name vertices, and have done their work on the weights.
    result.painted.clear();
    result.object_rules.clear();
    return result;
}

Surface without_faces(const Surface& like) {
    Surface surface;
    surface.materials = like.materials;
    surface.parts = like.parts;
    surface.still_parts = like.still_parts;
    surface.uv_names = like.uv_names;
    surface.metadata = like.metadata;
    surface.more_uvs.resize(like.more_uvs.size());
    return surface;
}

void add_face_like(Surface& surface, std::span<const int> vertices, const Surface& from, int face,
                   std::span<const int> corners) {
    surface.add_face(vertices);
    if (!from.face_parts.empty())
        surface.face_parts.push_back(from.face_parts[face]);
    if (!from.face_materials.empty())
        surface.face_materials.push_back(from.face_materials[face]);
    for (int set = 0; set < from.uv_set_count(); ++set) {
        for (const int corner : corners)
            (set == 0 ? surface.uvs : surface.more_uvs[set - 1]).push_back(from.uv_set(set)[corner]);
    }
}

} // namespace marrow
