#pragma once

#include "core/base/tree.h"
#include "core/learn/options.h"
#include "core/learn/solve/model.h"

namespace marrow {

/// Where two bones would be joined.
struct JointFit {
    int a = 0;
    int b = 0;
    std::vector<Vec3> points; ///< For each body.
    double residual = 0;      ///< The mean squared distance by which the two bones part there.
    double overlap = 0;       ///< The weight that they share, over all vertices.
};

/// A fit for each pair of bones whose regions touch: the point that both move alike (Hasler 2010, equation 5), drawn
/// to the centre of their boundary as far as a hinge leaves it open (equation 6).
std::vector<JointFit> fit_joints(const Model& model, const Level& level);

/// The cheapest tree over `fits`, rooted at `root`: by joint residual after Hasler, by weight overlap after Schaefer.
/// In a symmetric solve it is its own mirror image.
std::vector<int> span_tree(const Model& model, const Level& level, std::span<const JointFit> fits, Method method,
                           int root);

/// Changes to the tree `parents`. Links that it keeps keep their joints, and new ones take theirs from `fits`.
void adopt_tree(Model& model, std::span<const int> parents, std::span<const JointFit> fits);

/// Joins free bones into a tree. Its root is the graph's centre after Hasler, and nearest the centre of mass after
/// Schaefer.
void build_hierarchy(Model& model, const Level& level, Method method);

} // namespace marrow
