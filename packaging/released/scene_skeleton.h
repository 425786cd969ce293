#pragma once

#include "core/io/assimp/scene_graph.h"
#include "core/rig/pose.h"

struct aiMesh;

namespace marrow {

/// One use of a mesh by a node.
struct MeshInstance {
    const aiMesh* mesh;
    int node;
    Transform to_bind = Transform::Identity(); ///< From the mesh's coordinates to the world, in the bind pose.
    int carrier = 0;                           ///< The bone that moves its vertices that have no weight.
};

/// Deprecated: `read_asset` reads scenes without it.
///
/// The skeleton in an imported scene: the nodes that skins use, those between and below them, and those that
/// animate a mesh with no skin.
class SceneSkeleton {
public:
    /// Also finds each instance's `to_bind` and `carrier`.
    SceneSkeleton(const SceneGraph& graph, std::span<MeshInstance> instances, const std::string& subject);

    bool empty() const { return bones_.empty(); }

    /// -1 if the node is no bone.
    int bone_named(const std::string& node_name) const;

    /// The skeleton, and the scene's animations as its clips.
    std::pair<Skeleton, std::vector<Clip>> with_clips(const aiScene& scene, const std::string& subject) const;

private:
    void choose_nodes(std::span<MeshInstance> instances);
    void place_skin(MeshInstance& instance, std::vector<bool>& placed);
    int bone_above(int node) const;

    const SceneGraph& graph_;
    std::vector<int> bone_of_node_;
    std::vector<int> nodes_;       ///< For each bone.
    std::vector<Transform> binds_; ///< Each bone's node in the bind pose, with whatever scale the file gives it.
    Skeleton bones_;
};

} // namespace marrow
