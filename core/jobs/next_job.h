#pragma once

#include "core/jobs/job.h"

/// Which job a project asks for.
namespace marrow {

enum class NextJob { None, Rig, Learn, Refine, Transfer };

/// When its files have just been opened.
NextJob job_on_opening(const Project& project);

/// When its examples or settings have changed. The artist's edits are kept wherever a solve can keep them.
NextJob job_after_change(const Project& before, const Project& after);

/// When only the number of bones has.
NextJob job_for_bone_count(const Project& project);

/// `changed` with the rig that each of its subjects had in `before`, to stand until the next solve; or, if one is new,
/// with only the first.
Project with_rigs_of_subjects(Project changed, const Project& before);

} // namespace marrow
