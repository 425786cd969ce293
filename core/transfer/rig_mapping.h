#pragma once

#include "core/rig/rig.h"
#include "core/transfer/functional_map.h"

namespace marrow {

/// Carries the parts of a rig to the target, once the map is known. It keeps references to all that it is given.
class RigMapping {
public:
    RigMapping(const Rig& source, const SpectralShape& from, const SpectralShape& to, const FunctionalMap& map);

    /// By the functional regressor, or else through the pointwise map.
    Points joints(bool pointwise) const;

    /// The source's node for each of the target's.
    std::vector<int> origins() const;

    /// `source_weights` on the target's vertices.
    SkinWeights weights(const SkinWeights& source_weights, std::span<const int> origins) const;

    /// Each bone's world rotation from the source's pose to the target's: by a rigid fit of its skin, and then exactly
    /// toward its only child.
    std::vector<Quat> stances(const Points& joints) const;

private:
    /// Φ · coefficients: the inverse of `SpectralShape::project`.
    Points synthesise(const SpectralShape& shape, const Eigen::MatrixXd& coefficients) const;

    const Rig& source_;
    const SpectralShape& from_;
    const SpectralShape& to_;
    const FunctionalMap& map_;
    int size_;                     ///< Of the map, in basis functions.
    SkinWeights weights_;          ///< On the source's nodes.
    Eigen::MatrixXd coefficients_; ///< Of the target's coordinates.
    Points images_;                ///< Where the source's nodes lie on the target, low-passed.
};

} // namespace marrow
