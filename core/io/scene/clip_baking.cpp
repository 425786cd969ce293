#include "core/io/scene/clip_baking.h"

#include "core/base/limits.h"
#include "core/base/parallel.h"

#include <algorithm>
#include <numeric>

namespace marrow {
namespace {

constexpr double unseen_gap = 1e-3;        ///< In sizes of the scene, as `SceneBones::gap` overstates it.
constexpr float unseen_weight = 2e-3F;     ///< Of a morph target.
constexpr double finest_curve = 1 / 400.0; ///< Seconds between keys.
constexpr double finest_line = 1 / 23.0;   ///< Straight keys on every frame are taken as they are.

/// The shortest time that a file's floats still tell apart.
double instant(double time) {
    return std::max(5e-5, 5e-7 * std::abs(time));
}

class Baker {
public:
    Baker(const SceneClip& clip, const SceneBones& bones) : clip_(clip), bones_(bones) {}

    Key key_at(double time) const {
        SceneState state = clip_.at(time);
        return {time, pose_from_transforms(bones_.skeleton(), bones_.transforms(state)), false,
                clip_.keys_morphs ? std::move(state.morph_weights) : std::vector<float>()};
    }

    /// Appends the keys that are needed between two others.
    void fill(const Key& from, const Key& to, std::vector<Key>& keys, int depth = 0) const {
        constexpr int deepest = 8;
        if (depth == deepest || to.time - from.time < (clip_.is_curved ? finest_curve : finest_line))
            return;
        const Clip straight{"", {from, to}};
        const Key middle = key_at(std::midpoint(from.time, to.time));
        // An ease in and out passes through the middle of the straight line, so one more place is tried.
        if (plays(straight, middle) && plays(straight, key_at(std::lerp(from.time, to.time, 0.21))))
            return;
        fill(from, middle, keys, depth + 1);
        keys.push_back(middle);
        fill(middle, to, keys, depth + 1);
    }

private:
    bool plays(const Clip& straight, const Key& key) const {
        const Skeleton& skeleton = bones_.skeleton();
        return bones_.gap(skinning_transforms(skeleton, straight.sample(key.time)),
                          skinning_transforms(skeleton, key.pose)) < unseen_gap &&
               std::ranges::equal(straight.sample_morphs(key.time), key.morph_weights,
                                  [](float a, float b) { return std::abs(a - b) < unseen_weight; });
    }

    const SceneClip& clip_;
    const SceneBones& bones_;
};

} // namespace

Clip bake_clip(const SceneClip& clip, const SceneBones& bones, const std::string& subject) {
    std::vector<double> times = clip.times;
    std::erase_if(times, [](double time) { return !(std::abs(time) < 1e9); });
    if (times.empty())
        return {clip.name};
    const auto [first, last] = std::ranges::minmax(times);
    for (const double jump : clip.jumps) {
        for (const double time : {jump - instant(jump), jump})
            times.push_back(time > first && time < last ? time : first);
    }
    std::ranges::sort(times);
    times.erase(std::unique(times.begin(), times.end(), [](double a, double b) { return b - a < 0.8 * instant(b); }),
                times.end());
    require_memory(3.0 * static_cast<double>(times.size() * bones.skeleton().size() * sizeof(BonePose)), subject);

    const Baker baker(clip, bones);
    std::vector<std::vector<Key>> runs(times.size());
    std::vector<Key> given(times.size());
    parallel_for(count_of(times), 16, [&](int key) { given[key] = baker.key_at(times[key]); });
    parallel_for(count_of(times) - 1, 16, [&](int key) { baker.fill(given[key], given[key + 1], runs[key]); });
    Clip baked{clip.name, {}, clip.kind};
    for (int key = 0; key < count_of(times); ++key) {
        baked.keys.push_back(std::move(given[key]));
        std::ranges::move(runs[key], std::back_inserter(baked.keys));
    }
    for (Key& key : baked.keys)
        key.time -= clip.starts_at_first_key ? first : std::min(0.0, first);
    return baked;
}

} // namespace marrow
