#include "core/bake/tangents.h"

#include "core/mesh/weld.h"

namespace marrow {
namespace {

Vec3f flattened_on(const Vec3f& normal, const Vec3f& vector) {
    return (vector - normal.dot(vector) * normal).normalized();
}

} // namespace

Vec3 area_vector(const Points& positions, const Triangle& triangle) {
    const Vec3 first = positions.col(triangle[0]);
    return (positions.col(triangle[1]) - first).cross(positions.col(triangle[2]) - first) / 2;
}

std::vector<Eigen::Vector4f> corner_tangents(const Points& positions, const Surface& surface, const Uvs& uvs,
                                             std::span<const Vec3f> normals) {
    // Each triangle's direction of u, weighted by the corner's angle, both as seen along the corner's normal.
    std::vector<Eigen::Vector4f> own(surface.corners.size(), Eigen::Vector4f::UnitW());
    for (const Triangle& corners : surface.triangle_corners) {
        const auto edge = [&](int from, int to) -> Vec3f {
            return (positions.col(surface.corners[corners[to % 3]]) - positions.col(surface.corners[corners[from]]))
                .cast<float>();
        };
        const Eigen::Vector2f first = uvs[corners[1]] - uvs[corners[0]];
        const Eigen::Vector2f second = uvs[corners[2]] - uvs[corners[0]];
        const float sign = first.x() * second.y() < first.y() * second.x() ? -1 : 1;
        const Vec3f along_u = sign * (second.y() * edge(0, 1) - first.y() * edge(0, 2));
        for (int i = 0; i < 3; ++i) {
            const Vec3f& normal = normals[corners[i]];
            const float cosine = flattened_on(normal, edge(i, i + 1)).dot(flattened_on(normal, edge(i, i + 2)));
            own[corners[i]].head<3>() += std::acos(std::clamp(cosine, -1.0F, 1.0F)) * flattened_on(normal, along_u);
            own[corners[i]].w() = sign;
        }
    }
    const Welding welding = weld(std::array{&positions});
    std::vector<std::vector<int>> around(welding.count());
    for (int corner = 0; corner < count_of(own); ++corner)
        around[welding.of_vertex[surface.corners[corner]]].push_back(corner);
    std::vector<Eigen::Vector4f> tangents = own;
    for (const std::vector<int>& corners : around) {
        for (const int corner : corners) {
            Vec3f sum = Vec3f::Zero();
            for (const int other : corners) {
                if (uvs[other] == uvs[corner] && normals[other].isApprox(normals[corner]) &&
                    own[other].w() == own[corner].w())
                    sum += own[other].head<3>();
            }
            tangents[corner].head<3>() = sum.norm() > 0 ? sum.normalized() : normals[corner].unitOrthogonal();
        }
    }
    return tangents;
}

Eigen::Matrix3f tangent_frame(std::span<const Vec3f> normals, std::span<const Eigen::Vector4f> tangents,
                              const Triangle& corners, const Vec3f& barycentric) {
    Eigen::Matrix3f frame = Eigen::Matrix3f::Zero();
    for (int i = 0; i < 3; ++i) {
        frame.col(0) += barycentric[i] * tangents[corners[i]].head<3>();
        frame.col(2) += barycentric[i] * normals[corners[i]];
    }
    frame.col(1) = tangents[corners[0]].w() * frame.col(2).cross(frame.col(0));
    return frame;
}

} // namespace marrow
