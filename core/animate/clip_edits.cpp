#include "core/animate/clip_edits.h"

#include "core/base/assertion.h"

namespace marrow {

Clip trimmed(const Clip& clip, double from, double to) {
    MARROW_ASSERT(from <= to);
    constexpr double same_time = 1e-6; // In seconds: far less than a frame, and more than rounding.
    Clip part = clip;
    part.keys = {{0, clip.sample(from), false, clip.sample_morphs(from)}};
    for (const Key& key : clip.keys) {
        if (key.time > from + same_time && key.time < to - same_time)
            part.keys.emplace_back(key).time -= from;
    }
    if (to > from + same_time)
        part.keys.push_back({to - from, clip.sample(to), false, clip.sample_morphs(to)});
    return part;
}

std::string unused_clip_name(const Rig& rig, const std::string& wanted) {
    std::string name = wanted;
    for (int number = 2; rig.find_clip(name) != nullptr; ++number)
        name = wanted + " " + std::to_string(number);
    return name;
}

} // namespace marrow
