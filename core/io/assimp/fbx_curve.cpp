#include "core/io/assimp/fbx_curve.h"

#include "core/base/error.h"

#include <algorithm>
#include <bit>
#include <cmath>

namespace marrow {
namespace {

enum Flag : std::uint32_t {
    Constant = 0x2,
    Linear = 0x4,
    Cubic = 0x8,
    TakesNextValue = 0x100, ///< Of a constant span.
    WeightedStart = 0x1000000,
    WeightedEnd = 0x2000000,
};

/// A step that comes just after its key, which still shows its own value.
constexpr double just_after = 1.5e-4;

double bezier(double a, double b, double c, double d, double t) {
    const double s = 1 - t;
    return s * s * s * a + 3 * s * t * (s * b + t * c) + t * t * t * d;
}

} // namespace

FbxCurve::FbxCurve(const FbxObjects& file, const FbxObject& curve)
    : times_(file.numbers(*curve.record, "KeyTime")), values_(file.numbers(*curve.record, "KeyValueFloat")) {
    const auto is_finite = [](double value) { return std::isfinite(value); };
    if (times_.size() != values_.size() || !std::ranges::all_of(times_, is_finite) ||
        !std::ranges::all_of(values_, is_finite) || !std::ranges::is_sorted(times_))
        throw InputError(file.subject(), "the keys of one of its curves are damaged", "Export the file again.");
    for (double& time : times_)
        time /= fbx_ticks_per_second;
    // Runs of keys share one set of attributes.
    const std::vector<double> flags = file.numbers(*curve.record, "KeyAttrFlags");
    const std::vector<double> runs = file.numbers(*curve.record, "KeyAttrRefCount");
    const std::vector<std::uint32_t> data = curve.record->find("KeyAttrDataFloat").at(0).as_bits(file.subject());
    for (std::size_t run = 0; run < std::min({flags.size(), runs.size(), data.size() / 4}); ++run) {
        Span span{std::abs(flags[run]) < 5e9 ? static_cast<std::uint32_t>(static_cast<std::int64_t>(flags[run])) : 0};
        for (const unsigned end : {0U, 1U}) {
            constexpr double whole_weight = 9999;
            const double slope = std::bit_cast<float>(data[4 * run + end]);
            span.slopes[end] = std::isfinite(slope) ? slope : 0;
            span.weights[end] = (span.flags & (end == 0 ? WeightedStart : WeightedEnd)) == 0
                                    ? 1 / 3.0
                                    : std::min(1.0, (data[4 * run + 2] >> (16 * end) & 0xFFFFU) / whole_weight);
        }
        for (std::size_t key = 0; static_cast<double>(key) < runs[run] && spans_.size() < times_.size(); ++key)
            spans_.push_back(span);
    }
    spans_.resize(times_.size(), {Linear});
}

double FbxCurve::at(double seconds) const {
    const std::size_t next = std::ranges::upper_bound(times_, seconds + 1e-9) - times_.begin();
    if (next == 0 || next == times_.size())
        return next == 0 ? values_.front() : values_.back();
    const auto& [flags, slopes, weights] = spans_[next - 1];
    const double from = values_[next - 1];
    const double to = values_[next];
    const double length = times_[next] - times_[next - 1];
    const double part = (seconds - times_[next - 1]) / length;
    if ((flags & Constant) != 0)
        return (flags & TakesNextValue) != 0 && part * length > 0.9 * just_after ? to : from;
    if ((flags & Cubic) == 0)
        return std::lerp(from, to, part);
    double t = part;
    if ((flags & (WeightedStart | WeightedEnd)) != 0) { // Time is then a curve too, which is inverted by bisection.
        t = 0.5;
        for (int halving = 2; halving < 26; ++halving)
            t += std::ldexp(bezier(0, weights[0], 1 - weights[1], 1, t) < part ? 1 : -1, -halving);
    }
    return bezier(from, from + slopes[0] * weights[0] * length, to - slopes[1] * weights[1] * length, to, t);
}

std::vector<double> FbxCurve::jumps() const {
    std::vector<double> found;
    for (std::size_t key = 0; key + 1 < times_.size(); ++key) {
        if ((spans_[key].flags & Constant) != 0 && values_[key] != values_[key + 1])
            found.push_back((spans_[key].flags & TakesNextValue) != 0 ? times_[key] + just_after : times_[key + 1]);
    }
    return found;
}

bool FbxCurve::is_curved() const {
    // Tools that bake a key on every frame call those keys cubic too, but the frames are all that they meant.
    constexpr double longest_frame = 1 / 23.0;
    for (std::size_t key = 0; key + 1 < times_.size(); ++key) {
        if ((spans_[key].flags & Cubic) != 0 && times_[key + 1] - times_[key] > longest_frame &&
            values_[key] != values_[key + 1])
            return true;
    }
    return false;
}

bool FbxCurve::varies() const {
    return std::ranges::adjacent_find(values_, std::not_equal_to()) != values_.end();
}

} // namespace marrow
