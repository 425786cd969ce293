#include "core/io/engines/frame_rate.h"

#include "core/rig/rig.h"

#include <algorithm>

namespace marrow {
namespace {

constexpr std::array usual_rates{24, 25, 30, 48, 50, 60, 120};

/// In frames. Times in files are floats, or printed short.
constexpr double frame_tolerance = 0.02;

bool ends_on_frame(const Clip& clip, int rate) {
    return std::abs(std::remainder(clip.keys.back().time * rate, 1)) < frame_tolerance;
}

/// By the median step between keys.
double keys_in_a_second(const Clip& clip) {
    std::vector<double> steps;
    for (std::size_t key = 1; key < clip.keys.size(); ++key)
        steps.push_back(clip.keys[key].time - clip.keys[key - 1].time);
    std::ranges::sort(steps);
    return steps.empty() ? 0 : 1 / steps[steps.size() / 2];
}

bool ends_as_it_starts(const Clip& clip) {
    constexpr double same_angle = 0.02; // Radians.
    return std::ranges::equal(clip.keys.front().pose, clip.keys.back().pose, [](const BonePose& a, const BonePose& b) {
        return a.rotation.angularDistance(b.rotation) < same_angle;
    });
}

} // namespace

int frame_rate_of(std::span<const Clip> clips) {
    constexpr double finest_needed = 60; // Denser keys only follow curves.
    constexpr double nearly = 0.95;
    double finest = 0;
    for (const Clip& clip : clips)
        finest = std::max(finest, std::min(finest_needed, keys_in_a_second(clip)));
    const auto fine = std::ranges::find_if(usual_rates, [&](int rate) { return rate >= nearly * finest; });
    const auto whole = std::find_if(fine, usual_rates.end(), [&](int rate) {
        return std::ranges::all_of(clips, [&](const Clip& clip) { return ends_on_frame(clip, rate); });
    });
    return whole != usual_rates.end() ? *whole : *fine;
}

Clip with_whole_frames(Clip clip, int frame_rate) {
    const double frames = clip.keys.back().time * frame_rate;
    if (frames <= 0)
        return clip;
    if (ends_on_frame(clip, frame_rate) || (clip.keys.size() > 1 && ends_as_it_starts(clip))) {
        for (Key& key : clip.keys)
            key.time *= std::max(1.0, std::round(frames)) / frames;
    } else {
        clip.keys.push_back(clip.keys.back());
        clip.keys.back().time = std::ceil(frames) / frame_rate;
    }
    return clip;
}

Clip resampled(Clip clip, int frame_rate) {
    if (clip.name == examples_clip) {
        for (int key = 0; key < count_of(clip.keys); ++key)
            clip.keys[key].time = static_cast<double>(key) / frame_rate;
        return clip;
    }
    clip = with_whole_frames(std::move(clip), frame_rate);
    std::vector<Key> keys(std::lround(clip.keys.back().time * frame_rate) + 1);
    for (int frame = 0; frame < count_of(keys); ++frame) {
        const double time = static_cast<double>(frame) / frame_rate;
        keys[frame] = {time, clip.sample(time), false, clip.sample_morphs(time)};
    }
    clip.keys = std::move(keys);
    return clip;
}

} // namespace marrow
