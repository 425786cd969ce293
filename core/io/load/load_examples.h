#pragma once

#include "core/io/load/load_asset.h"
#include "core/io/load/paths.h"

/// Poses that share their vertices, from the paths that a user gives. All throw InputError.
namespace marrow {

/// Poses that do not share their vertices, and so must be registered first.
class UnregisteredError : public InputError {
public:
    using InputError::InputError;
};

/// Poses of one mesh, from a file each or from one animated file or project.
ExampleSet load_examples(std::span<const Path> paths, const LoadOptions& options, Warnings& warnings);

/// Whatever a character is to be rigged from: one mesh, several poses of it, or raw scans. Of a rigged file or a
/// project only the shapes are taken, with a warning.
Project load_for_rigging(std::span<const Path> paths, const LoadOptions& options, Warnings& warnings);

/// Each file as it is, with vertices of its own.
std::vector<RawScan> load_scans(std::span<const Path> paths, const LoadOptions& options, Warnings& warnings);

/// The same with one folder for each subject, named after it.
std::vector<RawScan> load_subjects_scans(std::span<const Path> folders, const LoadOptions& options, Warnings& warnings);

/// `examples` with the poses in `paths` added. Among several subjects, a folder becomes one more.
ExampleSet with_more_examples(ExampleSet examples, std::span<const Path> paths, const LoadOptions& options,
                              Warnings& warnings);

/// One folder for each subject, named after it.
ExampleSet load_subjects(std::span<const Path> folders, const LoadOptions& options, Warnings& warnings);

/// The pose in `path` on the vertices of `examples`. It keeps its own faces if its format allows.
Mesh load_matching_pose(const Path& path, const ExampleSet& examples, const LoadOptions& options, Warnings& warnings);

} // namespace marrow
