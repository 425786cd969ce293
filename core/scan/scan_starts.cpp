#include "core/scan/scan_starts.h"

#include "core/base/assertion.h"
#include "core/base/error.h"
#include "core/base/rotation.h"
#include "core/numerics/nearest_column.h"
#include "core/transfer/transfer.h"

namespace marrow {
namespace {

Pose moved(const Skeleton& skeleton, const Pose& pose, const Transform& motion) {
    std::vector<Transform> transforms = skinning_transforms(skeleton, pose);
    for (Transform& transform : transforms)
        transform = motion * transform;
    return pose_from_transforms(skeleton, transforms);
}

/// From the principal axes to the points' coordinates.
Transform principal_frame(const Points& points) {
    const Points centred = points.colwise() - points.rowwise().mean();
    Mat3 axes = principal_axes(centred.lazyProduct(centred.transpose()));
    axes.col(2) = axes.col(0).cross(axes.col(1));
    return Eigen::Translation3d(points.rowwise().mean()) * Transform(axes);
}

} // namespace

std::vector<Pose> starts_from_solved(const NodeRig& nodes, const ScanTarget& scan, std::span<const Pose> solved,
                                     int most) {
    // Just enough to rank the starts, with a reach that spans a limb in another pose.
    constexpr IcpOptions rough{.iterations = 2, .first_reach = 0.15, .last_reach = 0.1};
    const Transform to_scan = principal_frame(scan.points.surface.positions);
    std::vector<std::pair<double, Pose>> starts;
    for (const Pose& pose : solved) {
        const Transform from_pose = principal_frame(nodes.few.posed(pose).positions).inverse();
        for (const Vec3& signs : {Vec3(1, 1, 1), Vec3(1, -1, -1), Vec3(-1, 1, -1), Vec3(-1, -1, 1)}) {
            Pose start = moved(nodes.rig.skeleton, pose, to_scan * Transform(Mat3(signs.asDiagonal())) * from_pose);
            start = pose_to_scan(nodes, scan, std::move(start), rough);
            starts.emplace_back(pose_cost(nodes, scan, start), std::move(start));
        }
    }
    std::ranges::stable_sort(starts, {}, &std::pair<double, Pose>::first);
    std::vector<Pose> best;
    for (int i = 0; i < std::min(most, count_of(starts)); ++i)
        best.push_back(std::move(starts[i].second));
    return best;
}

std::optional<Pose> start_from_map(const NodeRig& nodes, const Mesh& scan) {
    if (scan.triangles().empty() || nodes.rig.mesh.triangles().empty())
        return std::nullopt;
    Points origins;
    try {
        origins = RigTransfer(std::make_shared<const Rig>(nodes.rig), scan).run().origins;
    } catch (const InputError&) { // Another start may still serve.
        return std::nullopt;
    }
    const Points& rest = nodes.few.rest.positions;
    std::vector<Handle> handles;
    RigidFit whole;
    for (const int vertex : NearestColumn(origins.cast<float>()).find(rest.cast<float>())) {
        whole.add(rest.col(count_of(handles)), scan.positions.col(vertex));
        handles.push_back({count_of(handles), scan.positions.col(vertex)});
    }
    return fit_handles(nodes.few, moved(nodes.rig.skeleton, Pose(nodes.rig.skeleton.size()), whole.motion()), handles);
}

Pose start_from_landmarks(const NodeRig& nodes, const ScanTarget& scan, const Pose& pose) {
    MARROW_ASSERT(pose.size() == nodes.rig.skeleton.size());
    const Points posed = nodes.all.posed(pose).positions;
    RigidFit whole;
    for (const auto& [node, place] : scan.landmarks)
        whole.add(posed.col(node), place);
    return fit_handles(
        nodes.all, count_of(scan.landmarks) < fewest_landmarks ? pose : moved(nodes.rig.skeleton, pose, whole.motion()),
        scan.landmarks);
}

} // namespace marrow
