#pragma once

#include "core/fit/pose/body.h"
#include "core/rig/skin_weights.h"

namespace marrow {

/// Where two bones share vertices: the sum of mass · w_a · w_b · (p, 1)(p, 1)ᵀ over the bind positions p.
struct Overlap {
    int a;
    int b; ///< At least `a`. A bone also overlaps itself.
    Eigen::Matrix4f gram;

    double mass() const { return gram(3, 3); }
    Vec3 centre() const { return gram.col(3).head<3>().cast<double>() / mass(); }
};

/// All that poses and joints need to know of the vertices. When the transforms change by Δ, a frame's squared error
/// changes by Σ Δ_a G_ab Δ_bᵀ - 2 Σ Δ_a · C_a. The moments C are those of the residuals, not of the targets, so that
/// floats keep the error's leading digits.
struct Moments {
    std::vector<Overlap> overlaps;     ///< G
    std::vector<LaneAffine> residuals; ///< C, the sum of mass · w · residual (p, 1)ᵀ, at [block · bones + bone].
    double error = 0;                  ///< The squared residuals by mass, as a mean over the frames.

    /// Null if the two share no vertex.
    const Overlap* find(int a, int b) const;
};

/// @param masses each vertex's part in the error.
Moments measure_moments(const Body& body, const SkinWeights& weights, std::span<const float> masses);

/// Those of `vertices` alone, added to the moments of some `others`.
Moments measure_moments(const Body& body, const SkinWeights& weights, std::span<const float> masses,
                        std::span<const int> vertices, const Moments& others);

/// Brings `moments` up to date with a change of the transforms, without touching a vertex.
void follow_motion(Moments& moments, const Frames& frames, const Motion& from, const Motion& to);

/// Where `influences` take `point` in a block of frames.
inline LaneVec skin_lanes(const Motion& motion, int block, std::span<const Influence> influences, const Vec3f& point) {
    LaneVec posed;
    for (const auto& [bone, weight] : influences)
        posed += motion(bone, block)(point) * weight;
    return posed;
}

} // namespace marrow
