#pragma once

#include "core/jobs/job.h"

namespace marrow {

/// The project with twist bones on the limbs of each of its rigs. It warns of those that get none.
JobResult add_twist_bones_to(Project project);

/// The project without the twist bones that Marrow drives. An artist's own stay.
JobResult remove_twist_bones_from(Project project);

} // namespace marrow
