#include "core/io/assimp/fbx_curve.h"

#include "core/base/error.h"

#include <algorithm>
#include <bit>
#include <cmath>

namespace marrow {
namespace {

/// A step that comes just after its key, which still shows its own value.
constexpr double just_after = 1.5e-4;

double bezier(double a, double b, double c, double d, double t) {
    const double s = 1 - t;
    return s * s * s * a + 3 * s * t * (s * b + t * c) + t * t * t * d;
}

/// Runs of keys share one set of attributes.
void read_key_attributes(const FbxObjects& file, const FbxNode& curve, std::vector<FbxKey>& keys) {
    constexpr double whole_weight = 9999;
    const std::vector<double> flags = file.numbers(curve, "KeyAttrFlags");
    const std::vector<double> runs = file.numbers(curve, "KeyAttrRefCount");
    const std::vector<std::uint32_t> data = curve.find("KeyAttrDataFloat").at(0).as_bits(file.subject());
    auto key = keys.begin();
    for (std::size_t run = 0; run < std::min({flags.size(), runs.size(), data.size() / 4}); ++run) {
        for (std::size_t i = 0; static_cast<double>(i) < runs[run] && key != keys.end(); ++i, ++key) {
            key->flags =
                std::abs(flags[run]) < 5e9 ? static_cast<std::uint32_t>(static_cast<std::int64_t>(flags[run])) : 0;
            for (std::size_t k = 0; k < key->data.size(); ++k) {
                const double value = std::bit_cast<float>(data[4 * run + k]);
                key->data[k] = std::isfinite(value) ? value : 0;
            }
            for (const unsigned end : {0U, 1U}) {
                if (key->has(end == 0 ? FbxKey::WeightedStart : FbxKey::WeightedEnd))
                    key->weights[end] = std::min(1.0, (data[4 * run + 2] >> (16 * end) & 0xFFFFU) / whole_weight);
            }
        }
    }
}

} // namespace

FbxCurve::FbxCurve(const FbxObjects& file, const FbxObject& curve)
    : times_(file.numbers(*curve.record, "KeyTime")), ends_{
                                                          extrapolation_in(curve.record->find("Pre-Extrapolation")),
                                                          extrapolation_in(curve.record->find("Post-Extrapolation"))} {
    const std::vector<double> values = file.numbers(*curve.record, "KeyValueFloat");
    const auto is_finite = [](double value) { return std::isfinite(value); };
    if (times_.size() != values.size() || !std::ranges::all_of(times_, is_finite) ||
        !std::ranges::all_of(values, is_finite) || !std::ranges::is_sorted(times_))
        throw InputError(file.subject(), "the keys of one of its curves are damaged", "Export the file again.");
    const double ticks_per_second = file.ticks_per_second();
    for (double& time : times_)
        keys_.push_back({time /= ticks_per_second, values[keys_.size()]});
    read_key_attributes(file, *curve.record, keys_);
    solve_fbx_tangents(keys_);
}

FbxCurve::Extrapolation FbxCurve::extrapolation_in(const FbxNode& record) {
    const FbxProperty& kind = record.find("Type").at(0);
    const FbxNode& count = record.find("Repetition");
    const std::string letter = kind.type == 'S' ? kind.as_text() : kind.bytes;
    return {letter.empty() ? char{Extrapolation::Hold} : letter[0],
            count.properties.empty() || count.at(0).as_number() < 0 ? INFINITY : count.at(0).as_number()};
}

double FbxCurve::at(double seconds) const {
    const double period = times_.back() - times_.front();
    const bool is_after = seconds > times_.back();
    const double beyond = is_after ? seconds - times_.back() : times_.front() - seconds;
    const Extrapolation& end = ends_[is_after ? 1 : 0];
    if (!(beyond > 0 && period > 0) || (end.kind != Extrapolation::KeepSlope && !end.cycles()))
        return between_keys(seconds);
    const double way = is_after ? 1 : -1;
    if (end.kind == Extrapolation::KeepSlope)
        return between_keys(seconds) +
               way * beyond * (is_after ? keys_[keys_.size() - 2].slopes[1] : keys_[0].slopes[0]);
    const double cycle = std::min(std::floor(beyond / period + 1e-9) + 1, end.most_cycles); // From one.
    const double into = std::clamp(beyond - (cycle - 1) * period, 0.0, period);
    const bool runs_forward = is_after != (end.kind == Extrapolation::Mirror && std::fmod(cycle, 2) == 1);
    return between_keys(runs_forward ? times_.front() + into : times_.back() - into) +
           (end.kind == Extrapolation::RepeatOnward ? way * cycle * (keys_.back().value - keys_.front().value) : 0);
}

double FbxCurve::between_keys(double seconds) const {
    const std::size_t next = std::ranges::upper_bound(times_, seconds + 1e-9) - times_.begin();
    if (next == 0 || next == times_.size())
        return (next == 0 ? keys_.front() : keys_.back()).value;
    const FbxKey& key = keys_[next - 1];
    const auto [start_weight, end_weight] = key.weights;
    const double to = keys_[next].value;
    const double length = times_[next] - key.time;
    const double part = (seconds - key.time) / length;
    if (key.has(FbxKey::Constant))
        return key.has(FbxKey::TakesNextValue) && part * length > 0.9 * just_after ? to : key.value;
    if (!key.has(FbxKey::Cubic))
        return std::lerp(key.value, to, part);
    double t = part;
    if (key.has(FbxKey::WeightedStart | FbxKey::WeightedEnd)) { // Time is then a curve too, inverted by bisection.
        t = 0.5;
        for (int halving = 2; halving < 26; ++halving)
            t += std::ldexp(bezier(0, start_weight, 1 - end_weight, 1, t) < part ? 1 : -1, -halving);
    }
    return bezier(key.value, key.value + key.slopes[0] * start_weight * length,
                  to - key.slopes[1] * end_weight * length, to, t);
}

std::vector<double> FbxCurve::jumps() const {
    std::vector<double> found;
    for (std::size_t key = 0; key + 1 < keys_.size(); ++key) {
        if (keys_[key].has(FbxKey::Constant) && keys_[key].value != keys_[key + 1].value)
            found.push_back(keys_[key].has(FbxKey::TakesNextValue) ? times_[key] + just_after : times_[key + 1]);
    }
    if (goes_on() && keys_.front().value != keys_.back().value) // Where a cycle starts again.
        found.insert(found.end(), {times_.front(), times_.back() + just_after});
    return found;
}

bool FbxCurve::goes_on() const {
    return varies() && std::ranges::any_of(ends_, [](const Extrapolation& end) {
               return end.cycles() || end.kind == Extrapolation::KeepSlope;
           });
}

std::vector<double> FbxCurve::repeated(std::span<const double> moments, double start, double stop) const {
    constexpr std::size_t most = 100'000;
    std::vector<double> all(moments.begin(), moments.end());
    const double period = times_.back() - times_.front();
    for (const int end : {0, 1}) {
        const double cycles = (end == 0 ? times_.front() - start : stop - times_.back()) / period + 1;
        for (int cycle = 1;
             ends_[end].cycles() && period > 0 && !moments.empty() && cycle < cycles && all.size() < most; ++cycle) {
            const bool is_mirrored = ends_[end].kind == Extrapolation::Mirror && cycle % 2 == 1;
            for (const double moment : moments)
                all.push_back(std::clamp((is_mirrored ? times_.front() + times_.back() - moment : moment) +
                                             (2 * end - 1) * cycle * period,
                                         start, stop));
        }
    }
    return all;
}

bool FbxCurve::is_curved() const {
    // Tools that bake a key on every frame call those keys cubic too, but the frames are all that they meant.
    constexpr double longest_frame = 1 / 23.0;
    return std::ranges::adjacent_find(keys_, [&](const FbxKey& key, const FbxKey& next) {
               return key.has(FbxKey::Cubic) && next.time - key.time > longest_frame && key.value != next.value;
           }) != keys_.end();
}

bool FbxCurve::varies() const {
    return std::ranges::adjacent_find(keys_, std::not_equal_to(), &FbxKey::value) != keys_.end();
}

} // namespace marrow
