#pragma once

#include "core/fit/fit_motion.h"
#include "core/io/asset.h"
#include "core/io/project/project.h"

/// From the paths that a user gives to what the stages need. All throw InputError.
namespace marrow {

struct LoadOptions {
    Space space{};         ///< How the files' coordinates are meant, beyond what they declare themselves.
    std::string clip{};    ///< Of an animated file, only this clip.
    int most_frames = 240; ///< An animated file with more keys is sampled evenly.
};

/// Files in their order. A folder gives its meshes in natural order, and a name with ### or %03d its sequence.
std::vector<Path> expand_paths(std::span<const Path> paths);

/// Poses of one mesh, from a file each or from one animated file or project.
ExampleSet load_examples(std::span<const Path> paths, const LoadOptions& options, Warnings& warnings);

/// The folders that are subjects: all of `paths` if they are several folders, or those in one that holds only folders.
std::vector<Path> subject_folders(std::span<const Path> paths);

/// `examples` with the poses in `paths` added. Among several subjects, a folder becomes one more.
ExampleSet with_more_examples(ExampleSet examples, std::span<const Path> paths, const LoadOptions& options,
                              Warnings& warnings);

/// One folder for each subject, named after it.
ExampleSet load_subjects(std::span<const Path> folders, const LoadOptions& options, Warnings& warnings);

/// Meshes or point clouds that need not correspond, from a file each or from one animated file.
std::vector<MotionFrame> load_frames(std::span<const Path> paths, const LoadOptions& options, Warnings& warnings);

/// The pose in `path` on the vertices of `examples`. It keeps its own faces if its format allows.
Mesh load_matching_pose(const Path& path, const ExampleSet& examples, const LoadOptions& options, Warnings& warnings);

/// One mesh or point cloud, from a mesh file or a project.
Mesh load_mesh(const Path& path, const LoadOptions& options, Warnings& warnings);

/// The rig in a skinned file or a project.
Rig load_rig(const Path& path, const LoadOptions& options, Warnings& warnings);

/// The asset's clips and morph targets as poses; its mesh alone if it has neither.
ExampleSet sample_asset(const Asset& asset, const std::string& name, const LoadOptions& options);

/// A project as it was saved; or any other file as a project with its rig, and its clips or its mesh as examples.
Project open_as_project(const Path& path, const LoadOptions& options, Warnings& warnings);

/// Reads a file of any format that has a mesh, projects too, welded and in Marrow's space.
Asset load_asset(const Path& path, const LoadOptions& options, Warnings& warnings);

} // namespace marrow
