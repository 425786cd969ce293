#pragma once

#include "core/base/geometry.h"

#include <algorithm>
#include <vector>

namespace marrow {

/// Union-find. A set is named by its smallest member.
class DisjointSets {
public:
    explicit DisjointSets(int count) : leaders_(all_indices(count)) {}

    int find(int member) {
        while (leaders_[member] != member)
            member = leaders_[member] = leaders_[leaders_[member]];
        return member;
    }

    /// False if the two were in one set already.
    bool join(int a, int b) {
        a = find(a);
        b = find(b);
        leaders_[std::max(a, b)] = std::min(a, b);
        return a != b;
    }

    /// Each member's set, numbered from 0 without gaps.
    std::vector<int> labels() {
        std::vector<int> result(leaders_.size());
        int next = 0;
        for (int i = 0; i < count_of(result); ++i)
            result[i] = find(i) == i ? next++ : result[find(i)];
        return result;
    }

private:
    std::vector<int> leaders_;
};

/// How many labels there are, when they are numbered from 0 without gaps.
inline int label_count(std::span<const int> labels) {
    return labels.empty() ? 0 : 1 + *std::max_element(labels.begin(), labels.end());
}

} // namespace marrow
