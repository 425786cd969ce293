#pragma once

#include "core/base/geometry.h"

namespace marrow {

/// What a piece of a body may belong to, by the word of the network or of a bone's name.
enum class Vote { Trunk, Head, Leg, Arm, Wing, Tail, Ear };

/// The probability of each `Vote`; all zero where nothing is known.
struct Votes {
    Eigen::Matrix<double, 7, 1> chances = Eigen::Matrix<double, 7, 1>::Zero();

    double& operator[](Vote vote) { return chances[static_cast<int>(vote)]; }
    double operator[](Vote vote) const { return chances[static_cast<int>(vote)]; }
};

struct StickNode {
    Vec3 place = Vec3::Zero();
    int parent = -1;
    int twin = -1;    ///< Its mirror image; itself on the centre line; -1 in a figure that is not symmetric.
    double girth = 0; ///< The radius of the largest ball that fits into the body here.
    double area = 0;  ///< Of the skin that is nearer to it than to any other.
    Votes votes{};
};

/// A body as branching lines, traced through a mesh or read from a skeleton. It has its left at +X, is upright and
/// faces +Z.
struct StickFigure {
    std::vector<StickNode> nodes; ///< Parents first. The first is in the trunk.
    double size = 1;              ///< The longest side of the body's box.
    double ground = 0;            ///< The height of its lowest point.

    bool is_symmetric() const { return nodes.front().twin >= 0; }
    std::vector<int> parents() const;

    /// The length of the line from the first node of `path` to each of its nodes.
    std::vector<double> distances_along(std::span<const int> path) const;
};

} // namespace marrow
