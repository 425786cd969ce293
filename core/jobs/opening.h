#pragma once

#include "core/io/load/load_asset.h"
#include "core/jobs/job.h"

/// Makes projects of files. All of these read files, and throw `InputError`.
namespace marrow {

enum class FileKind { Motion, Rig, Mesh };

/// Told from its contents.
FileKind kind_of_file(const Path& path);

/// What each of some files and folders is for.
struct SortedFiles {
    std::vector<Path> meshes{};   ///< A project, one character, or its poses or scans.
    std::vector<Path> subjects{}; ///< Or else a folder for each of several bodies.
    Path source_rig{};            ///< A rigged file that the one mesh is to get its rig from; may be empty.
    std::vector<Path> motions{};  ///< To be played on the rig.
};

/// What several folders side by side are. A folder that holds nothing but folders always holds subjects.
enum class Folders { Subjects, MorePoses };

SortedFiles sort_files(std::span<const Path> paths, Folders folders = Folders::Subjects);

/// A project of all but the motions. One file opens as it is, with any rig.
Project open_files(const SortedFiles& files, const LoadOptions& options, Warnings& warnings);

/// The shapes alone of one character, to be rigged anew. A project that was rigged before is opened whole, so that the
/// artist's work on it is kept.
Project open_for_rigging(std::span<const Path> meshes, const LoadOptions& options, Warnings& warnings);

/// A project that is ready for a transfer from `source`, which may be null.
Project open_target(const Path& path, std::shared_ptr<const Rig> source, const LoadOptions& options,
                    Warnings& warnings);

/// A project or a rigged file, with no more examples than it has to have. @throws InputError if it has no rig.
Project open_rigged(const Path& path, const LoadOptions& options, Warnings& warnings);

/// The project with the mesh in this file as the one to rig: the template of its scans, or else the rest pose of its
/// examples.
Project with_rest_file(Project project, const Path& path, Warnings& warnings);

/// The same, but a mesh with other vertices is a base mesh to wrap onto the character, whose meshes become raw scans. A
/// rigged one keeps its rig, and its bind pose.
Project with_base_file(Project project, const Path& path, Warnings& warnings);

/// The project with the keys of its rig's clips as its examples, to learn another rig from. @pre it has a rig.
Project with_clips_as_examples(Project project);

/// The poses in these files, on the project's vertices and in its coordinates.
std::vector<Example> read_more_examples(const Project& project, std::span<const Path> paths, Warnings& warnings);

/// The same for raw scans, which join its last subject. @pre it has scans.
std::vector<RawScan> read_more_scans(const Project& project, std::span<const Path> paths, Warnings& warnings);

} // namespace marrow
