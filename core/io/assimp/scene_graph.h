#pragma once

#include "core/base/geometry.h"

#include <map>
#include <string>

struct aiAnimation;
struct aiNode;
struct aiScene;

namespace marrow {

/// An imported scene's nodes as a list, parents first, and where they are at any time.
class SceneGraph {
public:
    explicit SceneGraph(const aiScene& scene);

    int size() const { return count_of(nodes_); }
    const aiNode& node(int index) const { return *nodes_[index]; }
    int parent(int index) const { return parents_[index]; }

    /// -1 if there is no such node.
    int find(const std::string& name) const;

    /// Whether any animation has more than one key for the node.
    bool is_animated(int index) const { return animated_[index]; }

    /// Each node's transform to the world, Y up and in metres, as the file stands.
    const std::vector<Transform>& resting() const { return resting_; }

    /// The same at a time in ticks.
    std::vector<Transform> at(const aiAnimation& animation, double ticks) const;

    /// Every time at which the animation has a key, in ticks and in order.
    static std::vector<double> key_times(const aiAnimation& animation);

private:
    std::vector<Transform> to_world(std::vector<Transform> locals) const;

    Transform correction_;
    std::vector<const aiNode*> nodes_;
    std::vector<int> parents_;
    std::vector<bool> animated_;
    std::map<std::string, int> by_name_;
    std::vector<Transform> locals_;
    std::vector<Transform> resting_;
};

} // namespace marrow
