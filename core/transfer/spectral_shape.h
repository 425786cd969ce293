#pragma once

#include "core/mesh/elastic_fit.h"
#include "core/numerics/sparse_solver.h"

namespace marrow {

/// The size to which a functional map is refined, as in Musoni 2021, section 4.2.
constexpr int basis_size = 120;

/// A mesh or point cloud made ready for functional maps: a proxy of a few thousand evenly spread nodes, and its
/// Laplace-Beltrami basis. Making one takes most of a transfer's time, so keep it while the landmarks change.
struct SpectralShape {
    /// @throws InputError naming `subject` if the mesh is too small or has no extent.
    SpectralShape(const Mesh& mesh, const std::string& subject);

    int node_count() const { return count_of(nodes.positions); }

    /// From the nodes' space, in which the surface has unit area, to the mesh's.
    Transform to_mesh = Transform::Identity();

    OrientedPoints nodes; ///< A point cloud's normals are zero.
    Graph graph;
    std::vector<Triangle> triangles; ///< Counter-clockwise from outside; none for a point cloud.
    Eigen::VectorXd masses;          ///< The nodes' areas, which add up to one: the diagonal of M.
    Eigenbasis basis;                ///< Φ and Λ, with L Φ = M Φ Λ and Φᵀ M Φ = I.

    /// Each node as a blend of the mesh's vertices, which it lies between if the mesh was too coarse.
    std::vector<std::vector<std::pair<int, float>>> node_sources;

    std::vector<Patches::Blend> vertex_blends; ///< Each of the mesh's vertices as a blend of nodes.

    std::shared_ptr<const ElasticShape> skin; ///< The nodes at rest. Every map from this shape bends a copy.

    int node_of(int vertex) const { return vertex_blends[vertex].patches[0]; }
    int vertex_of(int node) const { return node_sources[node].front().first; }

    /// Φᵀ M values: the coefficients, in the first `size` basis functions, of the functions in the columns of `values`.
    Eigen::MatrixXd project(const Eigen::MatrixXd& values, int size) const;
};

} // namespace marrow
