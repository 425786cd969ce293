#pragma once

#include "core/rig/rig.h"

namespace marrow {

/// The bind shape of a person who was stood up from scans, with the armpits smoothed. Where an arm hung, the skin that
/// it pressed on stands out as a flap once it is raised.
Points with_smooth_armpits(const Rig& rig);

} // namespace marrow
