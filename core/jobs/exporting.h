#pragma once

#include "core/io/export.h"
#include "core/jobs/job.h"

namespace marrow {

/// Which files the rigs of several subjects go to.
enum class SubjectFiles { EachAndFirst, OnlyEach };

/// Adds `path` to `files`: the whole project if it is a .marrow, and else its rig or its mesh. Subjects each go to
/// their `subject_path`, and the first also to `path` itself.
/// @throws OutputError
void stage_project(const Project& project, const Path& path, const ExportOptions& options, StagedFiles& files,
                   std::vector<Warning>& warnings, SubjectFiles subject_files = SubjectFiles::EachAndFirst);

/// The files that an export to `path` names, without those that a format puts beside them.
std::vector<Path> export_paths(const Project& project, const Path& path);

} // namespace marrow
