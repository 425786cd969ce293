#include "core/mesh/mesh.h"

#include "core/base/rotation.h"
#include "core/mesh/triangulate.h"
#include "core/mesh/vertex_rotations.h"
#include "core/mesh/weld.h"

#include <functional>

namespace marrow {
namespace {

Vec3 area_vector(const Points& positions, const Triangle& t) {
    return (positions.col(t[1]) - positions.col(t[0])).cross(positions.col(t[2]) - positions.col(t[0])) / 2;
}

/// @param scale of the morph targets' offsets.
void turn_attributes(Mesh& mesh, const std::function<Eigen::Matrix3f(int vertex)>& turn_at, double scale) {
    const std::vector<int>& corners = mesh.surface->corners;
    for (int corner = 0; corner < count_of(mesh.normals); ++corner)
        mesh.normals[corner] = turn_at(corners[corner]) * mesh.normals[corner];
    for (int corner = 0; corner < count_of(mesh.tangents); ++corner)
        mesh.tangents[corner].head<3>() = turn_at(corners[corner]) * mesh.tangents[corner].head<3>();
    auto morphs = std::make_shared<MorphTargets>(*mesh.morphs);
    for (MorphTarget& morph : *morphs) {
        for (int i = 0; i < count_of(morph.vertices); ++i) {
            const Eigen::Matrix3f turn = turn_at(morph.vertices[i]);
            morph.offsets[i] = static_cast<float>(scale) * (turn * morph.offsets[i]);
            if (!morph.normal_offsets.empty())
                morph.normal_offsets[i] = turn * morph.normal_offsets[i];
        }
    }
    mesh.morphs = std::move(morphs);
}

} // namespace

void Surface::add_face(std::span<const int> vertices) {
    corners.insert(corners.end(), vertices.begin(), vertices.end());
    face_starts.push_back(count_of(corners));
}

Mesh make_mesh(Points positions, Surface surface) {
    triangulate(positions, surface);
    return {std::move(positions), std::make_shared<Surface>(std::move(surface))};
}

Mesh make_mesh(Points positions, std::span<const Triangle> triangles) {
    Surface surface;
    for (const Triangle& triangle : triangles)
        surface.add_face(triangle);
    return make_mesh(std::move(positions), std::move(surface));
}

Mesh reposed(const Mesh& mesh, Points positions) {
    Mesh result{std::move(positions), mesh.surface, mesh.normals, mesh.tangents, mesh.morphs};
    if ((mesh.normals.empty() && mesh.tangents.empty() && mesh.morphs->empty()) || result.positions == mesh.positions)
        return result;
    const auto rotations = vertex_rotations(mesh.positions, result.positions, mesh.triangles());
    const auto spread = [](const Points& points, std::span<const Triangle> faces) {
        return faces.empty() ? 1 : std::sqrt(vertex_areas(points, faces).sum());
    };
    turn_attributes(
        result, [&](int vertex) { return rotations[vertex].cast<float>(); },
        spread(result.positions, mesh.triangles()) / spread(mesh.positions, mesh.triangles()));
    return result;
}

Mesh transformed(Mesh mesh, const Transform& similarity) {
    const Eigen::Matrix3f turn = similarity.linear().colwise().normalized().cast<float>();
    mesh.positions = similarity * mesh.positions;
    turn_attributes(
        mesh, [&](int) { return turn; }, similarity.linear().col(0).norm());
    return mesh;
}

Points area_vectors(const Points& positions, std::span<const Triangle> triangles) {
    Points vectors = Points::Zero(3, positions.cols());
    for (const Triangle& triangle : triangles) {
        const Vec3 share = area_vector(positions, triangle) / 3;
        for (const int vertex : triangle)
            vectors.col(vertex) += share;
    }
    return vectors;
}

Eigen::VectorXd vertex_areas(const Points& positions, std::span<const Triangle> triangles) {
    Eigen::VectorXd areas = Eigen::VectorXd::Zero(positions.cols());
    for (const Triangle& triangle : triangles) {
        const double share = area_vector(positions, triangle).norm() / 3;
        for (const int vertex : triangle)
            areas[vertex] += share;
    }
    if (!(areas.sum() > 0))
        areas.setOnes();
    return areas;
}

std::vector<Vec3f> corner_normals(const Mesh& mesh) {
    const auto unit = [](const Vec3& v) -> Vec3f {
        return v.norm() > 0 ? Vec3f(v.normalized().cast<float>()) : Vec3f::UnitY();
    };
    std::vector<Vec3f> normals;
    normals.reserve(mesh.surface->corners.size());
    if (!mesh.normals.empty()) {
        for (const Vec3f& normal : mesh.normals)
            normals.push_back(unit(normal.cast<double>()));
        return normals;
    }
    const Welding welding = weld(std::array{&mesh.positions});
    const Points vectors = area_vectors(gather(mesh.positions, welding.sources), welding.apply(mesh.triangles()));
    for (const int vertex : mesh.surface->corners)
        normals.push_back(unit(vectors.col(welding.of_vertex[vertex])));
    return normals;
}

} // namespace marrow
