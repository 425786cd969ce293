#pragma once

#include "core/io/scene/scene_bones.h"

namespace marrow {

/// A scene's clip as keys of the whole pose, with as many more between the file's own as its curves need. A step
/// becomes two keys that are too close to see between.
/// @throws InputError naming `subject` if that takes more memory than there is.
Clip bake_clip(const SceneClip& clip, const SceneBones& bones, const std::string& subject);

} // namespace marrow
