#include "core/mesh/patches.h"

#include "core/base/parallel.h"
#include "core/base/progress.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <utility>

namespace marrow {
namespace {

/// Grows Voronoi cells, each new one from the vertex furthest from all seeds so far.
class FarthestPoints {
public:
    FarthestPoints(const Graph& graph, const Points& positions, double detail_bias)
        : graph_(graph), distances_(graph.size(), std::numeric_limits<float>::max()),
          bucket_reach_(chunk_count(graph.size(), bucket_size), std::numeric_limits<float>::max()),
          stale_(bucket_reach_.size()) {
        const double shortest = 1e-9 * diagonal(positions) + 1e-30;
        first_edge_.push_back(0);
        for (int vertex = 0; vertex < graph.size(); ++vertex)
            first_edge_.push_back(first_edge_.back() + count_of(graph[vertex]));
        lengths_.resize(first_edge_.back());
        parallel_for(graph.size(), 2048, [&](int vertex) {
            int edge = first_edge_[vertex];
            for (const int other : graph[vertex]) {
                const auto length =
                    static_cast<float>(shortest + (positions.col(other) - positions.col(vertex)).norm());
                lengths_[edge++] = detail_bias > 0 ? std::pow(length, static_cast<float>(1 - detail_bias)) : length;
            }
        });
        band_width_ = static_cast<float>(std::accumulate(lengths_.begin(), lengths_.end(), 0.0) /
                                         std::max(1, count_of(lengths_)));
    }

    void add_seed(Patches& patches) {
        const int bucket = static_cast<int>(std::ranges::max_element(bucket_reach_) - bucket_reach_.begin());
        const int seed = furthest_in(bucket);
        grow(seed, patches.count(), patches.of_vertex);
        patches.seeds.push_back(seed);
        for (const int i : stale_buckets_) {
            stale_[i] = 0;
            bucket_reach_[i] = distances_[furthest_in(i)];
        }
        stale_buckets_.clear();
    }

private:
    /// The maximum is kept for runs of vertices, so that a new seed need not scan the whole mesh.
    static constexpr int bucket_size = 64;

    int furthest_in(int bucket) const {
        const int first = bucket * bucket_size;
        const int last = std::min(graph_.size(), first + bucket_size);
        return static_cast<int>(std::max_element(distances_.begin() + first, distances_.begin() + last) -
                                distances_.begin());
    }

    /// Shortest paths, a band of distances at a time. Within a band the order is free, which spares a heap.
    void grow(int seed, int patch, std::vector<int>& patch_of) {
        beyond_ = {{distances_[seed] = 0, seed}};
        while (!beyond_.empty()) {
            const float edge_of_band = std::ranges::min(beyond_).first + band_width_;
            band_.clear();
            std::erase_if(beyond_, [&](const Reached& reached) {
                if (reached.first <= edge_of_band)
                    band_.push_back(reached);
                return reached.first <= edge_of_band;
            });
            for (std::size_t next = 0; next < band_.size(); ++next) {
                const auto [distance, vertex] = band_[next];
                if (distance > distances_[vertex])
                    continue;
                patch_of[vertex] = patch;
                if (std::exchange(stale_[vertex / bucket_size], 1) == 0)
                    stale_buckets_.push_back(vertex / bucket_size);
                int edge = first_edge_[vertex];
                for (const int other : graph_[vertex]) {
                    if (const float through = distance + lengths_[edge++]; through < distances_[other])
                        (through <= edge_of_band ? band_ : beyond_).emplace_back(distances_[other] = through, other);
                }
            }
        }
    }

    using Reached = std::pair<float, int>;

    const Graph& graph_;
    std::vector<int> first_edge_;
    std::vector<float> lengths_;
    std::vector<float> distances_;
    std::vector<float> bucket_reach_;
    std::vector<char> stale_;
    std::vector<int> stale_buckets_;
    float band_width_ = 0;
    std::vector<Reached> band_;
    std::vector<Reached> beyond_;
};

/// Inverse-distance shares that fall to zero at the first seed left out, so they vary without steps.
Patches::Blend blend_at(int vertex, const Patches& patches, const Points& positions) {
    const int own = patches.of_vertex[vertex];
    Patches::Blend blend{{own, own, own, own}, {1, 0, 0, 0}};
    std::array<std::pair<double, int>, 5> nearest;
    nearest.fill({std::numeric_limits<double>::infinity(), own});
    const auto offer = [&](int patch) {
        std::pair entry{(positions.col(patches.seeds[patch]) - positions.col(vertex)).squaredNorm(), patch};
        for (auto& kept : nearest) {
            if (entry.first < kept.first)
                std::swap(entry, kept);
        }
    };
    offer(own);
    std::ranges::for_each(patches.graph[own], offer);
    if (nearest[0].first == 0)
        return blend;
    std::array<double, 4> shares{};
    double total = 0;
    for (int k = 0; k < 4; ++k)
        total += shares[k] = 1 / std::sqrt(nearest[k].first) - 1 / std::sqrt(nearest[4].first);
    if (!(total > 0))
        return blend;
    for (int k = 0; k < 4; ++k) {
        blend.patches[k] = nearest[k].second;
        blend.shares[k] = static_cast<float>(shares[k] / total);
    }
    return blend;
}

} // namespace

Patches make_patches(const Graph& graph, const Points& positions, int count, double detail_bias) {
    Patches patches;
    patches.of_vertex = all_indices(graph.size());
    if (count >= graph.size()) {
        patches.seeds = patches.of_vertex;
    } else {
        FarthestPoints sampler(graph, positions, detail_bias);
        while (patches.count() < count) {
            poll_cancellation();
            sampler.add_seed(patches);
        }
    }
    // In vertex order, neighbouring patches lie close in memory and the solver's branches are predictable.
    std::vector<int> sorted = patches.seeds;
    std::ranges::sort(sorted);
    std::vector<int> renumbered(sorted.size());
    for (int patch = 0; patch < count_of(sorted); ++patch)
        renumbered[patches.of_vertex[sorted[patch]]] = patch;
    patches.seeds = std::move(sorted);
    patches.sizes.resize(patches.count());
    for (int& patch : patches.of_vertex)
        ++patches.sizes[patch = renumbered[patch]];

    std::vector<Edge> touching;
    for (int vertex = 0; vertex < graph.size(); ++vertex) {
        for (const int other : graph[vertex]) {
            const Edge touch(patches.of_vertex[vertex], patches.of_vertex[other]);
            if (touch.first < touch.second && (touching.empty() || touching.back() != touch))
                touching.push_back(touch);
        }
    }
    patches.graph = Graph(patches.count(), touching);
    patches.blends.resize(graph.size());
    parallel_for(graph.size(), 2048,
                 [&](int vertex) { patches.blends[vertex] = blend_at(vertex, patches, positions); });
    return patches;
}

} // namespace marrow
