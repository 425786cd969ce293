#include "core/skin/links.h"

#include "core/base/assertion.h"
#include "core/base/parallel.h"
#include "core/mesh/query/surface_query.h"
#include "core/numerics/sparse_solver.h"

#include <map>

namespace marrow {
namespace {

struct LinkTuning {
    double least_cotangent = 0.05; ///< Obtuse corners would give links that push apart,
    double most_cotangent = 20;    ///< and slivers ones that are infinitely stiff.
    double touching = 0.016;       ///< In statures: the gap at which a contact counts for 1 / e.
    double layer_slack = 0.004;    ///< In statures: how far weights may lag between two layers that touch.
};

constexpr LinkTuning link_tuning;

} // namespace

std::vector<NodeLink> surface_links(const SkinRegions& regions) {
    std::vector<NodeLink> links;
    if (regions.triangles.empty()) {
        for (const auto& [node, other] : regions.patches.graph.edges())
            links.push_back({node, other, 1});
        return links;
    }
    std::map<Edge, double> borders;
    for (const Triangle& triangle : regions.triangles) {
        for (int corner = 0; corner < 3; ++corner) {
            const int from = triangle[(corner + 1) % 3];
            const int to = triangle[(corner + 2) % 3];
            if (regions.patches.of_vertex[from] == regions.patches.of_vertex[to])
                continue;
            const Vec3 a = regions.positions.col(from) - regions.positions.col(triangle[corner]);
            const Vec3 b = regions.positions.col(to) - regions.positions.col(triangle[corner]);
            const double cotangent = a.cross(b).norm() > 0 ? a.dot(b) / a.cross(b).norm() : 0;
            borders[std::minmax(regions.patches.of_vertex[from], regions.patches.of_vertex[to])] +=
                std::clamp(cotangent, link_tuning.least_cotangent, link_tuning.most_cotangent) / 2 * (a - b).norm();
        }
    }
    for (const auto& [pair, border] : borders) {
        if (const double distance = (regions.nodes.col(pair.first) - regions.nodes.col(pair.second)).norm();
            distance > 0)
            links.push_back({pair.first, pair.second, std::min(border / distance, link_tuning.most_cotangent)});
    }
    return links;
}

std::vector<NodeLink> contact_links(const SkinRegions& regions, double stature) {
    if (regions.shell_count() < 2)
        return {};
    const SurfaceQuery surface(regions.positions, regions.triangles);
    const double area = vertex_areas(regions.positions, regions.triangles).sum();
    const double touching = link_tuning.touching * stature;
    const double reach = 3 * touching;
    // Rays find the surface beneath or above, however coarse it is; a nearest vertex would not.
    constexpr int rays = 14;
    std::vector<std::vector<NodeLink>> found(regions.node_count());
    parallel_for(regions.node_count(), 256, [&](int node) {
        std::optional<SurfacePoint> nearest;
        for (int ray = -2; ray < rays; ++ray) {
            const Vec3 direction =
                ray < 0 ? Vec3((2 * ray + 3) * regions.normals.col(node)) : sphere_direction(ray, rays);
            constexpr double off_own_face = 0.02;
            const auto hit =
                direction.isZero()
                    ? std::nullopt
                    : surface.cast(regions.nodes.col(node) + off_own_face * touching * direction, direction);
            if (hit && hit->distance < (nearest ? nearest->distance : reach) &&
                regions.vertex_shells[regions.triangles[hit->triangle][0]] != regions.shells[node])
                nearest = hit;
        }
        if (!nearest)
            return;
        const double conductance = regions.areas[node] * area / std::pow(link_tuning.layer_slack * stature, 2) *
                                   std::exp(-std::pow(nearest->distance / touching, 2));
        for (int corner = 0; corner < 3; ++corner) {
            const int other = regions.patches.of_vertex[regions.triangles[nearest->triangle][corner]];
            if (other != node && nearest->barycentric[corner] > 0)
                found[node].push_back({node, other, conductance * nearest->barycentric[corner]});
        }
    });
    std::vector<NodeLink> links;
    for (const std::vector<NodeLink>& own : found)
        links.insert(links.end(), own.begin(), own.end());
    return links;
}

Eigen::MatrixXf inpaint(const Eigen::MatrixXf& values, const Eigen::VectorXd& holds, std::span<const NodeLink> links) {
    MARROW_ASSERT(values.cols() == holds.size() && holds.minCoeff() > 0);
    SparseBuilder system(count_of(holds));
    for (const auto& [node, other, conductance] : links)
        system.add_spring(node, other, conductance);
    for (int node = 0; node < count_of(holds); ++node)
        system.add(node, node, holds[node]);
    const SparseSolver solver(system.matrix());
    Eigen::MatrixXf filled = Eigen::MatrixXf::Zero(values.rows(), values.cols());
    parallel_for(static_cast<int>(values.rows()), 1, [&](int row) {
        if (!values.row(row).isZero(0))
            filled.row(row) =
                solver.solve(holds.cwiseProduct(values.row(row).transpose().cast<double>())).transpose().cast<float>();
    });
    return filled;
}

} // namespace marrow
