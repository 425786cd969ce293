#pragma once

#include "core/rig/rig.h"

#include <cstdint>

namespace marrow {

/// Brings a rig that was saved in an earlier version of the project file up to the present one.
void migrate_rig(Rig& rig, std::uint32_t version);

} // namespace marrow
