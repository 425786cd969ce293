#pragma once

#include "core/animate/bone_map.h"
#include "core/animate/motion_style.h"

namespace marrow {

/// What a clip was made from, so that it can be made again: for a new skeleton, or with another bone map.
struct ClipOrigin {
    std::string built_in{}; ///< The name of a built-in motion; or empty,
    MotionStyle style{};
    MotionSource source{}; ///< and then this has the one clip.

    /// The artist's bone map, by the ids of the rig's bones, which outlast their names. Without it, Marrow's own.
    std::optional<std::map<int, std::string>> followed{};

    /// That map by the names that the bones have now.
    std::optional<BoneMap> bone_map(const Skeleton& skeleton) const;

    /// @throws InputError if it names a bone that is not there.
    void set_bone_map(const BoneMap& map, const Skeleton& skeleton);
};

/// The rig with a clip of this name, made from `origin`. One that has the name already is replaced.
/// @throws InputError if the motion does not suit the rig, or if the trim leaves nothing of it.
Rig with_clip_from(Rig rig, std::shared_ptr<const ClipOrigin> origin, const std::string& name,
                   const ClipSettings& settings);

/// The rig with its clip of this name playing by other settings. @pre it has that clip.
/// @throws InputError if the trim leaves nothing of it.
Rig with_clip_settings(Rig rig, const std::string& name, const ClipSettings& settings);

} // namespace marrow
