#pragma once

#include "core/autorig/autorig.h"
#include "core/jobs/job.h"

namespace marrow {

/// Null if `models` names none. @throws InputError if it is missing or damaged.
std::unique_ptr<const Network> load_skeleton_network(const ModelFiles& models);

} // namespace marrow
