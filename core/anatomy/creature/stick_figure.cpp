#include "core/anatomy/creature/stick_figure.h"

namespace marrow {

std::vector<int> StickFigure::parents() const {
    std::vector<int> all;
    all.reserve(nodes.size());
    for (const StickNode& node : nodes)
        all.push_back(node.parent);
    return all;
}

std::vector<double> StickFigure::distances_along(std::span<const int> path) const {
    std::vector<double> distances(path.size());
    for (int step = 1; step < count_of(path); ++step)
        distances[step] = distances[step - 1] + (nodes[path[step]].place - nodes[path[step - 1]].place).norm();
    return distances;
}

} // namespace marrow
