#include "core/remesh/min_cut.h"

#include "core/base/geometry.h"

#include <algorithm>
#include <numeric>

namespace marrow {
namespace {

/// A node with an excess above zero is a source, and one below zero a sink.
class Preflow {
public:
    Preflow(std::vector<double> excess, std::span<const CutLink> links)
        : count_(count_of(excess)), excess_(std::move(excess)), starts_(count_ + 1), arcs_(2 * links.size()) {
        for (const CutLink& link : links) {
            ++starts_[link.a];
            ++starts_[link.b];
        }
        std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
        for (const CutLink& link : links) {
            const int forth = --starts_[link.a];
            const int back = --starts_[link.b];
            arcs_[forth] = {link.b, back, link.cost};
            arcs_[back] = {link.a, forth, link.cost};
        }
    }

    /// Whether each node is cut off from the sinks once no more can flow.
    std::vector<bool> solve() {
        for (measure_heights(); !active_.empty(); measure_heights()) {
            // Heights go stale, so they are measured again after about as much work as that takes.
            for (int i = 0; i < std::min(count_of(active_), count_); ++i)
                discharge(active_[i]);
        }
        std::vector<bool> labels(count_);
        for (int node = 0; node < count_; ++node)
            labels[node] = heights_[node] >= count_;
        return labels;
    }

private:
    struct Arc {
        int to;
        int reverse;
        double room;
    };

    /// Sets each height to the number of steps to a sink, and lists the sources that can reach one, highest first.
    void measure_heights() {
        heights_.assign(count_, count_);
        active_.clear();
        for (int node = 0; node < count_; ++node) {
            if (excess_[node] < 0) {
                heights_[node] = 0;
                active_.push_back(node);
            }
        }
        for (int i = 0; i < count_of(active_); ++i) {
            const int node = active_[i];
            for (int arc = starts_[node]; arc < starts_[node + 1]; ++arc) {
                if (const int other = arcs_[arc].to; heights_[other] == count_ && arcs_[arcs_[arc].reverse].room > 0) {
                    heights_[other] = heights_[node] + 1;
                    active_.push_back(other);
                }
            }
        }
        std::erase_if(active_, [&](int node) { return !(excess_[node] > 0); });
        std::ranges::reverse(active_);
    }

    void discharge(int node) {
        while (excess_[node] > 0 && heights_[node] < count_) {
            int lowest = count_;
            for (int index = starts_[node]; index < starts_[node + 1]; ++index) {
                Arc& arc = arcs_[index];
                if (arc.room > 0 && heights_[arc.to] < heights_[node])
                    push(node, arc);
                if (arc.room > 0)
                    lowest = std::min(lowest, heights_[arc.to]);
            }
            if (excess_[node] > 0)
                heights_[node] = lowest + 1;
        }
    }

    void push(int node, Arc& arc) {
        const double flow = std::min(excess_[node], arc.room);
        if (excess_[arc.to] <= 0 && excess_[arc.to] + flow > 0)
            active_.push_back(arc.to);
        excess_[node] -= flow;
        excess_[arc.to] += flow;
        arc.room -= flow;
        arcs_[arc.reverse].room += flow;
    }

    int count_;
    std::vector<double> excess_;
    std::vector<int> starts_;
    std::vector<Arc> arcs_;
    std::vector<int> heights_;
    std::vector<int> active_;
};

} // namespace

std::vector<bool> minimum_cut(std::vector<double> leanings, std::span<const CutLink> links) {
    return Preflow(std::move(leanings), links).solve();
}

} // namespace marrow
