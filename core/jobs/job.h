#pragma once

#include "core/io/project/project.h"
#include "core/rig/warning.h"

/// A job takes a project and gives another. The window and the command line call these, so that both do the same.
/// Each throws `InputError` for what it cannot use, and `Cancelled` when its observer asks.
namespace marrow {

struct JobResult {
    Project project;
    std::vector<Warning> warnings{};
};

/// The trained networks. A job reads those that it needs.
struct ModelFiles {
    Path body;
    Path skeleton; ///< Empty takes a free skeleton from the distance field alone.
};

/// Those that were installed with the program in this folder.
ModelFiles installed_models(const Path& program_folder);

} // namespace marrow
