#include "core/anatomy/elastic_skin.h"

#include "core/base/assertion.h"
#include "core/base/disjoint_sets.h"
#include "core/base/parallel.h"
#include "core/base/rotation.h"
#include "core/mesh/objects.h"
#include "core/mesh/patches.h"
#include "core/mesh/weld.h"
#include "core/numerics/sparse_solver.h"
#include "core/rig/skinning/skinning.h"

#include <algorithm>
#include <cstdint>
#include <unordered_map>

namespace marrow {
namespace {

/// A size is the diagonal of the character in its stance. A strain is a part of an edge's length.
struct ElasticTuning {
    int patches = 3000;         ///< About 2.5 cm across on a person: finer than any joint's bend.
    double layer_gap = 0.012;   ///< In sizes. Shells that stay this near are layers of one skin.
    double reach = 0.06;        ///< In sizes: how far the slackest skin draws on the skin around it.
    double slack_strain = 0.25; ///< Skin that is strained less is held harder, in proportion.
    double spread = 0.04;       ///< In sizes: how far around itself a strain slackens the hold.
    double smoothness = 0.3;    ///< Of neighbours' rotations, against edges. It resists creasing.
    double guidance = 0.1;      ///< Of the bones' rotations, against edges. It keeps thin parts from spinning.
    int iterations = 20;        ///< More change the area by less than half a percent.
    double least_strain = 1e-4; ///< Below it there is only rounding.
};

constexpr ElasticTuning elastic_tuning;

/// Links, as triangles without area, between shells that share a cell of a grid before and are still near after.
std::vector<Triangle> layer_links(const Points& before, const Points& after, std::span<const Triangle> triangles,
                                  double gap) {
    DisjointSets shells(count_of(before));
    for (const auto& [a, b, c] : triangles) {
        shells.join(a, b);
        shells.join(a, c);
    }
    constexpr double cells_per_axis = 1 << 20;
    const Vec3 corner = bounds(before).min();
    std::unordered_map<std::int64_t, int> first_in_cell;
    std::vector<Triangle> links;
    for (int vertex = 0; vertex < count_of(before); ++vertex) {
        const Vec3 cell = ((before.col(vertex) - corner) / gap).array().floor().min(cells_per_axis - 1);
        const auto key = cell.cast<std::int64_t>().eval();
        const int first = first_in_cell.try_emplace(key.x() << 40 | key.y() << 20 | key.z(), vertex).first->second;
        if (shells.find(first) != shells.find(vertex) && (after.col(first) - after.col(vertex)).norm() < 2 * gap)
            links.push_back({first, vertex, vertex});
    }
    return links;
}

/// Patches that span all the layers, so that one correction moves them all.
Patches layered_patches(const Points& before, const Points& after, std::vector<Triangle> triangles, double size) {
    if (!triangles.empty()) {
        const std::vector<Triangle> links = layer_links(before, after, triangles, elastic_tuning.layer_gap * size);
        triangles.insert(triangles.end(), links.begin(), links.end());
    }
    return make_patches(connected_graph(std::array{&before, &after}, triangles), before, elastic_tuning.patches);
}

/// As-rigid-as-possible (Sorkine and Alexa 2007) with smooth rotations (Levi and Gotsman 2015). For nodes that were at
/// p and were skinned to y, it finds the places x and the rotations R that minimise
///     sum_ij |x_i - x_j - R_i (p_i - p_j)|² / 2 + sum_i h_i |x_i - y_i|²
/// plus small terms in |R_i - R_j|², and in |R_i - B_i|² for the bones' blended rotation B.
class ElasticProxy {
public:
    ElasticProxy(const Graph& graph, Points rest, Points skinned, std::vector<Mat3> guides, double size)
        : graph_(graph), rest_(std::move(rest)), skinned_(std::move(skinned)), places_(skinned_),
          guides_(std::move(guides)), rotations_(guides_), size_(size), spacings_(graph.size()),
          strains_(graph.size()) {
        for (int node = 0; node < graph_.size(); ++node)
            spacings_[node] = spacing_at(node);
        fit_rotations();
        for (int node = 0; node < graph_.size(); ++node) {
            strains_[node] = strain_at(node);
            skinned_gradients_.push_back(gradient_at(node));
        }
    }

    void relax() {
        const Eigen::VectorXd holds = find_holds();
        SparseBuilder builder(graph_.size());
        for (int node = 0; node < graph_.size(); ++node) {
            builder.add(node, node, holds[node]);
            for (const int other : graph_[node]) {
                if (node < other)
                    builder.add_spring(node, other, 1);
            }
        }
        const SparseSolver solver(builder.matrix());
        for (int iteration = 0; iteration < elastic_tuning.iterations; ++iteration) {
            places_ = skinned_ + solver.solve(forces()).transpose();
            fit_rotations();
        }
        for (int node = 0; node < graph_.size(); ++node)
            gradients_.push_back(gradient_at(node));
    }

    /// Where a node would put a vertex near it, which was at p and was skinned to y. With the gradients F of the
    /// relaxed shape and G of the skinned one,
    ///     x = x_i + F_i (p - p_i) + kept * (y - y_i - G_i (p - p_i))
    /// The last term is what skinning does below the size of a patch. Slack skin drops it.
    Vec3 carried(int node, const Vec3& rest, const Vec3& skinned) const {
        const Vec3 offset = rest - rest_.col(node);
        const Vec3 detail = skinned - skinned_.col(node) - skinned_gradients_[node] * offset;
        const double kept = 1 - slackness(strains_[node]);
        return places_.col(node) + gradients_[node] * offset + kept * detail;
    }

private:
    static double slackness(double strain) { return std::min(1.0, strain / elastic_tuning.slack_strain); }

    static Vec3 edge(const Points& points, int node, int other) { return points.col(other) - points.col(node); }

    double spacing_at(int node) const {
        constexpr double shortest = 1e-6; // In sizes, for nodes that coincide.
        double squares = 0;
        for (const int other : graph_[node])
            squares += edge(rest_, node, other).squaredNorm();
        return std::sqrt(squares / std::max(1, count_of(graph_[node]))) + shortest * size_;
    }

    double strain_at(int node) const {
        double squares = 0;
        for (const int other : graph_[node])
            squares += (edge(places_, node, other) - rotations_[node] * edge(rest_, node, other)).squaredNorm();
        return std::sqrt(squares / std::max(1, count_of(graph_[node]))) / spacings_[node];
    }

    /// The linear map that best takes the node's edges to their present ones, and is its rotation across them.
    Mat3 gradient_at(int node) const {
        constexpr double ridge = 0.3; // In squared spacings: a twentieth of six edges.
        Mat3 moments = ridge * spacings_[node] * spacings_[node] * Mat3::Identity();
        Mat3 misfit = Mat3::Zero();
        for (const int other : graph_[node]) {
            const Vec3 rest = edge(rest_, node, other);
            moments += rest * rest.transpose();
            misfit += (edge(places_, node, other) - rotations_[node] * rest) * rest.transpose();
        }
        return rotations_[node] + misfit * moments.inverse();
    }

    /// h = (spacing / reach)², under which a correction fades over about that reach, however fine the patches are.
    Eigen::VectorXd find_holds() const {
        Eigen::VectorXd slack = strains_.unaryExpr(&slackness);
        const double spread = elastic_tuning.spread * size_;
        for (bool has_grown = true; has_grown;) {
            has_grown = false;
            for (int node = 0; node < graph_.size(); ++node) {
                for (const int other : graph_[node]) {
                    const double offered = slack[other] - edge(rest_, node, other).norm() / spread;
                    has_grown = has_grown || offered > slack[node];
                    slack[node] = std::max(slack[node], offered);
                }
            }
        }
        const Eigen::ArrayXd reaches = elastic_tuning.reach * size_ * slack.array().max(elastic_tuning.least_strain);
        return (spacings_.array() / reaches).square();
    }

    void fit_rotations() {
        const std::vector<Mat3> previous = rotations_;
        parallel_for(graph_.size(), 512, [&](int node) {
            const double square = spacings_[node] * spacings_[node];
            Mat3 covariance = elastic_tuning.guidance * count_of(graph_[node]) * square * guides_[node];
            for (const int other : graph_[node])
                covariance += edge(places_, node, other) * edge(rest_, node, other).transpose() +
                              elastic_tuning.smoothness * square * previous[other];
            rotations_[node] = nearest_rotation(covariance);
        });
    }

    /// On the skinned nodes, so that the solve gives x - y.
    Eigen::MatrixXd forces() const {
        Eigen::MatrixXd result(graph_.size(), 3);
        for (int node = 0; node < graph_.size(); ++node) {
            Vec3 force = Vec3::Zero();
            for (const int other : graph_[node])
                force +=
                    edge(skinned_, node, other) - (rotations_[node] + rotations_[other]) * edge(rest_, node, other) / 2;
            result.row(node) = force;
        }
        return result;
    }

    const Graph& graph_;
    Points rest_;
    Points skinned_;
    Points places_;
    std::vector<Mat3> guides_; ///< How the bones turn each node.
    std::vector<Mat3> rotations_;
    double size_;
    Eigen::VectorXd spacings_; ///< The root mean square of each node's edges.
    Eigen::VectorXd strains_;  ///< As skinned.
    std::vector<Mat3> skinned_gradients_;
    std::vector<Mat3> gradients_;
};

} // namespace

Points relaxed_skin(const Mesh& rest, const SkinWeights& weights, std::span<const Transform> moves, Points skinned) {
    MARROW_ASSERT(count_of(skinned) == rest.vertex_count() && weights.vertex_count() == rest.vertex_count());
    const bool bends = std::ranges::any_of(moves, [&](const Transform& move) {
        return !move.linear().isApprox(moves.front().linear(), elastic_tuning.least_strain);
    });
    if (!bends || count_of(skinned) == 0 || !skinned.allFinite())
        return skinned;
    const std::vector<Triangle> triangles = moving_triangles(rest);
    const Welding welding = weld(std::array<const Points*, 2>{&rest.positions, &skinned}, triangles);
    const Points before = gather(rest.positions, welding.sources);
    const Points after = gather(skinned, welding.sources);
    const double size = diagonal(after);
    if (!(size > 0))
        return skinned;

    const Patches patches = layered_patches(before, after, welding.apply(triangles), size);
    std::vector<Mat3> guides;
    for (const int seed : patches.seeds)
        guides.push_back(nearest_rotation(blend(weights[welding.sources[seed]], moves).linear()));
    ElasticProxy proxy(patches.graph, gather(before, patches.seeds), gather(after, patches.seeds), std::move(guides),
                       size);
    proxy.relax();

    const std::vector<bool> still = still_vertices(rest);
    parallel_for(count_of(skinned), 4096, [&](int vertex) {
        const int welded = welding.of_vertex[vertex];
        if (welded < 0 || (!still.empty() && still[vertex]))
            return;
        const auto& [nodes, shares] = patches.blends[welded];
        for (int k = 0; k < count_of(nodes); ++k)
            skinned.col(vertex) +=
                shares[k] * (proxy.carried(nodes[k], before.col(welded), after.col(welded)) - after.col(welded));
    });
    return skinned;
}

} // namespace marrow
