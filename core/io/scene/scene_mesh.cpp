#include "core/io/scene/scene_mesh.h"

#include "core/base/limits.h"
#include "core/io/mesh/plain_material.h"
#include "core/io/text.h"

#include <algorithm>
#include <map>

namespace marrow {
namespace {

/// Appends `values` to an attribute that earlier pieces may have lacked.
template <class Value, class Change>
void append_attribute(std::vector<Value>& all, std::size_t first, const Value& filler, const std::vector<Value>& values,
                      const Change& change) {
    if (values.empty())
        return;
    all.resize(first, filler);
    for (int i = 0; i < count_of(values); ++i)
        all.push_back(change(i));
}

void append_faces(const MeshBuilder& piece, const Transform& to_bind, int part, MeshBuilder& whole) {
    const Surface& own = piece.surface;
    Surface& surface = whole.surface;
    const Eigen::Matrix3f linear = to_bind.linear().cast<float>();
    const Eigen::Matrix3f normal_map = to_bind.linear().inverse().transpose().cast<float>();
    const bool is_mirrored = linear.determinant() < 0;
    const std::size_t first = surface.corners.size();
    std::vector<int> order = all_indices(count_of(own.corners));
    for (int face = 0; face < own.face_count(); ++face) {
        if (is_mirrored)
            std::reverse(order.begin() + own.face_starts[face], order.begin() + own.face_starts[face + 1]);
        surface.face_starts.push_back(static_cast<int>(first) + own.face_starts[face + 1]);
        surface.face_parts.push_back(part);
        surface.face_materials.push_back(own.face_materials[face]);
    }
    for (const int corner : order)
        surface.corners.push_back(own.corners[corner] + count_of(whole.positions));
    surface.more_uvs.resize(std::max(surface.more_uvs.size(), own.more_uvs.size()));
    for (int set = 0; set < own.uv_set_count(); ++set)
        append_attribute(set == 0 ? surface.uvs : surface.more_uvs[set - 1], first, {0, 0}, own.uv_set(set),
                         [&](int i) { return own.uv_set(set)[order[i]]; });
    for (std::size_t set = surface.uv_names.size(); set < own.uv_names.size(); ++set)
        surface.uv_names.push_back(valid_utf8(own.uv_names[set]));
    append_attribute(whole.normals, first, {0, 0, 0}, piece.normals,
                     [&](int i) { return (normal_map * piece.normals[order[i]]).normalized(); });
    append_attribute(whole.tangents, first, {0, 0, 0, 1}, piece.tangents, [&](int i) {
        Eigen::Vector4f tangent = piece.tangents[order[i]];
        tangent.head<3>() = (linear * tangent.head<3>()).normalized();
        tangent.w() = (tangent.w() < 0) != is_mirrored ? -1 : 1;
        return tangent;
    });
}

void append_morph(const MorphTarget& own, const Transform& to_bind, int part, int first_vertex, MorphTarget& morph) {
    const Eigen::Matrix3f linear = to_bind.linear().cast<float>();
    const Eigen::Matrix3f normal_map = linear.inverse().transpose() * std::cbrt(std::abs(linear.determinant()));
    morph.name = own.name;
    if (morph.parts.empty() || morph.parts.back() != part)
        morph.parts.push_back(part);
    append_attribute(morph.normal_offsets, morph.vertices.size(), {0, 0, 0}, own.normal_offsets,
                     [&](int i) -> Vec3f { return normal_map * own.normal_offsets[i]; });
    for (int i = 0; i < count_of(own.vertices); ++i) {
        morph.vertices.push_back(first_vertex + own.vertices[i]);
        morph.offsets.emplace_back(linear * own.offsets[i]);
    }
    morph.normal_offsets.resize(morph.normal_offsets.empty() ? 0 : morph.vertices.size(), Vec3f::Zero());
}

} // namespace

Mesh join_pieces(Scene& scene, const SceneBones& bones, std::span<const int> morph_of_channel,
                 const std::string& subject) {
    MeshBuilder whole;
    Surface& surface = whole.surface;
    surface.metadata = scene.metadata;
    for (int index = 0; index < count_of(scene.pieces); ++index) {
        ScenePiece& piece = scene.pieces[index];
        if (index == 0 || piece.node != scene.pieces[index - 1].node) {
            if (!bones.skeleton().empty() && piece.joints.empty() && bones.carrier_of(index) < 0)
                surface.still_parts.push_back(count_of(surface.parts));
            surface.parts.push_back(valid_utf8(scene.nodes[piece.node].name));
        }
        const int part = count_of(surface.parts) - 1;
        const Transform& to_bind = bones.to_bind(index);
        append_faces(piece.mesh, to_bind, part, whole);
        for (int i = 0; i < count_of(piece.morph_channels); ++i) {
            const int channel = piece.morph_channels[i];
            whole.morphs.resize(std::max(count_of(whole.morphs), morph_of_channel[channel] + 1));
            MorphTarget& morph = whole.morphs[morph_of_channel[channel]];
            append_morph(piece.mesh.morphs[i], to_bind, part, count_of(whole.positions), morph);
            morph.weight = scene.resting.morph_weights[channel];
        }
        const std::vector<Colour>& colours = piece.mesh.surface.colours;
        append_attribute(surface.colours, whole.positions.size(), {1, 1, 1, 1}, colours,
                         [&](int i) -> Colour { return colours[i].cwiseMax(0).cwiseMin(1); });
        for (const Vec3& position : piece.mesh.positions)
            whole.positions.emplace_back(to_bind * position);
        piece.mesh = {
            .positions = std::move(piece.mesh.positions), .normals = {}, .surface = {}, .tangents = {}, .morphs = {}};
    }
    std::map<int, int> used;
    for (int& material : surface.face_materials) {
        const auto [entry, is_new] = used.try_emplace(material, count_of(used));
        if (is_new)
            surface.materials.push_back(material >= 0 && material < count_of(scene.materials)
                                            ? scene.materials[material]
                                            : plain_material(surface));
        material = entry->second;
    }
    return whole.finish(subject);
}

SkinWeights join_weights(const Scene& scene, const SceneBones& bones, const std::string& subject, Warnings& warnings) {
    std::vector<std::vector<Influence>> lists;
    int most = 1;
    for (int index = 0; index < count_of(scene.pieces); ++index) {
        const std::size_t first = lists.size();
        lists.resize(first + scene.pieces[index].mesh.positions.size());
        for (const auto& [vertex, influence] : scene.pieces[index].weights) {
            std::vector<Influence>& list = lists[first + vertex];
            const int bone = bones.bone_of(index, influence.bone);
            if (const auto same = std::ranges::find(list, bone, &Influence::bone); same != list.end())
                same->weight += influence.weight;
            else
                list.push_back({bone, influence.weight});
            most = std::max(most, count_of(list));
        }
        for (std::vector<Influence>& list : std::span(lists).subspan(first)) {
            if (list.empty())
                list.push_back({std::max(0, bones.carrier_of(index)), 1});
        }
    }
    if (most > max_influences)
        warnings.push_back(subject + ": some vertices have " + std::to_string(most) +
                           " weights, of which the heaviest " + std::to_string(max_influences) + " are kept.");
    SkinWeights weights(count_of(lists), std::clamp(most, 4, max_influences));
    for (int vertex = 0; vertex < count_of(lists); ++vertex)
        weights.set(vertex, lists[vertex]);
    return weights;
}

} // namespace marrow
