#include "core/mesh/pieces.h"

#include "core/base/disjoint_sets.h"
#include "core/mesh/objects.h"
#include "core/mesh/weld.h"

#include <algorithm>
#include <map>

namespace marrow {
namespace {

int label_of_face(const std::vector<int>& labels, int face) {
    return labels.empty() ? 0 : labels[face];
}

/// Joins the vertices of each face, and the copies at a seam that have the same label.
DisjointSets joined_by_edges(const Mesh& mesh, std::span<const int> labels) {
    DisjointSets sets(mesh.vertex_count());
    for (const auto& [a, b, c] : mesh.triangles()) {
        for (const auto& [from, to] : {std::pair{a, b}, {b, c}, {c, a}}) {
            if (labels[from] == labels[to])
                sets.join(from, to);
        }
    }
    const Welding welding = weld(std::array{&mesh.positions});
    for (int vertex = 0; vertex < mesh.vertex_count(); ++vertex) {
        if (const int first = welding.sources[welding.of_vertex[vertex]]; labels[first] == labels[vertex])
            sets.join(first, vertex);
    }
    return sets;
}

} // namespace

std::vector<PiecedObject> objects_of(const Mesh& mesh) {
    const Surface& surface = *mesh.surface;
    if (mesh.triangles().empty())
        return {{"mesh", all_indices(mesh.vertex_count()), {all_indices(mesh.vertex_count())}}};
    std::vector<PiecedObject> objects;
    std::map<std::string, int> by_name;
    std::vector<int> of_part;
    for (const std::string& part : surface.parts.empty() ? std::vector<std::string>(1) : surface.parts) {
        const auto [entry, is_new] = by_name.try_emplace(part.empty() ? "mesh" : part, count_of(objects));
        if (is_new)
            objects.push_back({entry->first});
        of_part.push_back(entry->second);
    }
    std::vector<int> owners(mesh.vertex_count(), -1);
    for (int face = 0; face < surface.face_count(); ++face) {
        for (int corner = surface.face_starts[face]; corner < surface.face_starts[face + 1]; ++corner)
            owners[surface.corners[corner]] = of_part[label_of_face(surface.face_parts, face)];
    }
    DisjointSets sets = joined_by_edges(mesh, owners);
    std::vector<int> piece_of(mesh.vertex_count());
    for (int vertex = 0; vertex < mesh.vertex_count(); ++vertex) {
        if (owners[vertex] < 0)
            continue;
        PiecedObject& object = objects[owners[vertex]];
        if (sets.find(vertex) == vertex) {
            piece_of[vertex] = count_of(object.pieces);
            object.pieces.emplace_back();
        }
        object.vertices.push_back(vertex);
        object.pieces[piece_of[sets.find(vertex)]].push_back(vertex);
    }
    std::erase_if(objects, [](const PiecedObject& object) { return object.vertices.empty(); });
    for (PiecedObject& object : objects)
        std::ranges::stable_sort(object.pieces, std::greater<>(), &std::vector<int>::size);
    return objects;
}

std::vector<int> layers_of(const Mesh& mesh) {
    std::vector<int> all_alike(mesh.vertex_count());
    if (mesh.triangles().empty())
        return all_alike;
    const Surface& surface = *mesh.surface;
    DisjointSets sets = joined_by_edges(mesh, all_alike);
    std::map<std::pair<int, int>, int> first_vertices;
    for (int face = 0; face < surface.face_count(); ++face) {
        const int vertex = surface.corners[surface.face_starts[face]];
        const std::pair key(label_of_face(surface.face_parts, face), label_of_face(surface.face_materials, face));
        sets.join(vertex, first_vertices.try_emplace(key, vertex).first->second);
    }
    return sets.labels();
}

std::vector<Triangle> triangles_without(const Mesh& mesh, std::span<const int> vertices) {
    std::vector<bool> is_out(mesh.vertex_count());
    for (const int vertex : vertices)
        is_out[vertex] = true;
    std::vector<Triangle> triangles = moving_triangles(mesh);
    std::erase_if(triangles, [&](const Triangle& own) { return is_out[own[0]] || is_out[own[1]] || is_out[own[2]]; });
    return triangles;
}

} // namespace marrow
