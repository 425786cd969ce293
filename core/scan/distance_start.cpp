#include "core/scan/distance_start.h"

#include "core/base/assertion.h"
#include "core/mesh/query/point_search.h"

#include <algorithm>

namespace marrow {
namespace {

/// Lengths are in unit space.
struct DistanceTuning {
    int anchors = 40;
    double agreement = 0.03;  ///< Paths along edges are about this far from true, so a worse anchor is astray.
    double worst_miss = 0.09; ///< A node whose distances no vertex has within this lies beyond a short cut.
    int handle_stride = 3;
};

constexpr DistanceTuning distance_tuning;

Eigen::RowVectorXf distances_from(const Graph& graph, const Points& positions, int source) {
    return Eigen::RowVectorXd::Map(graph_distances(graph, positions, std::array{source}).data(), graph.size())
        .cast<float>();
}

/// Of `own` to `other`, over the pairs of anchors.
float median_ratio(const Eigen::MatrixXf& own, const Eigen::MatrixXf& other) {
    std::vector<float> ratios{1};
    for (int a = 0; a < own.rows(); ++a) {
        for (int b = 0; b < a; ++b) {
            if (other(a, b) > 0)
                ratios.push_back(own(a, b) / other(a, b));
        }
    }
    std::ranges::sort(ratios);
    return ratios[ratios.size() / 2];
}

/// Drops the worst, one at a time. @param squares the squared difference of each pair's two distances.
std::vector<int> agreeing_anchors(const Eigen::MatrixXf& squares) {
    std::vector<int> kept = all_indices(static_cast<int>(squares.rows()));
    for (int worst = 0; 2 * count_of(kept) > squares.rows(); kept.erase(kept.begin() + worst)) {
        if (std::sqrt(Eigen::MatrixXf(squares(kept, kept)).rowwise().mean().maxCoeff(&worst)) <
            distance_tuning.agreement)
            break;
    }
    return kept;
}

} // namespace

std::optional<std::vector<int>> match_by_distances(const Points& nodes, const Graph& graph, const Mesh& scan,
                                                   const Points& wrapped) {
    MARROW_ASSERT(count_of(nodes) == graph.size() && count_of(wrapped) == graph.size());
    if (scan.triangles().empty())
        return std::nullopt;
    const Graph scans_graph = connected_graph(std::array{&scan.positions}, scan.triangles());
    const PointSearch search(scan.positions);
    Eigen::MatrixXf of_nodes(distance_tuning.anchors, graph.size());
    Eigen::MatrixXf of_scan(distance_tuning.anchors, scan.vertex_count());
    std::vector<int> anchors;
    std::vector<int> images;
    for (int row = 0, furthest = 0; row < distance_tuning.anchors; ++row) {
        of_nodes.row(row) = distances_from(graph, nodes, anchors.emplace_back(furthest));
        of_scan.row(row) =
            distances_from(scans_graph, scan.positions, images.emplace_back(search.nearest(wrapped.col(furthest))));
        of_nodes.topRows(row + 1).colwise().minCoeff().maxCoeff(&furthest);
    }
    of_scan *= median_ratio(of_nodes(Eigen::all, anchors), of_scan(Eigen::all, images));
    const std::vector<int> kept =
        agreeing_anchors((of_nodes(Eigen::all, anchors) - of_scan(Eigen::all, images)).cwiseAbs2());
    const Eigen::MatrixXf own = of_nodes(kept, Eigen::all);
    const Eigen::MatrixXf theirs = of_scan(kept, Eigen::all);
    const Eigen::MatrixXf misses = theirs(Eigen::all, NearestColumn(theirs).find(own)) - own;
    if (std::sqrt(misses.cwiseAbs2().colwise().mean().maxCoeff()) > distance_tuning.worst_miss)
        return std::nullopt;
    return NearestColumn(own).find(theirs);
}

std::optional<Pose> start_from_distances(const NodeRig& nodes, const Graph& graph, ScanTarget& scan, const Mesh& coarse,
                                         const Points& wrapped, const Pose& pose) {
    const auto node_of = match_by_distances(nodes.rig.mesh.positions, graph, coarse, wrapped);
    if (!node_of)
        return std::nullopt;
    const PointSearch search(coarse.positions);
    for (int point = 0; point < scan.points.tags.cols(); ++point) {
        const int node = (*node_of)[search.nearest(scan.points.surface.positions.col(point))];
        scan.points.tags.col(point).head<limb_tag_count>() = nodes.tags.col(node).head<limb_tag_count>();
    }
    scan.tag_weight = 1;
    std::vector<Handle> handles;
    for (int vertex = 0; vertex < coarse.vertex_count(); vertex += distance_tuning.handle_stride)
        handles.push_back({(*node_of)[vertex], coarse.positions.col(vertex)});
    return fit_handles(nodes.all, pose, handles);
}

} // namespace marrow
