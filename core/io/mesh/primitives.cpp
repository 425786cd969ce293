#include "core/io/mesh/primitives.h"

#include <algorithm>
#include <map>
#include <utility>

namespace marrow {
namespace {

std::vector<std::vector<int>> group_faces(const Surface& surface) {
    constexpr std::size_t most_extra_runs = 16;
    const auto key = [&](int face) {
        return std::pair(surface.face_parts.empty() ? 0 : surface.face_parts[face],
                         surface.face_materials.empty() ? 0 : surface.face_materials[face]);
    };
    std::vector<std::vector<int>> runs;
    std::map<std::pair<int, int>, std::vector<int>> groups;
    for (int face = 0; face < surface.face_count(); ++face) {
        if (face == 0 || key(face) != key(face - 1))
            runs.emplace_back();
        runs.back().push_back(face);
        groups[key(face)].push_back(face);
    }
    if (runs.size() > groups.size() + most_extra_runs) {
        runs.clear();
        for (auto& [ignored, faces] : groups)
            runs.push_back(std::move(faces));
    }
    runs.resize(std::max<std::size_t>(runs.size(), 1));
    return runs;
}

class PrimitiveBuilder {
public:
    PrimitiveBuilder(const Mesh& mesh, std::vector<int>& local) : mesh_(mesh), local_(local) {}

    Primitive build(std::span<const int> faces, std::vector<int> vertices, bool triangulated) {
        const Surface& surface = *mesh_.surface;
        int triangles = 0;
        for (const int face : faces) {
            triangles += surface.face_size(face) - 2;
            for (int corner = surface.face_starts[face]; corner < surface.face_starts[face + 1]; ++corner) {
                if (std::exchange(local_[surface.corners[corner]], 0) < 0)
                    vertices.push_back(surface.corners[corner]);
            }
        }
        std::ranges::sort(vertices);
        result_.faces.corners.reserve(std::size_t{3} * triangles);
        for (int i = 0; i < count_of(vertices); ++i)
            local_[vertices[i]] = i;
        result_.corners.assign(vertices.size(), -1);
        next_copy_ = result_.corners;
        result_.originals = count_of(vertices);
        result_.vertices = std::move(vertices);

        std::vector<int> polygon;
        for (const int face : faces) {
            result_.part = surface.face_parts.empty() ? 0 : surface.face_parts[face];
            result_.material = surface.face_materials.empty() ? 0 : surface.face_materials[face];
            polygon.clear();
            for (int corner = surface.face_starts[face]; corner < surface.face_starts[face + 1]; ++corner)
                polygon.push_back(vertex_for(corner));
            if (!triangulated) {
                result_.faces.add_face(polygon);
                continue;
            }
            for (int t = surface.first_triangle(face); t < surface.first_triangle(face + 1); ++t) {
                Triangle triangle = surface.triangle_corners[t];
                for (int& corner : triangle)
                    corner = polygon[corner - surface.face_starts[face]];
                result_.faces.add_face(triangle);
            }
        }
        for (const int vertex : result_.vertices)
            local_[vertex] = -1;
        return std::move(result_);
    }

private:
    bool look_alike(int a, int b) const {
        return (mesh_.surface->uvs.empty() || mesh_.surface->uvs[a] == mesh_.surface->uvs[b]) &&
               std::ranges::all_of(mesh_.surface->more_uvs, [&](const Uvs& uvs) { return uvs[a] == uvs[b]; }) &&
               (mesh_.tangents.empty() || (mesh_.tangents[a] - mesh_.tangents[b]).squaredNorm() < 1e-8F) &&
               (mesh_.normals.empty() || (mesh_.normals[a] - mesh_.normals[b]).squaredNorm() < 1e-8F);
    }

    /// A vertex's first look keeps its number, and each other one gets a copy at the end.
    int vertex_for(int corner) {
        int copy = local_[mesh_.surface->corners[corner]];
        if (result_.corners[copy] < 0)
            result_.corners[copy] = corner;
        for (; !look_alike(result_.corners[copy], corner); copy = next_copy_[copy]) {
            if (next_copy_[copy] < 0) {
                next_copy_[copy] = count_of(result_.vertices);
                next_copy_.push_back(-1);
                result_.vertices.push_back(mesh_.surface->corners[corner]);
                result_.corners.push_back(corner);
            }
        }
        return copy;
    }

    const Mesh& mesh_;
    std::vector<int>& local_; ///< Scratch: each of the mesh's vertices in this primitive, or -1.
    std::vector<int> next_copy_;
    Primitive result_;
};

std::vector<int> unused_vertices(const Mesh& mesh) {
    std::vector<int> unused = all_indices(mesh.vertex_count());
    for (const int vertex : mesh.surface->corners)
        unused[vertex] = -1;
    std::erase(unused, -1);
    return unused;
}

} // namespace

int MeshObject::own_vertex(int vertex) const {
    const auto found = std::ranges::lower_bound(primitive.vertices, vertex);
    return found == primitive.vertices.end() || *found != vertex ? -1
                                                                 : static_cast<int>(found - primitive.vertices.begin());
}

std::vector<MeshObject> split_into_objects(const Mesh& mesh) {
    const Surface& surface = *mesh.surface;
    std::vector<MeshObject> objects(std::max<std::size_t>(1, surface.parts.size()));
    for (int face = 0; face < surface.face_count(); ++face) {
        const int part = surface.face_parts.empty() ? 0 : surface.face_parts[face];
        objects[part].primitive.part = part;
        objects[part].faces.push_back(face);
        for (int corner = surface.face_starts[face]; corner < surface.face_starts[face + 1]; ++corner)
            objects[part].corners.push_back(corner);
    }
    std::erase_if(objects, [](const MeshObject& object) { return object.faces.empty(); });
    for (MeshObject& object : objects) {
        Primitive& own = object.primitive;
        own.vertices = &object == objects.data() ? unused_vertices(mesh) : std::vector<int>();
        for (const int corner : object.corners)
            own.vertices.push_back(surface.corners[corner]);
        std::ranges::sort(own.vertices);
        own.vertices.erase(std::unique(own.vertices.begin(), own.vertices.end()), own.vertices.end());
        own.originals = count_of(own.vertices);
        own.corners.assign(own.vertices.size(), -1);
        for (const int corner : object.corners)
            own.faces.corners.push_back(object.own_vertex(surface.corners[corner]));
        for (const int face : object.faces)
            own.faces.face_starts.push_back(own.faces.face_starts.back() + surface.face_size(face));
    }
    return objects;
}

std::pair<Uvs, std::vector<int>> shared_uvs(const Surface& surface, const MeshObject& object, int set) {
    Uvs places;
    std::vector<int> indices;
    std::vector<int> latest(object.primitive.vertices.size(), -1); // Of each vertex's places, which are chained.
    std::vector<int> earlier;
    for (int corner = 0; corner < count_of(object.corners); ++corner) {
        const Eigen::Vector2f& uv = surface.uv_set(set)[object.corners[corner]];
        int& first = latest[object.primitive.faces.corners[corner]];
        int index = first;
        while (index >= 0 && places[index] != uv)
            index = earlier[index];
        if (index < 0) {
            index = count_of(places);
            earlier.push_back(std::exchange(first, index));
            places.push_back(uv);
        }
        indices.push_back(index);
    }
    return {std::move(places), std::move(indices)};
}

std::vector<Primitive> split_into_primitives(const Mesh& mesh, bool triangulated) {
    std::vector<int> unused = unused_vertices(mesh);
    std::vector<int> scratch(mesh.vertex_count(), -1);
    std::vector<Primitive> primitives;
    for (const std::vector<int>& faces : group_faces(*mesh.surface))
        primitives.push_back(PrimitiveBuilder(mesh, scratch).build(faces, std::exchange(unused, {}), triangulated));
    return primitives;
}

} // namespace marrow
