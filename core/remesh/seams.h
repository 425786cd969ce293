#pragma once

#include "core/remesh/free_limbs.h"
#include "core/remesh/half_edges.h"

#include <mutex>
#include <optional>

namespace marrow {

/// A crease along which a limb is fused to something else.
struct Seam {
    std::vector<int> edges; ///< Half-edges of the limb's faces, head to tail but for leaps over small holes.
    bool is_loop = false;
};

/// Where a limb's faces meet the others.
struct LimbBorder {
    std::vector<Seam> seams;
    std::vector<int> whole_edges; ///< The half-edges of the border that are on no seam.
    std::vector<bool> on_limb;    ///< For each face.
    double radius = 0;            ///< The limb's mean.
};

/// Finds the seams of a mesh's limbs. It refers to the mesh and the weights. Threads may share it.
class SeamFinder {
public:
    SeamFinder(const Mesh& mesh, const SkinWeights& weights) : mesh_(mesh), weights_(weights) {}

    LimbBorder find(const FreeLimb& limb);

    /// Made when first needed, which for most meshes is never.
    const HalfEdges& edges();

private:
    const Mesh& mesh_;
    const SkinWeights& weights_;
    std::mutex mutex_;
    std::optional<HalfEdges> edges_;
};

} // namespace marrow
