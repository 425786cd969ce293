#pragma once

#include <span>
#include <vector>

namespace marrow {

struct CutLink {
    int a;
    int b;
    double cost; ///< Of giving its nodes different labels.
};

/// The two-way labelling of least cost, by push and relabel (Goldberg and Tarjan 1988).
/// @param leanings for each node, how much less it costs to label it true than false.
std::vector<bool> minimum_cut(std::vector<double> leanings, std::span<const CutLink> links);

} // namespace marrow
