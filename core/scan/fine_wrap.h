#pragma once

#include "core/mesh/graph.h"
#include "core/mesh/weld.h"
#include "core/numerics/sparse_solver.h"

namespace marrow {

/// Draws every vertex of an artist's mesh onto a scan that its nodes already lie on. It moves them along their normals
/// and smoothly, so edge loops stay where they are, what is inside follows, and skin over a hole keeps its own shape.
/// Threads may share it.
class FineWrap {
public:
    /// @pre it has faces.
    explicit FineWrap(const Mesh& base);

    /// @param positions of the base's vertices, near the scan. @param trust from 0 to 1 for each.
    /// @pre the scan has faces.
    Points onto(const Mesh& scan, const Points& positions, const Eigen::VectorXf& trust) const;

private:
    Welding welding_;
    std::vector<Triangle> triangles_;
    Eigen::VectorXd masses_; ///< The areas of the vertices that can be seen, and nearly nothing for the others.
    std::vector<std::unique_ptr<SparseSolver>> smoothers_; ///< From coarse to fine.
};

} // namespace marrow
