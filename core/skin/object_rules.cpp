#include "core/skin/object_rules.h"

#include "core/skin/beneath.h"

#include <algorithm>

namespace marrow {

std::span<const int> vertices_of(std::span<const PiecedObject> objects, const ObjectRule& rule) {
    const auto object = std::ranges::find(objects, rule.object, &PiecedObject::name);
    if (object == objects.end())
        return {};
    if (rule.piece_vertex < 0)
        return object->vertices;
    const auto piece = std::ranges::find_if(object->pieces, [&](const std::vector<int>& vertices) {
        return std::ranges::binary_search(vertices, rule.piece_vertex);
    });
    return piece == object->pieces.end() ? std::span<const int>() : std::span<const int>(*piece);
}

std::vector<int> vertices_of(const Mesh& mesh, std::span<const ObjectRule> rules) {
    const std::vector<PiecedObject> objects = rules.empty() ? std::vector<PiecedObject>() : objects_of(mesh);
    std::vector<int> all;
    for (const ObjectRule& rule : rules)
        std::ranges::copy(vertices_of(objects, rule), std::back_inserter(all));
    return all;
}

void erase_rules_within(std::vector<ObjectRule>& rules, const ObjectRule& about) {
    std::erase_if(rules, [&](const ObjectRule& rule) {
        return rule.object == about.object && (about.piece_vertex < 0 || rule.piece_vertex == about.piece_vertex);
    });
}

void apply_object_rules(Rig& rig) {
    if (rig.object_rules.empty())
        return;
    const std::vector<PiecedObject> objects = objects_of(rig.mesh);
    std::vector<const ObjectRule*> ruling(rig.mesh.vertex_count()); // A piece's rule comes after its object's.
    for (const ObjectRule& rule : rig.object_rules) {
        for (const int vertex : rule.use == ObjectUse::Ignored ? std::span<const int>() : vertices_of(objects, rule))
            ruling[vertex] = &rule;
    }
    const auto is_painted = [&](int vertex) { return !rig.painted.empty() && rig.painted[vertex]; };
    std::vector<int> attached;
    std::vector<int> following;
    for (int vertex = 0; vertex < rig.mesh.vertex_count(); ++vertex) {
        if (ruling[vertex] != nullptr)
            (ruling[vertex]->use == ObjectUse::Attached ? attached : following).push_back(vertex);
    }
    for (const int vertex : attached) {
        if (!is_painted(vertex))
            rig.weights.set_rigid(vertex, find_bone_id(rig.skeleton, ruling[vertex]->bone_id));
    }
    const SkinWeights beneath = following.empty() ? SkinWeights() : weights_from_beneath(rig, following, attached);
    for (int i = 0; i < count_of(following); ++i) {
        if (!is_painted(following[i]))
            rig.weights.copy(following[i], beneath, i);
    }
    rig.swing_twist.reset();
}

} // namespace marrow
