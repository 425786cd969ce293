#pragma once

#include "core/predict/network.h"
#include "core/scan/scan_fitting.h"
#include "core/scan/survey.h"

namespace marrow {

/// A mesh, and a few thousand of its vertices that stand for it, with faces of their own.
class NodeMesh {
public:
    /// @param seen a sample of its outside, which says which way that is.
    NodeMesh(Mesh mesh, const OrientedPoints& seen);

    const Mesh& whole() const { return whole_; }
    const Mesh& coarse() const { return coarse_; }
    const Points& normals() const { return normals_; }
    const Graph& graph() const { return patches_.graph; }
    int node_of(int vertex) const { return patches_.of_vertex[welded_[vertex]]; }

    /// For each node, the vertex of the whole mesh that it is.
    std::vector<int> vertices() const;

    /// The whole mesh's vertices, with their detail, when the nodes are at these places.
    Points deformed(const Points& nodes) const;

    /// From a value between 0 and 1 at each node, one at each vertex of the whole mesh.
    Eigen::VectorXf interpolate(const Eigen::VectorXf& values) const;

    /// The same for the nodes' weights.
    SkinWeights interpolate(const SkinWeights& weights) const;

private:
    Mesh whole_;
    std::vector<int> welded_;
    std::vector<int> sources_; ///< A vertex for each welded one.
    Points welded_positions_;
    Patches patches_;
    Mesh coarse_;
    Points normals_;
};

/// The template's first rig, from its shape alone, in its coordinates.
Rig first_rig(const NodeMesh& nodes, const FoundBody& found, BodyKind kind, const std::string& name,
              const Network* free_skeleton);

/// `NodeRig::pliancy`. An artist's face, hands and inner parts are better than a scan's. Of a scan's own hidden skin,
/// only the mouth is left alone: an armpit takes its shape from the scans that show it.
/// @param good_hands those of a scan that keep their shape too.
Eigen::VectorXd pliancy_of(const NodeMesh& nodes, const Rig& rig, bool is_artists, std::span<const Side> good_hands);

/// The pose in which a standard skeleton's bones lie as those of `body` do.
Pose pose_like(const Skeleton& skeleton, const BodyJoints& body);

} // namespace marrow
