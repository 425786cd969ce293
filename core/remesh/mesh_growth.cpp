#include "core/remesh/mesh_growth.h"

#include <algorithm>
#include <map>

namespace marrow {
namespace {

/// In barycentric coordinates, about the middle of a donor's triangle. Above 0.23 a patch could leave it.
constexpr double donor_reach = 0.2;

MorphTarget with_new_vertices(MorphTarget morph, std::span<const int> sources, int first_new) {
    const int count = count_of(morph.vertices);
    for (int vertex = first_new; vertex < count_of(sources); ++vertex) {
        const auto first = morph.vertices.begin();
        const auto index = std::lower_bound(first, first + count, sources[vertex]) - first;
        if (index == count || morph.vertices[index] != sources[vertex])
            continue;
        morph.vertices.push_back(vertex);
        morph.offsets.push_back(morph.offsets[index]);
        if (!morph.normal_offsets.empty())
            morph.normal_offsets.push_back(morph.normal_offsets[index]);
    }
    return morph;
}

} // namespace

MeshGrowth::MeshGrowth(const Mesh& mesh)
    : input_(mesh), surface_(*mesh.surface), sources_(all_indices(mesh.vertex_count())), normals_(mesh.normals),
      tangents_(mesh.tangents) {
    for (int vertex = 0; vertex < mesh.vertex_count(); ++vertex)
        positions_.emplace_back(mesh.positions.col(vertex));
}

int MeshGrowth::add_vertex(const Vec3& position, int source) {
    positions_.push_back(position);
    sources_.push_back(source);
    if (!surface_.colours.empty())
        surface_.colours.push_back(input_.surface->colours[source]);
    return count_of(sources_) - 1;
}

void MeshGrowth::add_patch(std::span<const Triangle> triangles, std::span<const int> donors) {
    std::map<int, Vec3> normals;
    Vec3 facing = Vec3::Zero();
    Box box;
    for (const Triangle& t : triangles) {
        const Vec3 area = (positions_[t[1]] - positions_[t[0]]).cross(positions_[t[2]] - positions_[t[0]]);
        facing += area;
        for (const int vertex : t) {
            normals.try_emplace(vertex, Vec3::Zero()).first->second += area;
            box.extend(positions_[vertex]);
        }
    }
    const auto unit = [](const Vec3& direction) {
        return direction.norm() > 0 ? direction.normalized() : Vec3(0, 1, 0);
    };
    const Vec3 right = unit(facing).unitOrthogonal();
    const Vec3 up = unit(facing).cross(right);

    for (int i = 0; i < count_of(triangles); ++i) {
        const int first = count_of(surface_.corners);
        surface_.add_face(triangles[i]);
        surface_.triangle_corners.push_back({first, first + 1, first + 2});
        if (!surface_.face_materials.empty())
            surface_.face_materials.push_back(surface_.face_materials[donors[i]]);
        if (!surface_.face_parts.empty())
            surface_.face_parts.push_back(surface_.face_parts[donors[i]]);
        std::array<Vec2, 3> places;
        for (int k = 0; k < 3; ++k) {
            const Vec3 offset = (positions_[triangles[i][k]] - box.center()) / (box.diagonal().norm() / 2);
            places[k] = {offset.dot(right), offset.dot(up)};
            if (!normals_.empty())
                normals_.emplace_back(unit(normals.at(triangles[i][k])).cast<float>());
        }
        add_uvs(surface_.triangle_corners[surface_.first_triangle(donors[i])], places);
        if (!tangents_.empty())
            add_tangents(triangles[i]);
    }
}

/// @param places in the unit disc.
void MeshGrowth::add_uvs(const Triangle& donor_corners, const std::array<Vec2, 3>& places) {
    for (int set = 0; set < surface_.uv_set_count(); ++set) {
        Uvs& uvs = set == 0 ? surface_.uvs : surface_.more_uvs[set - 1];
        if (uvs.empty())
            continue;
        const Vec2 origin = uvs[donor_corners[0]].cast<double>();
        Eigen::Matrix2d sides;
        sides << uvs[donor_corners[1]].cast<double>() - origin, uvs[donor_corners[2]].cast<double>() - origin;
        for (const Vec2& place : places)
            uvs.emplace_back((origin + sides * (Vec2::Constant(1.0 / 3) + donor_reach * place)).cast<float>());
    }
}

/// For the last face: the direction in which u grows (Lengyel 2001).
void MeshGrowth::add_tangents(const Triangle& triangle) {
    const int first = count_of(surface_.corners) - 3;
    const Vec3f a = (positions_[triangle[1]] - positions_[triangle[0]]).cast<float>();
    const Vec3f b = (positions_[triangle[2]] - positions_[triangle[0]]).cast<float>();
    Vec3f along_u = a;
    float sign = 1;
    if (!surface_.uvs.empty()) {
        const Eigen::Vector2f s = surface_.uvs[first + 1] - surface_.uvs[first];
        const Eigen::Vector2f t = surface_.uvs[first + 2] - surface_.uvs[first];
        sign = s.x() * t.y() < s.y() * t.x() ? -1 : 1;
        along_u = sign * (t.y() * a - s.y() * b);
    }
    for (int corner = first; corner < first + 3; ++corner) {
        const Vec3f normal = normals_.empty() ? a.cross(b).normalized() : normals_[corner];
        Vec3f tangent = normal.cross(along_u.normalized()).cross(normal).normalized();
        if (!tangent.isUnitary())
            tangent = normal.isUnitary() ? normal.unitOrthogonal() : Vec3f(1, 0, 0);
        tangents_.emplace_back(tangent.x(), tangent.y(), tangent.z(), sign);
    }
}

Mesh MeshGrowth::finished() const {
    auto surface = std::make_shared<Surface>(surface_);
    surface->triangles = surface->triangle_corners;
    for (Triangle& triangle : surface->triangles) {
        for (int& index : triangle)
            index = surface->corners[index];
    }
    Points positions(3, count_of(positions_));
    for (int vertex = 0; vertex < count_of(positions_); ++vertex)
        positions.col(vertex) = positions_[vertex];
    auto morphs = std::make_shared<MorphTargets>();
    for (const MorphTarget& morph : *input_.morphs)
        morphs->push_back(with_new_vertices(morph, sources_, input_.vertex_count()));
    return {std::move(positions), std::move(surface), normals_, tangents_, std::move(morphs)};
}

} // namespace marrow
