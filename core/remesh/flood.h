#pragma once

#include <limits>
#include <queue>
#include <vector>

namespace marrow {

/// Shortest paths from a few seeds, each of which hands its tag on (Dijkstra 1959).
class Flood {
public:
    explicit Flood(int count) : distances(count, std::numeric_limits<double>::infinity()), tags(count, -1) {}

    void reach(int node, double distance, int tag) {
        if (distance < distances[node]) {
            distances[node] = distance;
            tags[node] = tag;
            front_.emplace(distance, node);
        }
    }

    /// @param neighbours is called with a node, and with a function that takes each neighbour and its distance.
    /// @return the nodes within `limit`, nearest first.
    template <class Neighbours>
    std::vector<int> spread(double limit, const Neighbours& neighbours) {
        std::vector<int> reached;
        while (!front_.empty() && front_.top().first <= limit) {
            const Entry entry = front_.top();
            front_.pop();
            if (entry.first > distances[entry.second])
                continue;
            reached.push_back(entry.second);
            neighbours(entry.second,
                       [&](int other, double step) { reach(other, entry.first + step, tags[entry.second]); });
        }
        return reached;
    }

    std::vector<double> distances;
    std::vector<int> tags; ///< -1 where no path has come.

private:
    using Entry = std::pair<double, int>;
    std::priority_queue<Entry, std::vector<Entry>, std::greater<>> front_;
};

} // namespace marrow
