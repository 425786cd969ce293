#include "core/base/tree.h"

#include "core/base/disjoint_sets.h"

#include <algorithm>

namespace marrow {

std::vector<std::vector<int>> children_of(std::span<const int> parents) {
    std::vector<std::vector<int>> children(parents.size());
    for (int node = 0; node < count_of(parents); ++node) {
        if (parents[node] >= 0)
            children[parents[node]].push_back(node);
    }
    return children;
}

std::vector<int> parents_first(std::span<const int> parents) {
    const auto children = children_of(parents);
    std::vector<int> order;
    std::vector<int> waiting;
    for (int node = count_of(parents) - 1; node >= 0; --node) {
        if (parents[node] < 0)
            waiting.push_back(node);
    }
    while (!waiting.empty()) {
        order.push_back(waiting.back());
        waiting.pop_back();
        waiting.insert(waiting.end(), children[order.back()].rbegin(), children[order.back()].rend());
    }
    return order;
}

bool descends_from(std::span<const int> parents, int node, int ancestor) {
    while (node >= 0 && node != ancestor)
        node = parents[node];
    return node >= 0;
}

std::vector<int> path_to_root(std::span<const int> parents, int node) {
    std::vector<int> path;
    for (; node >= 0; node = parents[node])
        path.push_back(node);
    return path;
}

std::vector<int> tree_distances(std::span<const int> parents, int node) {
    std::vector<int> distances(parents.size(), -1);
    for (int steps = 0; node >= 0; node = parents[node])
        distances[node] = steps++;
    const int unreachable = count_of(parents);
    for (int other = 0; other < count_of(parents); ++other) {
        int steps = 0;
        int known = other;
        for (; known >= 0 && distances[known] < 0; known = parents[known])
            ++steps;
        distances[other] = steps + (known >= 0 ? distances[known] : unreachable);
    }
    return distances;
}

int tree_centre(std::span<const int> parents) {
    std::vector<int> reach;
    for (int node = 0; node < count_of(parents); ++node)
        reach.push_back(std::ranges::max(tree_distances(parents, node)));
    return static_cast<int>(std::ranges::min_element(reach) - reach.begin());
}

std::vector<int> minimum_spanning_tree(int count, std::vector<Link> links, int root) {
    std::ranges::stable_sort(links, {}, &Link::cost);
    DisjointSets sets(count);
    std::vector<std::vector<int>> neighbours(count);
    for (const Link& link : links) {
        if (sets.join(link.a, link.b)) {
            neighbours[link.a].push_back(link.b);
            neighbours[link.b].push_back(link.a);
        }
    }
    std::vector<int> parents(count, -1);
    std::vector<int> reached{root};
    for (std::size_t next = 0; next < reached.size(); ++next) {
        const int node = reached[next];
        for (const int other : neighbours[node]) {
            if (other != parents[node]) {
                parents[other] = node;
                reached.push_back(other);
            }
        }
    }
    return parents;
}

} // namespace marrow
