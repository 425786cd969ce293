#pragma once

#include "core/rig/rig.h"
#include "core/rig/warning.h"

namespace marrow {

/// Adds a bone for each eye if there are eyeballs, and one for the jaw if the mouth can open. They have roles and no
/// names yet. Returns a warning for what could not be added.
std::vector<Warning> add_face_bones(Rig& rig);

} // namespace marrow
