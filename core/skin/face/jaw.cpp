#include "core/skin/face/jaw.h"

#include "core/base/smoothstep.h"
#include "core/mesh/graph.h"
#include "core/mesh/query/point_search.h"
#include "core/mesh/query/surface_query.h"

namespace marrow {
namespace {

/// Lengths are in the head's widths.
struct JawTuning {
    double least_skin = 0.6;   ///< Across. A smaller piece is a tooth, a tongue or a moustache.
    double widest_gape = 0.6;  ///< Between the lips.
    double least_detour = 0.2; ///< From lip to lip along the skin,
    double detour_gapes = 3;   ///< and the same in gapes. From the nose to the brow it is under two.
    double highest = 0.3;      ///< Of a person's mouth, over the head's joint.
    int most_tried = 30;
    double person_hinge = 0.2; ///< From the head's joint to the corners of the mouth: just before the ears.
    double animal_hinge = 0.5;
    double cheek = 0.3;  ///< The height over which a cheek passes from the jaw to the skull.
    double throat = 0.5; ///< In jaws: the length over which the jaw fades away at its hinge.
    double teeth = 0.2;  ///< A loose piece that is centred this near to the bite is within the mouth.
    double beard = 0.45; ///< The jaw's least mean share of one.
    double bite = 0.005; ///< A tongue may lie this far above the lips.
};

constexpr JawTuning jaw_tuning;

/// Two points of the head that face each other across the slit of the mouth.
struct Lips {
    int lower;
    int upper;
    Vec3 middle;
    double gape;
};

std::vector<Triangle> skin_triangles(const HeadSkin& head) {
    std::vector<bool> is_skin;
    for (const std::vector<int>& shell : head.shells)
        is_skin.push_back(bounds(gather(head.points, shell)).sizes().maxCoeff() > jaw_tuning.least_skin);
    std::vector<Triangle> triangles = head.triangles;
    std::erase_if(triangles, [&](const Triangle& triangle) { return !is_skin[head.shell_of_point[triangle[0]]]; });
    return triangles;
}

/// Wherever the middle of the face has skin that faces up, with more of the same piece above it. The foremost first.
std::vector<Lips> facing_skin(const HeadSkin& head, std::span<const Triangle> skin) {
    constexpr double off_seam = 0.013; // Mirrored meshes have edges on the middle itself.
    constexpr double least_tilt = 0.3;
    constexpr double off_own_face = 1e-5;
    const SurfaceQuery surface(head.points, skin);
    const auto nearest_corner = [&](const Triangle& triangle, const Vec3& point) {
        return std::ranges::min(triangle, {}, [&](int corner) { return (head.points.col(corner) - point).norm(); });
    };
    std::vector<Lips> found;
    for (const Triangle& triangle : skin) {
        const Mat3 corners = head.points(Eigen::all, triangle);
        const Vec3 normal = (corners.col(1) - corners.col(0)).cross(corners.col(2) - corners.col(0)).normalized();
        Vec3 point = Vec3::Zero();
        int crossings = 0;
        for (int corner = 0; corner < 3; ++corner) {
            const Vec3 from = corners.col(corner);
            const Vec3 to = corners.col((corner + 1) % 3);
            if ((from.x() < off_seam) != (to.x() < off_seam)) {
                point += (from + (to - from) * (off_seam - from.x()) / (to.x() - from.x())) / 2;
                ++crossings;
            }
        }
        if (crossings == 0 || normal.y() < least_tilt || point.z() < head.joint.z() ||
            (head.is_person && point.y() > head.joint.y() + jaw_tuning.highest))
            continue;
        const std::optional<SurfacePoint> above = surface.cast(point + off_own_face * Vec3::UnitY(), Vec3::UnitY());
        if (above && above->distance < jaw_tuning.widest_gape &&
            head.shell_of_point[skin[above->triangle][0]] == head.shell_of_point[triangle[0]])
            found.push_back({nearest_corner(triangle, point), nearest_corner(skin[above->triangle], above->position),
                             (point + above->position) / 2, above->distance});
    }
    std::ranges::stable_sort(found, std::greater<>(), [](const Lips& lips) { return lips.middle.z(); });
    return found;
}

/// With u and l the distances along the skin from the two lips, d that between the lips, and h the height over the
/// bite,
///     share = smoothstep(1/2 + 2 (u - l) / d - h / cheek) smoothstep(3/2 + 4 (u - l) / d)
/// so the skin decides at the lips and the bite elsewhere, but nothing that hangs from the upper lip is of the jaw.
Jaw jaw_from(const HeadSkin& head, const Lips& lips, std::span<const double> from_lower,
             std::span<const double> from_upper) {
    const std::vector<int>& face = head.shells[head.shell_of_point[lips.lower]];
    const double detour = from_lower[lips.upper];
    const int corner =
        std::ranges::min(face, {}, [&](int point) { return std::max(from_lower[point], from_upper[point]); });
    const Vec3 corners(0, head.points(1, corner), std::min(head.points(2, corner), lips.middle.z()));
    const Vec3 joint(0, head.joint.y(), head.joint.z());
    Jaw jaw{joint + (head.is_person ? jaw_tuning.person_hinge : jaw_tuning.animal_hinge) * (corners - joint),
            Vec3(0, head.points(1, lips.lower), lips.middle.z()), Eigen::VectorXd::Zero(count_of(head.points))};
    const Vec3 along = Vec3(0, lips.middle.y(), lips.middle.z()) - jaw.hinge;
    const Vec3 over_bite = along.cross(Vec3::UnitX()).normalized();
    for (const int point : face) {
        const Vec3 offset = head.points.col(point) - jaw.hinge;
        const double lower = (from_upper[point] - from_lower[point]) / detour;
        jaw.shares[point] = smoothstep(0.5 + 2 * lower - over_bite.dot(offset) / jaw_tuning.cheek) *
                            smoothstep(1.5 + 4 * lower) *
                            smoothstep(offset.dot(along) / along.squaredNorm() / jaw_tuning.throat);
    }
    const PointSearch search(gather(head.points, face));
    const Vec3 over_teeth = head.is_person ? Vec3::UnitY() : (lips.middle - corners).cross(Vec3::UnitX()).normalized();
    for (const std::vector<int>& shell : head.shells) {
        if (&shell == &face)
            continue;
        const Vec3 offset = head.centroid(shell) - jaw.hinge;
        const double place = offset.dot(along) / along.squaredNorm();
        const bool is_in_mouth =
            place > 0 && place < 1 && std::abs(over_bite.dot(offset)) < jaw_tuning.teeth &&
            std::abs(offset.x()) < std::abs(head.points(0, corner)) + jaw_tuning.teeth &&
            bounds(gather(head.points, shell)).sizes().head<2>().maxCoeff() < jaw_tuning.least_skin;
        if (is_in_mouth) {
            jaw.shares(shell).setConstant(over_teeth.dot(head.centroid(shell) - lips.middle) < jaw_tuning.bite ? 1 : 0);
            continue;
        }
        // A beard goes with the skin that it lies on. Hair that only hangs past the cheek does not.
        for (const int point : shell)
            jaw.shares[point] = jaw.shares[face[search.nearest(head.points.col(point))]];
        if (jaw.shares(shell).dot(head.areas(shell)) < jaw_tuning.beard * head.areas(shell).sum())
            jaw.shares(shell).setZero();
    }
    return jaw;
}

} // namespace

std::optional<Jaw> find_jaw(const HeadSkin& head, double eye_level) {
    const std::vector<Triangle> skin = skin_triangles(head);
    const Graph graph(count_of(head.points), triangle_edges(skin));
    std::vector<Lips> all = facing_skin(head, skin);
    std::erase_if(all, [&](const Lips& lips) { return lips.middle.y() + lips.gape / 2 > eye_level; });
    for (int index = 0; index < count_of(all); index += 1 + count_of(all) / jaw_tuning.most_tried) {
        const Lips& lips = all[index];
        const std::vector<double> from_lower = graph_distances(graph, head.points, std::array{lips.lower});
        const double straight = (head.points.col(lips.upper) - head.points.col(lips.lower)).norm();
        if (from_lower[lips.upper] > std::max(jaw_tuning.least_detour, jaw_tuning.detour_gapes * straight))
            return jaw_from(head, lips, from_lower, graph_distances(graph, head.points, std::array{lips.upper}));
    }
    return std::nullopt;
}

} // namespace marrow
