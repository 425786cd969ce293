#include "core/io/mesh/mesh_builder.h"

#include "core/base/error.h"
#include "core/base/limits.h"
#include "core/io/text.h"

#include <algorithm>
#include <cmath>

namespace marrow {

void MeshBuilder::spread_to_corners(std::span<const Eigen::Vector2f> uvs, std::span<const Vec3f> vertex_normals) {
    for (const int vertex : surface.corners) {
        if (vertex < count_of(uvs))
            surface.uvs.push_back(uvs[vertex]);
        if (vertex < count_of(vertex_normals))
            normals.push_back(vertex_normals[vertex]);
    }
}

Mesh MeshBuilder::finish(const std::string& subject) {
    if (positions.empty())
        throw InputError(subject, "has no vertices", "Check that the file holds a mesh, and export it again.");
    require_at_most(positions.size(), max_vertices, "vertices", subject);
    require_at_most(surface.corners.size(), max_corners, "face corners", subject);
    const auto unusable =
        std::ranges::find_if(positions, [](const Vec3& p) { return !p.allFinite() || p.cwiseAbs().maxCoeff() > 1e30; });
    if (unusable != positions.end())
        throw InputError(subject, "vertex " + std::to_string(unusable - positions.begin()) + " is not a finite number",
                         "Mend or delete that vertex, and export the file again.");
    const auto fill_out = [](auto& list, std::size_t size, const auto& value) {
        if (!list.empty())
            list.resize(size, value);
        for (auto& entry : list)
            entry = entry.allFinite() ? entry : value;
    };
    fill_out(surface.uvs, surface.corners.size(), Eigen::Vector2f(0, 0));
    for (Uvs& set : surface.more_uvs) {
        set.resize(surface.corners.size(), {0, 0});
        fill_out(set, surface.corners.size(), Eigen::Vector2f(0, 0));
    }
    fill_out(tangents, surface.corners.size(), Eigen::Vector4f(0, 0, 0, 1));
    for (const MorphTarget& morph : morphs) {
        const auto is_finite = [](const Vec3f& offset) { return offset.allFinite(); };
        if (!std::ranges::all_of(morph.offsets, is_finite) || !std::ranges::all_of(morph.normal_offsets, is_finite) ||
            !std::isfinite(morph.weight))
            throw InputError(subject, "the morph target " + quote(morph.name) + " has coordinates that are not numbers",
                             "Export the file again.");
    }
    fill_out(surface.colours, positions.size(), Colour(1, 1, 1, 1));
    fill_out(normals, surface.corners.size(), Vec3f(0, 0, 0));
    Mesh mesh = make_mesh(Points::Map(positions[0].data(), 3, count_of(positions)), std::move(surface));

    const auto is_missing = [](const Vec3f& normal) { return normal.isZero(0); };
    if (std::ranges::any_of(normals, is_missing)) {
        const std::vector<Vec3f> smooth = corner_normals(mesh);
        for (std::size_t corner = 0; corner < normals.size(); ++corner)
            normals[corner] = is_missing(normals[corner]) ? smooth[corner] : normals[corner];
    }
    mesh.normals = std::move(normals);
    mesh.tangents = std::move(tangents);
    mesh.morphs = std::make_shared<const MorphTargets>(std::move(morphs));
    return mesh;
}

Colour linear_colour(const Colour& encoded) {
    Colour colour = encoded.cwiseMax(0).cwiseMin(1);
    for (float& c : colour.head<3>())
        c = c <= 0.04045F ? c / 12.92F : std::pow((c + 0.055F) / 1.055F, 2.4F);
    return colour.cwiseMin(1);
}

Colour encoded_colour(const Colour& linear) {
    Colour colour = linear.cwiseMax(0).cwiseMin(1);
    for (float& c : colour.head<3>())
        c = c <= 0.0031308F ? c * 12.92F : 1.055F * std::pow(c, 1 / 2.4F) - 0.055F;
    return colour;
}

} // namespace marrow
