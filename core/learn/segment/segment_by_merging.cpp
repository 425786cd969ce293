#include "core/base/disjoint_sets.h"
#include "core/base/parallel.h"
#include "core/base/rotation.h"
#include "core/learn/segment/segmentation.h"
#include "core/mesh/patches.h"

#include <algorithm>
#include <queue>

namespace marrow {
namespace {

/// Frames beyond about this many slow the start without improving it.
constexpr int most_frames = 16;

struct Cluster {
    std::vector<RigidFit> fits; ///< For each frame.
    std::vector<int> neighbours;
    double residual = 0;
    int version = 0;
};

struct Merge {
    double cost;
    int a;
    int b;
    int versions; ///< The two clusters' versions added up: if either grew since, the cost is stale.

    bool operator<(const Merge& other) const { return cost > other.cost; }
};

std::vector<RigidFit> vertex_moments(const Level& level, int vertex) {
    std::vector<RigidFit> fits;
    for (const Level::Subject& subject : level.subjects) {
        const int frames = subject.frames->count();
        const int used = std::min(frames, std::max(2, most_frames / count_of(level.subjects)));
        for (int k = 0; k < used; ++k) {
            const int frame = k * frames / used;
            const auto add = [&](int point, double mass) {
                fits.back().add(subject.reference[point].cast<double>(),
                                subject.frames->at(point)[frame / lane_count].lane(frame % lane_count).cast<double>(),
                                mass);
            };
            // A little of the ring around it gives a lone vertex an orientation, as a face has.
            fits.emplace_back();
            add(vertex, level.masses[vertex]);
            for (const int other : level.graph[vertex])
                add(other, 0.05 * level.masses[vertex]);
        }
    }
    return fits;
}

double merged_residual(const Cluster& a, const Cluster& b) {
    double residual = 0;
    for (std::size_t frame = 0; frame < a.fits.size(); ++frame) {
        RigidFit fit = a.fits[frame];
        residual += (fit += b.fits[frame]).residual();
    }
    return residual;
}

class Merger {
public:
    Merger(const Level& level, std::span<const int> pieces)
        : clusters_(label_count(pieces)), sets_(count_of(clusters_)) {
        for (int vertex = 0; vertex < level.size(); ++vertex) {
            Cluster& cluster = clusters_[pieces[vertex]];
            const std::vector<RigidFit> fits = vertex_moments(level, vertex);
            cluster.fits.resize(fits.size());
            for (std::size_t frame = 0; frame < fits.size(); ++frame)
                cluster.fits[frame] += fits[frame];
            for (const int other : level.graph[vertex])
                cluster.neighbours.push_back(pieces[other]);
        }
        parallel_for(count_of(clusters_), 64,
                     [&](int i) { clusters_[i].residual = merged_residual(clusters_[i], clusters_[i]) / 2; });
        for (int i = 0; i < count_of(clusters_); ++i)
            offer_merges(i, i);
    }

    std::vector<int> merge_down_to(int parts) {
        for (int remaining = count_of(clusters_); remaining > parts && !merges_.empty();) {
            const Merge merge = merges_.top();
            merges_.pop();
            Cluster& kept = clusters_[merge.a];
            Cluster& gone = clusters_[merge.b];
            if (merge.versions != kept.version + gone.version)
                continue;
            kept.residual = merged_residual(kept, gone);
            for (std::size_t frame = 0; frame < kept.fits.size(); ++frame)
                kept.fits[frame] += gone.fits[frame];
            kept.neighbours.insert(kept.neighbours.end(), gone.neighbours.begin(), gone.neighbours.end());
            ++kept.version;
            ++gone.version;
            sets_.join(merge.a, merge.b);
            offer_merges(merge.a, 0);
            --remaining;
        }
        return sets_.labels();
    }

private:
    void offer_merges(int index, int first_neighbour) {
        Cluster& cluster = clusters_[index];
        for (int& other : cluster.neighbours)
            other = sets_.find(other);
        std::ranges::sort(cluster.neighbours);
        cluster.neighbours.erase(std::unique(cluster.neighbours.begin(), cluster.neighbours.end()),
                                 cluster.neighbours.end());
        for (const int other : cluster.neighbours) {
            if (other == index || other < first_neighbour)
                continue;
            const Cluster& neighbour = clusters_[other];
            // Among merges that cost nothing, the smallest go first, so that rigid parts grow evenly.
            const double cost = merged_residual(cluster, neighbour) - cluster.residual - neighbour.residual +
                                1e-9 * (cluster.fits[0].mass() + neighbour.fits[0].mass());
            merges_.push({cost, std::min(index, other), std::max(index, other), cluster.version + neighbour.version});
        }
    }

    std::vector<Cluster> clusters_;
    DisjointSets sets_;
    std::priority_queue<Merge> merges_;
};

} // namespace

std::vector<int> merge_pieces(const Level& level, std::span<const int> labels, int parts) {
    DisjointSets sets(level.size());
    for (const auto& [a, b] : level.graph.edges()) {
        if (labels[a] == labels[b])
            sets.join(a, b);
    }
    std::vector<int> pieces = sets.labels();
    const std::vector<int> merged = Merger(level, pieces).merge_down_to(parts);
    for (int& piece : pieces)
        piece = merged[piece];
    return pieces;
}

std::vector<int> segment_by_merging(const Level& level, int parts) {
    // The first merges are nearly free and decide nothing, so small patches stand in for them.
    constexpr int fewest_pieces = 300;
    const int pieces = std::max(fewest_pieces, 6 * parts);
    return merge_pieces(level, make_patches(level.graph, to_points(level.subjects[0].reference), pieces, 1).of_vertex,
                        parts);
}

} // namespace marrow
