#include "core/animate/clip_origin.h"

#include "core/animate/animate.h"
#include "core/animate/built_in_motions.h"
#include "core/animate/clip_edits.h"
#include "core/animate/standing_rig.h"
#include "core/base/assertion.h"
#include "core/base/error.h"

#include <iomanip>
#include <sstream>
#include <utility>

namespace marrow {
namespace {

Clip& clip_named(Rig& rig, const std::string& name) {
    const auto found = std::ranges::find(rig.clips, name, &Clip::name);
    MARROW_ASSERT(found != rig.clips.end());
    return *found;
}

Clip trimmed_as_set(const Clip& clip, const std::pair<double, double>& trim) {
    const double seconds = clip.keys.back().time;
    if (trim.first >= seconds) {
        std::ostringstream cause;
        cause << std::setprecision(3) << "lasts " << seconds << " seconds, so nothing is left of it from " << trim.first
              << " on";
        throw InputError(clip.name, cause.str(), "Trim it to a part within that.");
    }
    return trimmed(clip, trim.first, std::min(seconds, trim.second));
}

/// @pre the clip has its uncut keys. If it has an origin, those are in place already where the settings say so.
Rig with_settings_applied(Rig rig, const std::string& name, ClipSettings settings) {
    Clip& whole = clip_named(rig, name);
    if (settings.trim)
        settings.trim->second = std::min(settings.trim->second, std::max(settings.trim->first, whole.keys.back().time));
    whole.settings = settings;
    const bool closes_seam = settings.loops == true;
    const bool holds = settings.in_place && (!whole.origin || closes_seam); // So that a loop ends where it began.
    if (!settings.trim && !settings.mirrors && !closes_seam && !holds)
        return rig;
    std::vector<Key> uncut = whole.keys;
    const StandingRig standing(rig);
    Clip clip = standing.stood(whole);
    if (settings.trim)
        clip = trimmed_as_set(clip, *settings.trim);
    if (settings.trim && !settings.in_place)
        clip = started_at_origin(standing.rig, std::move(clip));
    if (settings.mirrors)
        clip = mirrored(standing.rig, std::move(clip));
    if (closes_seam)
        clip = looped(standing.rig, std::move(clip));
    if (holds)
        clip = held_in_place(standing.rig, std::move(clip));
    rig = standing.with_clip(std::move(rig), std::move(clip));
    clip_named(rig, name).uncut_keys = std::move(uncut);
    return rig;
}

} // namespace

std::optional<BoneMap> ClipOrigin::bone_map(const Skeleton& skeleton) const {
    if (!followed)
        return std::nullopt;
    BoneMap map;
    for (const auto& [id, leader] : *followed) {
        if (const int bone = find_bone_id(skeleton, id); bone >= 0)
            map[skeleton[bone].name] = leader;
    }
    return map;
}

void ClipOrigin::set_bone_map(const BoneMap& map, const Skeleton& skeleton) {
    const std::vector<int> leaders = resolve_bone_map(map, skeleton, source);
    std::map<int, std::string>& by_id = followed.emplace();
    for (int bone = 0; bone < count_of(skeleton); ++bone) {
        if (leaders[bone] >= 0)
            by_id[skeleton[bone].id] = source.skeleton[leaders[bone]].name;
    }
}

Rig with_clip_from(Rig rig, std::shared_ptr<const ClipOrigin> origin, const std::string& name,
                   const ClipSettings& settings) {
    const bool is_exported = rig.find_clip(name) == nullptr || rig.find_clip(name)->is_exported;
    if (origin->built_in.empty()) {
        Clip motion = origin->source.clips.at(0);
        motion.name = name;
        const AnimateOptions options{origin->bone_map(rig.skeleton), settings.in_place};
        rig = with_motion(std::move(rig), origin->source, motion, options);
    } else {
        rig = with_built_in_motion(std::move(rig), origin->built_in, name, settings.in_place, origin->style);
    }
    Clip& clip = clip_named(rig, name);
    clip.uncut_keys.clear();
    clip.origin = std::move(origin);
    clip.is_exported = is_exported;
    return with_settings_applied(std::move(rig), name, settings);
}

Rig with_clip_settings(Rig rig, const std::string& name, const ClipSettings& settings) {
    Clip& clip = clip_named(rig, name);
    if (std::shared_ptr<const ClipOrigin> origin = clip.origin; origin && clip.settings.in_place != settings.in_place)
        return with_clip_from(std::move(rig), std::move(origin), name, settings);
    if (!clip.uncut_keys.empty())
        clip.keys = std::exchange(clip.uncut_keys, {});
    return with_settings_applied(std::move(rig), name, settings);
}

} // namespace marrow
