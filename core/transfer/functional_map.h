#pragma once

#include "core/transfer/landmark.h"
#include "core/transfer/spectral_shape.h"

namespace marrow {

/// The size of the map that descriptors give, as in Musoni 2021, section 4.2.
constexpr int first_map_size = 20;

/// How many basis functions ZoomOut adds at a time.
constexpr int zoom_step = 10;

/// A correspondence between two shapes, in both of its forms.
struct FunctionalMap {
    /// Takes a function's coefficients on the source to those on the target.
    Eigen::MatrixXd matrix;

    /// The other way. It is the transpose only for an isometry, and unlike that it keeps constants constant.
    Eigen::MatrixXd reverse;

    std::vector<int> source_of; ///< For each node of the target.
    std::vector<int> target_of; ///< For each node of the source.
};

/// The small map that best preserves wave kernel signatures and the distances to the landmarks, and commutes with the
/// Laplacians and with multiplication by those descriptors (Nogneng and Ovsjanikov 2017). It is one linear solve:
///     minimise |C F - G|² + α Σ |C F_k - G_k C|² + β |C √Λ_source - √Λ_target C|²
/// with F and G the descriptors' coefficients on the source and the target, F_k and G_k multiplication by the k-th
/// descriptor, and Λ each shape's eigenvalues over its largest.
/// @param pairs of nodes, not of vertices.
/// @param orientation 1 for a map that keeps the surface's orientation, and -1 for a mirror image. Distances alone
/// cannot tell front from back when the landmarks lie in one plane.
Eigen::MatrixXd map_from_descriptors(const SpectralShape& source, const SpectralShape& target,
                                     std::span<const Landmark> pairs, int orientation = 1);

/// ZoomOut (Melzi et al. 2019): from the matrix to nearest nodes and back, with more basis functions each time.
/// Nodes are matched in both directions, so that no part of either shape is left out.
FunctionalMap zoom_out(const SpectralShape& source, const SpectralShape& target, Eigen::MatrixXd matrix, int size,
                       int step);

/// Lays the source on the target by the map, and bends it as rigidly as it can until it lies there snugly, with the
/// landmarks held. The basis knows lengths along the surface; this adds where it curves, as at a knee or a chin.
/// Returns the strain that it took, with a cost for the distance that remains.
double tighten(const SpectralShape& source, const SpectralShape& target, std::span<const Landmark> pairs,
               FunctionalMap& map, int iterations);

/// |CᵀC - I| / √size in the Frobenius norm: zero for an isometry, and about one for a meaningless map.
double distortion(const FunctionalMap& map);

/// 1 if the map keeps the surface's orientation, and -1 if it swaps left and right. Zero for a point cloud.
double handedness(const SpectralShape& source, const SpectralShape& target, const FunctionalMap& map);

} // namespace marrow
