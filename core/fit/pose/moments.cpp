#include "core/fit/pose/moments.h"

#include "core/base/parallel.h"

#include <algorithm>

namespace marrow {
namespace {

/// Sums over a run of vertices. A pair of bones gets its entry when first met, as few of all pairs overlap.
class PartialMoments {
public:
    PartialMoments(int bones, int blocks) : bones_(bones), slots_(static_cast<std::size_t>(bones) * bones, -1) {
        sums.residuals.resize(static_cast<std::size_t>(bones) * blocks);
    }

    Eigen::Matrix4f& gram(int a, int b) {
        if (slots_[a * bones_ + b] < 0) {
            slots_[a * bones_ + b] = slots_[b * bones_ + a] = count_of(sums.overlaps);
            sums.overlaps.push_back({std::min(a, b), std::max(a, b), Eigen::Matrix4f::Zero()});
        }
        return sums.overlaps[slots_[a * bones_ + b]].gram;
    }

    void add(const Moments& other) {
        for (const Overlap& overlap : other.overlaps)
            gram(overlap.a, overlap.b) += overlap.gram;
        for (std::size_t i = 0; i < other.residuals.size(); ++i)
            sums.residuals[i] += other.residuals[i];
        sums.error += other.error;
    }

    Moments sums;

private:
    int bones_;
    std::vector<int> slots_;
};

void add_overlaps(const Body& body, const SkinWeights& weights, std::span<const float> masses,
                  std::span<const int> vertices, PartialMoments& partial) {
    for (const int vertex : vertices) {
        const Eigen::Vector4f point = body.bind[vertex].homogeneous();
        const Eigen::Matrix4f square = masses[vertex] * point * point.transpose();
        const auto influences = weights[vertex];
        for (int i = 0; i < count_of(influences); ++i) {
            for (int j = 0; j <= i; ++j)
                partial.gram(influences[i].bone, influences[j].bone) +=
                    influences[i].weight * influences[j].weight * square;
        }
    }
}

MARROW_VECTORISED void add_residuals(const Body& body, const SkinWeights& weights, std::span<const float> masses,
                                     std::span<const int> vertices, Moments& sums) {
    const int bones = body.motion.bones();
    Lanes error;
    for (const int vertex : vertices) {
        const Vec3f& point = body.bind[vertex];
        for (int block = 0; block < body.motion.blocks(); ++block) {
            LaneVec residual = body.frames->at(vertex)[block] - skin_lanes(body.motion, block, weights[vertex], point);
            const Lanes& trust = body.frames->trust(vertex, block);
            error += residual.dot(residual) * (trust * trust) * masses[vertex];
            // The overlaps still count a doubtful vertex in full, which only shortens the steps.
            if (body.frames->has_doubts())
                residual = residual * (trust * trust);
            for (const auto& [bone, weight] : weights[vertex])
                sums.residuals[block * bones + bone].add_outer(residual * (weight * masses[vertex]), point);
        }
    }
    sums.error = error.sum() / static_cast<float>(body.frames->count());
}

/// Adds to `change` that of each frame's squared error.
MARROW_VECTORISED void follow_block(std::span<const Overlap> overlaps, const Motion& from, const Motion& to, int block,
                                    LaneAffine* residuals, Lanes& change) {
    const auto subtract_products = [&] {
        for (int bone = 0; bone < from.bones(); ++bone)
            change -= (to(bone, block) - from(bone, block)).dot(residuals[bone]);
    };
    // With C' = C - Δ G, the change is -Δ · (C + C').
    subtract_products();
    for (const auto& [a, b, gram] : overlaps) {
        residuals[a] -= (to(b, block) - from(b, block)) * gram;
        if (a != b)
            residuals[b] -= (to(a, block) - from(a, block)) * gram;
    }
    subtract_products();
}

} // namespace

const Overlap* Moments::find(int a, int b) const {
    const auto found = std::ranges::find_if(
        overlaps, [&](const Overlap& overlap) { return overlap.a == std::min(a, b) && overlap.b == std::max(a, b); });
    return found == overlaps.end() || !(found->mass() > 1e-20) ? nullptr : &*found;
}

Moments measure_moments(const Body& body, const SkinWeights& weights, std::span<const float> masses) {
    return measure_moments(body, weights, masses, all_indices(weights.vertex_count()), {});
}

Moments measure_moments(const Body& body, const SkinWeights& weights, std::span<const float> masses,
                        std::span<const int> vertices, const Moments& others) {
    constexpr int most_chunks = 32;
    const int count = count_of(vertices);
    const int grain = std::max(2048 / std::min(body.motion.blocks(), 4), chunk_count(count, most_chunks));
    std::vector<PartialMoments> partials;
    while (count_of(partials) < std::max(1, chunk_count(count, grain)))
        partials.emplace_back(body.motion.bones(), body.motion.blocks());
    parallel_chunks(count, grain, [&](Chunk chunk) {
        const std::span<const int> own = vertices.subspan(chunk.begin, chunk.end - chunk.begin);
        add_overlaps(body, weights, masses, own, partials[chunk.index]);
        vectorised<add_residuals>(body, weights, masses, own, partials[chunk.index].sums);
    });
    for (const PartialMoments& partial : std::span(partials).subspan(1))
        partials.front().add(partial.sums);
    partials.front().add(others);
    return std::move(partials.front().sums);
}

void follow_motion(Moments& moments, const Frames& frames, const Motion& from, const Motion& to) {
    for (int block = 0; block < from.blocks(); ++block) {
        Lanes change;
        vectorised<follow_block>(moments.overlaps, from, to, block,
                                 &moments.residuals[static_cast<std::size_t>(block) * from.bones()], change);
        moments.error += (change * frames.presence(block)).sum() / static_cast<float>(frames.count());
    }
}

} // namespace marrow
