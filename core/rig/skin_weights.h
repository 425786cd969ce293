#pragma once

#include "core/base/geometry.h"

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

namespace marrow {

struct Influence {
    int bone = 0;
    float weight = 0;

    bool operator==(const Influence&) const = default;
};

/// For each vertex, a few bones with positive weights that add up to one, heaviest first.
class SkinWeights {
public:
    SkinWeights() = default;

    /// Every vertex follows bone 0.
    SkinWeights(int vertex_count, int limit);

    /// From `limit` slots for each vertex, with the unused ones zero. Nothing if they break the class's rules.
    static std::optional<SkinWeights> from_slots(std::vector<Influence> slots, int limit);

    int vertex_count() const { return count_of(counts_); }

    /// The most bones that may move one vertex.
    int limit() const { return limit_; }

    std::span<const Influence> operator[](int vertex) const { return {&slots_[first_slot(vertex)], counts_[vertex]}; }
    int leading_bone(int vertex) const { return slots_[first_slot(vertex)].bone; }
    float weight(int vertex, int bone) const;

    /// Keeps the heaviest of `influences`, which it reorders, and normalises them. Without a positive weight among
    /// them the vertex stays as it was. Different vertices may be set from different threads.
    /// @pre no bone appears twice.
    void set(int vertex, std::span<Influence> influences);

    void set_rigid(int vertex, int bone);

    /// Takes a vertex's weights from `source`, to the bit if they are within the limit.
    void copy(int vertex, const SkinWeights& source, int source_vertex);

    /// The weights of `vertices`, in that order.
    SkinWeights gathered(std::span<const int> vertices) const;

    SkinWeights with_limit(int limit) const;

    /// With each bone b renamed to `new_index[b]`. Bones that get one index add up.
    SkinWeights renumbered(std::span<const int> new_index) const;

    bool operator==(const SkinWeights&) const = default;

private:
    std::size_t first_slot(int vertex) const { return static_cast<std::size_t>(vertex) * limit_; }

    int limit_ = 4;
    std::vector<Influence> slots_;
    std::vector<std::uint8_t> counts_;
};

/// Adds up the weights of a few vertices. Reuse one across vertices: it then allocates nothing.
class WeightMixer {
public:
    void add(int bone, float weight) {
        for (Influence& entry : entries_) {
            if (entry.bone == bone) {
                entry.weight += weight;
                return;
            }
        }
        entries_.push_back({bone, weight});
    }

    void add(std::span<const Influence> influences, float share) {
        for (const auto& [bone, weight] : influences) {
            if (share != 0)
                add(bone, share * weight);
        }
    }

    std::span<Influence> entries() { return entries_; }
    void clear() { entries_.clear(); }

    /// Sets the vertex to the mix and starts a new one.
    void pour(SkinWeights& weights, int vertex) {
        weights.set(vertex, entries_);
        clear();
    }

private:
    std::vector<Influence> entries_;
};

} // namespace marrow
