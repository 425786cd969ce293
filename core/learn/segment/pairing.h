#pragma once

#include "core/base/tree.h"
#include "core/learn/solve/model.h"

/// Keeps a model its own mirror image: each bone is on the centre line or has a twin.
namespace marrow {

struct PairedLabels {
    std::vector<int> labels; ///< For each vertex.
    std::vector<int> twins;  ///< For each label.
};

/// Keeps the parts that straddle the centre line, and copies those of one side to the other.
PairedLabels pair_labels(const Level& level, std::span<const int> labels);

/// As `minimum_spanning_tree`, with the central bones as the trunk and each link's twin in the tree too.
std::vector<int> symmetric_spanning_tree(const Model& model, const Level& level, std::span<const Link> links, int root);

/// Averages each vertex's weights with its twin's.
void tie_weights(Model& model, const Level& level);

/// Averages each joint with its twin's reflection, if the reference shape stands symmetrically.
void tie_joints(Model& model, const Level& level);

} // namespace marrow
