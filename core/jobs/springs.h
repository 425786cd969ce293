#pragma once

#include "core/jobs/job.h"

namespace marrow {

/// Lets the hair, tails, ears, capes and skirts of each of its rigs swing, or stops them. A new rig keeps the choice.
JobResult with_springs(Project project, bool swings);

} // namespace marrow
