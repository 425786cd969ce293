#include "core/scan/tail_start.h"

#include "core/anatomy/standard_skeleton.h"
#include "core/base/disjoint_sets.h"
#include "core/base/rotation.h"
#include "core/mesh/query/point_search.h"
#include "core/predict/body/offshoots.h"

#include <algorithm>

namespace marrow {
namespace {

/// Lengths are in unit space.
struct TailTuning {
    float likely = 0.3F;       ///< The least tag of a point of the tail.
    double unexplained = 0.02; ///< A point that is further from the rest of the body may be of the tail too.
    int fewest_points = 30;
    int neighbours = 10;
    double widest_gap = 0.03; ///< Between neighbours: more than a sample leaves, and less than the way to a leg.
    int segments = 40;
};

constexpr TailTuning tail_tuning;

/// Those that the network takes for it, and those that the posed body leaves unexplained.
Points points_of_tail(const NodeRig& nodes, const ScanTarget& scan, const Pose& pose, std::vector<bool>& is_tagged) {
    std::vector<int> body = all_indices(nodes.rig.mesh.vertex_count());
    std::erase_if(body, [&](int node) {
        return nodes.rig.skeleton[nodes.rig.weights.leading_bone(node)].role.part == BodyPart::Tail;
    });
    const Points posed = gather(nodes.all.posed(pose).positions, body);
    const PointSearch search(posed);
    const Points& points = scan.points.surface.positions;
    std::vector<int> own;
    for (int point = 0; point < count_of(points); ++point) {
        const bool has_tag = scan.points.tags(limb_tag_count - 1, point) > tail_tuning.likely;
        if (has_tag ||
            (posed.col(search.nearest(points.col(point))) - points.col(point)).norm() > tail_tuning.unexplained) {
            own.push_back(point);
            is_tagged.push_back(has_tag);
        }
    }
    return gather(points, own);
}

/// Through the connected piece that has most of the tags, from its end nearest to `root`. Empty if it is too small.
std::vector<Vec3> line_through(const Points& points, const std::vector<bool>& is_tagged, const Vec3& root) {
    if (count_of(points) < tail_tuning.fewest_points)
        return {};
    const PointSearch search(points);
    std::vector<Edge> edges;
    DisjointSets pieces(count_of(points));
    for (int point = 0; point < count_of(points); ++point) {
        for (const int other : search.nearest(points.col(point), tail_tuning.neighbours)) {
            if ((points.col(other) - points.col(point)).norm() < tail_tuning.widest_gap) {
                edges.emplace_back(point, other);
                pieces.join(point, other);
            }
        }
    }
    std::vector<int> tags(count_of(points));
    for (int point = 0; point < count_of(points); ++point)
        tags[pieces.find(point)] += is_tagged[point] ? 1 : 0;
    const auto best = static_cast<int>(std::ranges::max_element(tags) - tags.begin());
    if (tags[best] < tail_tuning.fewest_points)
        return {};
    std::vector<int> members = all_indices(count_of(points));
    std::erase_if(members, [&](int point) { return pieces.find(point) != best; });
    const int start = std::ranges::min(members, {}, [&](int point) { return (points.col(point) - root).norm(); });
    return centre_line(points, members, graph_distances({count_of(points), edges}, points, {&start, 1}),
                       tail_tuning.segments);
}

} // namespace

std::optional<Pose> start_from_tail(const NodeRig& nodes, const ScanTarget& scan, Pose pose) {
    const Skeleton& skeleton = nodes.rig.skeleton;
    const std::vector<int> tail = segments_of(skeleton, {BodyPart::Tail});
    if (tail.size() < 2 || count_of(tail) == count_of(skeleton))
        return std::nullopt;
    std::vector<bool> is_tagged;
    const Points points = points_of_tail(nodes, scan, pose, is_tagged);
    const std::vector<Vec3> line =
        line_through(points, is_tagged, skinning_transforms(skeleton, pose)[tail[0]] * skeleton[tail[0]].joint);
    if (line.empty())
        return std::nullopt;
    auto goal = line.begin();
    for (int link = 0; link < count_of(tail); ++link) {
        const Bone& bone = skeleton[tail[link]];
        pose[tail[link]].rotation.setIdentity(); // Then the shortest turn adds no twist.
        const Transform carried = skinning_transforms(skeleton, pose)[tail[link]];
        const Vec3 along = (link + 1 < count_of(tail) ? skeleton[tail[link + 1]].joint : bone.tail()) - bone.joint;
        const Vec3 joint = carried * bone.joint;
        goal = std::find_if(goal, line.end(), [&](const Vec3& point) { return (point - joint).norm() > along.norm(); });
        const Vec3 way = (goal != line.end() ? *goal : line.back()) - joint;
        if (goal != line.end() || (way.norm() > along.norm() / 2 && way.dot(carried.linear() * along) > 0))
            pose[tail[link]].rotation = turn_between(along, carried.linear().transpose() * way);
    }
    return pose;
}

} // namespace marrow
