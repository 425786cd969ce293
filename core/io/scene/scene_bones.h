#pragma once

#include "core/io/scene/scene.h"

namespace marrow {

/// The skeleton in a scene: the nodes that skins use, the joints above and the nodes below them, and those that move a
/// mesh with no skin. Where a bone could not play the scene exactly, it gets a helper that can.
class SceneBones {
public:
    SceneBones(const Scene& scene, const std::string& subject);

    const Skeleton& skeleton() const { return bones_; }

    /// From a piece's coordinates to the world in the bind pose.
    const Transform& to_bind(int piece) const { return pieces_[piece].to_bind; }

    /// The bone that takes the weights of one of a piece's joints.
    int bone_of(int piece, int joint) const { return weighted_bone(pieces_[piece].bones[joint]); }

    /// The bone that moves a piece's vertices that have no weight, or -1 if they stay still.
    int carrier_of(int piece) const { return weighted_bone(pieces_[piece].carrier); }

    /// The node's own bone, or else the nearest above it; -1 if there is none.
    int bone_above(const Scene& scene, int node) const;

    int node_of(int bone) const { return sources_[bone].node; }

    /// Each bone's skinning transform.
    std::vector<Transform> transforms(const SceneState& state) const;

    /// How far apart two sets of those put the skin, about, as a part of the scene's size.
    double gap(std::span<const Transform> a, std::span<const Transform> b) const;

    /// A scale that a bone's children do not inherit, as in Maya, would shear them here. This moves each bone's scale
    /// and weights to a helper beneath it, where `states` scale it unevenly. Returns how many helpers that took.
    int isolate_scales(std::span<const SceneState> states);

    /// Helpers for skins that were bound in another pose than the first.
    int rebinding_count() const { return rebindings_; }

private:
    struct Source {
        int node;
        Transform unbind;       ///< The inverse of the node's transform in the bind pose, with its scale.
        int scale_helper = -1;  ///< The bone that has this one's scale and weights.
        bool stretches = false; ///< An armature's uneven scale, which all below it inherit.
    };
    struct Placed {
        Transform to_bind = Transform::Identity();
        std::vector<int> bones{};
        int carrier = -1;
    };

    void choose_nodes(const Scene& scene);
    void unstretch(const Scene& scene);
    void place_skin(const ScenePiece& piece, Placed& placed, std::vector<bool>& is_bound);
    int add_helper(int bone, const std::string& suffix, const Transform& unbind);
    int weighted_bone(int bone) const {
        return bone >= 0 && sources_[bone].scale_helper >= 0 ? sources_[bone].scale_helper : bone;
    }

    std::vector<Transform> resting_; ///< Each node as saved, less any armature's uneven scale.
    std::vector<int> bone_of_node_;
    std::vector<Source> sources_;
    Skeleton bones_;
    std::vector<Placed> pieces_;
    double size_ = 1;
    int rebindings_ = 0;
};

} // namespace marrow
