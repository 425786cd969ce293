#include "core/bake/scan_blending.h"

#include "core/bake/dense_surface.h"
#include "core/base/parallel.h"
#include "core/mesh/graph.h"
#include "core/mesh/weld.h"

namespace marrow {
namespace {

struct BlendTuning {
    double gap = 0.004;   ///< In the diagonal: a scan that is this far off counts for 1 / e.
    double hidden = 0.4;  ///< What a place counts for that no scanner could see well.
    int smoothings = 6;   ///< So that one scan keeps a whole stretch of skin.
    float sharpness = 16; ///< The power of the qualities: one that is a tenth worse has a fifth of the say.
    float least = 0.02F;  ///< A smaller share is not worth its rays.
};

constexpr BlendTuning blend_tuning;

/// For each welded vertex, from 0 to 1.
Eigen::VectorXf quality_of(SourceShare& share, const Welding& welding, std::span<const Triangle> triangles) {
    const BakeSource& source = *share.source;
    const Points fitted = gather(source.fitted, welding.sources);
    const Points normals = area_vectors(fitted, triangles);
    const DenseSurface dense(*source.dense, false);
    const double gap = blend_tuning.gap * diagonal(fitted);
    Eigen::ArrayXf facing(welding.count());
    Eigen::ArrayXf quality(welding.count());
    parallel_for(welding.count(), 256, [&](int vertex) {
        const Vec3 normal = normals.col(vertex).normalized();
        const SurfacePoint place = dense.find(fitted.col(vertex), normal, 0);
        facing[vertex] = dense.normal(place).dot(normal.cast<float>());
        quality[vertex] = static_cast<float>(std::exp(-std::pow(place.distance / gap, 2)) *
                                             std::lerp(blend_tuning.hidden, 1, dense.openness(place, normal))) *
                          (source.confidence.size() > 0 ? source.confidence[welding.sources[vertex]] : 1);
    });
    share.is_inside_out = facing.sum() < 0;
    return quality * ((share.is_inside_out ? -1 : 1) * facing).max(0);
}

} // namespace

std::vector<SourceShare> share_among(const Mesh& light, std::span<const BakeSource* const> sources) {
    const Welding welding = weld(std::array{&light.positions});
    const std::vector<Triangle> triangles = welding.apply(light.triangles());
    const Graph graph(welding.count(), triangle_edges(triangles));
    std::vector<SourceShare> shares;
    Eigen::ArrayXXf all(sources.size(), welding.count());
    for (const BakeSource* source : sources) {
        Eigen::VectorXf quality = quality_of(shares.emplace_back(SourceShare{source, {}, false}), welding, triangles);
        for (int round = 0; round < blend_tuning.smoothings; ++round) {
            const Eigen::VectorXf before = quality;
            for (int vertex = 0; vertex < welding.count(); ++vertex)
                quality[vertex] =
                    (before[vertex] + before(graph[vertex]).sum()) / static_cast<float>(1 + graph[vertex].size());
        }
        // The scan that is best overall wins a tie, so that there are few borders.
        all.row(count_of(shares) - 1) =
            quality.mean() * quality.transpose().array() + std::numeric_limits<float>::min();
    }
    for (auto column : all.colwise()) {
        column = (column / column.maxCoeff()).pow(blend_tuning.sharpness).eval();
        column = (column - blend_tuning.least).max(0);
        column /= column.sum();
    }
    for (int i = 0; i < count_of(shares); ++i)
        shares[i].shares = all(i, welding.of_vertex).transpose();
    std::erase_if(shares, [](const SourceShare& share) { return share.shares.isZero(0); });
    return shares;
}

} // namespace marrow
