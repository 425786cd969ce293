#include "core/skin/face/head.h"

#include "core/anatomy/standard_skeleton.h"
#include "core/base/disjoint_sets.h"
#include "core/mesh/graph.h"
#include "core/mesh/objects.h"
#include "core/mesh/symmetry/mirror_plane.h"
#include "core/mesh/weld.h"

namespace marrow {
namespace {

/// A head may be turned on its body, so its own symmetry says where its left is.
Plane middle_of_face(const HeadSkin& head, const Vec3& left, const Vec3& joint) {
    constexpr double least_cosine = 0.75;
    for (const MirrorPlane& mirror : mirror_planes(head.points, head.triangles)) {
        if (const double cosine = mirror.plane.normal.dot(left); std::abs(cosine) > least_cosine)
            return cosine > 0 ? mirror.plane : Plane{-mirror.plane.normal, -mirror.plane.offset};
    }
    return {left, left.dot(joint)};
}

Transform space_of_head(const HeadSkin& head, const BodyJoints& body) {
    const Mat3 body_to_world = body_axes(body).transpose();
    const Vec3 joint = body.at(BodyJoint::Head);
    const Plane middle = middle_of_face(head, body_to_world.col(0), joint);
    const Vec3 ahead = head.is_person ? Vec3(body_to_world.col(2)) : body.bone(BodyJoint::Head);
    const Vec3 up = ahead.cross(middle.normal).normalized();
    Mat3 axes;
    axes << middle.normal, up, middle.normal.cross(up);
    // On a sphere, the mean distance from a plane through its centre is a quarter of its width. Horns hardly change it.
    const double width =
        4 * ((middle.normal.transpose() * head.points).array() - middle.offset).abs().matrix().dot(head.areas) /
        head.areas.sum();
    return Eigen::Translation3d(joint - middle.height(joint) * middle.normal) * Transform(axes) * Eigen::Scaling(width);
}

} // namespace

Vec3 HeadSkin::centroid(std::span<const int> own) const {
    const Eigen::VectorXd weights = areas(own).array() + std::numeric_limits<float>::min();
    return gather(points, own) * weights / weights.sum();
}

std::optional<HeadSkin> head_skin(const Rig& rig) {
    constexpr float least_weight = 0.3F;
    const std::optional<BodyJoints> body = body_joints_of(rig.skeleton, rig.body);
    if (!body)
        return std::nullopt;
    HeadSkin head;
    head.bone = find_role(rig.skeleton, {BodyPart::Head});
    head.is_person = body->plan().is_person;
    std::vector<Triangle> triangles = moving_triangles(rig.mesh);
    std::erase_if(triangles, [&](const Triangle& corners) {
        return std::ranges::none_of(corners,
                                    [&](int vertex) { return rig.weights.weight(vertex, head.bone) > least_weight; });
    });
    if (triangles.empty())
        return std::nullopt;
    const Welding welding = weld(std::array{&rig.mesh.positions}, triangles);
    head.points = gather(rig.mesh.positions, welding.sources);
    head.triangles = welding.apply(triangles);
    head.of_vertex = welding.of_vertex;
    head.areas = vertex_areas(head.points, head.triangles);
    head.to_world = space_of_head(head, *body);
    if (!(head.to_world.linear().determinant() > 0))
        return std::nullopt;
    head.points = head.to_world.inverse() * head.points;
    head.joint = head.to_world.inverse() * body->at(BodyJoint::Head);
    head.areas = vertex_areas(head.points, head.triangles);
    DisjointSets pieces(count_of(head.points));
    for (const auto& [a, b] : triangle_edges(head.triangles))
        pieces.join(a, b);
    head.shell_of_point = pieces.labels();
    head.shells.resize(label_count(head.shell_of_point));
    for (int point = 0; point < count_of(head.points); ++point)
        head.shells[head.shell_of_point[point]].push_back(point);
    return head;
}

} // namespace marrow
