#include "core/io/assimp/fbx_tangents.h"

#include <algorithm>
#include <cmath>
#include <optional>

namespace marrow {
namespace {

/// The straight line from a key to a neighbour.
struct Chord {
    double seconds;
    double rise;
    double weight; ///< Of the key's tangent on that side.

    double slope() const { return rise / seconds; }
};

struct Neighbours {
    std::optional<Chord> before;
    std::optional<Chord> after;
};

Neighbours neighbours_of(const std::vector<FbxKey>& keys, std::size_t index) {
    const auto chord = [&](std::size_t from, int end) -> std::optional<Chord> {
        if (from >= keys.size() - 1 || !(keys[from + 1].time > keys[from].time))
            return std::nullopt;
        return Chord{keys[from + 1].time - keys[from].time, keys[from + 1].value - keys[from].value,
                     keys[from].weights[end]};
    };
    return {chord(index - 1, 1), chord(index, 0)};
}

/// Kochanek and Bartels 1984, with the chords' slopes a before and b after:
///     slope = (1 - tension) ((1 + bias) (1 + c) a + (1 - bias) (1 - c) b) / 2,
/// where c is the continuity when leaving the key, and its negative when reaching it.
double tcb_slope(const FbxKey& key, const Neighbours& around, bool is_leaving) {
    const auto [tension, continuity, bias] = key.data;
    const double c = is_leaving ? continuity : -continuity;
    const double sum = (around.before ? (1 + bias) * (1 + c) * around.before->slope() : 0) +
                       (around.after ? (1 - bias) * (1 - c) * around.after->slope() : 0);
    return (1 - tension) * sum / (around.before && around.after ? 2 : 1);
}

/// What a bias beyond five times the whole way adds to a slope.
double excess_of_bias(double bias) {
    constexpr double start = 5;
    constexpr double gain = 40;
    return gain * std::pow(std::max(0.0, std::abs(bias) - start), 2);
}

/// @param bias draws the slope toward the chord after it if positive, and else the one before; 1 is the whole way.
double automatic_slope(const FbxKey& key, const Neighbours& around, double bias) {
    constexpr double level = 1e-6;
    const auto& [before, after] = around;
    const auto is_level = [&](const std::optional<Chord>& chord) { return chord && std::abs(chord->rise) <= level; };
    if ((!before && !after) || (key.has(FbxKey::Clamped) && (is_level(before) || is_level(after))))
        return 0;
    bias = key.has(FbxKey::TimeIndependent) ? 0 : bias;
    if (!before || !after)
        return key.has(FbxKey::NeverOvershoots)
                   ? 0
                   : (before ? *before : *after).slope() + std::copysign(excess_of_bias(bias), bias);

    const double seconds = before->seconds + after->seconds;
    double slope = (before->rise + after->rise) / seconds;
    if (!key.has(FbxKey::TimeIndependent)) {
        slope = (slope + std::lerp(before->slope(), after->slope(), before->seconds / seconds)) / 2;
        const double pull = (bias > 0 ? *after : *before).slope() - slope;
        slope += std::abs(bias) * pull + std::copysign(excess_of_bias(bias), std::abs(pull) > level ? pull : bias);
    }
    if (!key.has(FbxKey::NeverOvershoots))
        return slope;
    for (const Chord& chord : {*before, *after}) { // A tangent's end may not pass the neighbour's value.
        const double steepest = chord.weight > 0 ? chord.slope() / chord.weight : 0;
        slope = std::clamp(slope, std::min(0.0, steepest), std::max(0.0, steepest));
    }
    return slope;
}

} // namespace

void solve_fbx_tangents(std::vector<FbxKey>& keys) {
    constexpr double percent = 100;
    for (std::size_t index = 0; index < keys.size(); ++index) {
        FbxKey& key = keys[index];
        const Neighbours around = neighbours_of(keys, index);
        double unused = 0;
        double& reaching = index > 0 && keys[index - 1].has(FbxKey::Cubic) ? keys[index - 1].slopes[1] : unused;
        if (key.has(FbxKey::Constant) || !key.has(FbxKey::Cubic)) {
            key.slopes.fill(around.after && !key.has(FbxKey::Constant) ? around.after->slope() : 0);
        } else if (key.has(FbxKey::TensionContinuityBias)) {
            reaching = tcb_slope(key, around, false);
            key.slopes = {tcb_slope(key, around, true), 0};
        } else if (key.has(FbxKey::SetByHand)) {
            key.slopes = {key.data[0], key.data[1]};
        } else {
            reaching = automatic_slope(key, around, -reaching / percent);
            key.slopes = {around.after ? automatic_slope(key, around, key.data[0] / percent) : reaching, key.data[1]};
        }
    }
}

} // namespace marrow
