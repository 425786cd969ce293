#include "core/rig/skin_weights.h"

#include <algorithm>

namespace marrow {
namespace {

/// Lighter weights, as a part of the heaviest, move nothing visibly and would only take up a slot.
constexpr float negligible = 1e-5F;

} // namespace

SkinWeights::SkinWeights(int vertex_count, int limit)
    : limit_(limit), slots_(static_cast<std::size_t>(vertex_count) * limit), counts_(vertex_count, 1) {
    for (int vertex = 0; vertex < vertex_count; ++vertex)
        slots_[first_slot(vertex)].weight = 1;
}

std::optional<SkinWeights> SkinWeights::from_slots(std::vector<Influence> slots, int limit) {
    SkinWeights weights(count_of(slots) / limit, limit);
    if (slots.size() != weights.slots_.size())
        return std::nullopt;
    weights.slots_ = std::move(slots);
    for (int vertex = 0; vertex < weights.vertex_count(); ++vertex) {
        const Influence* own = &weights.slots_[weights.first_slot(vertex)];
        int count = 0;
        float total = 0;
        for (; count < limit && own[count].weight > 0; ++count) {
            if (std::ranges::find(own, own + count, own[count].bone, &Influence::bone) != own + count)
                return std::nullopt;
            total += own[count].weight;
        }
        if (!(std::abs(total - 1) < 1e-4F))
            return std::nullopt;
        weights.counts_[vertex] = static_cast<std::uint8_t>(count);
    }
    return weights;
}

float SkinWeights::weight(int vertex, int bone) const {
    for (const Influence& influence : (*this)[vertex]) {
        if (influence.bone == bone)
            return influence.weight;
    }
    return 0;
}

void SkinWeights::set(int vertex, std::span<Influence> influences) {
    // An insertion sort: the few weights mostly arrive in order, and ties keep theirs.
    for (std::size_t i = 1; i < influences.size(); ++i) {
        for (std::size_t k = i; k > 0 && influences[k].weight > influences[k - 1].weight; --k)
            std::swap(influences[k], influences[k - 1]);
    }
    const int most = std::min(limit_, count_of(influences));
    int count = 0;
    float total = 0;
    while (count < most && influences[count].weight > negligible * total)
        total += influences[count++].weight;
    if (count == 0)
        return;
    Influence* slots = &slots_[first_slot(vertex)];
    for (int k = 0; k < limit_; ++k)
        slots[k] = k < count ? Influence{influences[k].bone, influences[k].weight / total} : Influence{};
    counts_[vertex] = static_cast<std::uint8_t>(count);
}

void SkinWeights::set_rigid(int vertex, int bone) {
    Influence only{bone, 1};
    set(vertex, {&only, 1});
}

void SkinWeights::copy(int vertex, const SkinWeights& source, int source_vertex) {
    const auto from = source[source_vertex];
    if (count_of(from) > limit_) {
        std::vector<Influence> heaviest(from.begin(), from.end());
        set(vertex, heaviest);
        return;
    }
    for (int k = 0; k < limit_; ++k)
        slots_[first_slot(vertex) + k] = k < count_of(from) ? from[k] : Influence{};
    counts_[vertex] = static_cast<std::uint8_t>(from.size());
}

SkinWeights SkinWeights::gathered(std::span<const int> vertices) const {
    SkinWeights result(count_of(vertices), limit_);
    for (int i = 0; i < count_of(vertices); ++i)
        result.copy(i, *this, vertices[i]);
    return result;
}

SkinWeights SkinWeights::with_limit(int limit) const {
    SkinWeights result(vertex_count(), limit);
    for (int vertex = 0; vertex < vertex_count(); ++vertex)
        result.copy(vertex, *this, vertex);
    return result;
}

SkinWeights SkinWeights::renumbered(std::span<const int> new_index) const {
    SkinWeights result = *this;
    WeightMixer mixer;
    for (int vertex = 0; vertex < vertex_count(); ++vertex) {
        Influence* slots = &result.slots_[first_slot(vertex)];
        for (int k = 0; k < counts_[vertex]; ++k) {
            slots[k].bone = new_index[slots[k].bone];
            mixer.add(slots[k].bone, slots[k].weight);
        }
        // Only merged weights are normalised again, so that the others keep their bits.
        if (count_of(mixer.entries()) < counts_[vertex])
            result.set(vertex, mixer.entries());
        mixer.clear();
    }
    return result;
}

} // namespace marrow
