#pragma once

#include <span>
#include <vector>

/// A tree is the list of each node's parent, with -1 at a root.
namespace marrow {

/// Every node after its parent, depth first. Nodes on a cycle are left out.
std::vector<int> parents_first(std::span<const int> parents);

std::vector<std::vector<int>> children_of(std::span<const int> parents);

/// True also if the two are the same node.
bool descends_from(std::span<const int> parents, int node, int ancestor);

/// The number of edges from `node` to each node.
std::vector<int> tree_distances(std::span<const int> parents, int node);

/// The node whose furthest node is nearest.
int tree_centre(std::span<const int> parents);

/// `node`, its parent, and so on to the root.
std::vector<int> path_to_root(std::span<const int> parents, int node);

struct Link {
    int a;
    int b;
    double cost;
};

/// The cheapest tree over `count` nodes, rooted at `root`. `links` must connect them all.
std::vector<int> minimum_spanning_tree(int count, std::vector<Link> links, int root = 0);

} // namespace marrow
