#pragma once

#include "core/io/asset.h"
#include "core/io/project/project.h"

/// One file, as what a stage needs. All throw InputError.
namespace marrow {

struct LoadOptions {
    Space space{};         ///< How the files' coordinates are meant, beyond what they declare themselves.
    std::string clip{};    ///< Of an animated file, only this clip.
    int most_frames = 240; ///< An animated file with more keys is sampled evenly.
};

/// Reads a file of any format that has a mesh, projects too, welded and in Marrow's space.
Asset load_asset(const Path& path, const LoadOptions& options, Warnings& warnings);

/// The same without `Asset::morphs`.
Asset load_character(const Path& path, const LoadOptions& options, Warnings& warnings);

/// The character's mesh as its file shows it: in its saved pose, if it is rigged.
Mesh as_saved(const Asset& asset);

/// One mesh or point cloud, from a mesh file or a project.
Mesh load_mesh(const Path& path, const LoadOptions& options, Warnings& warnings);

/// The rig in a skinned file or a project.
Rig load_rig(const Path& path, const LoadOptions& options, Warnings& warnings);

/// The keys of the asset's clips as poses, and its morph targets if they are poses too or if no clip moves a bone. Its
/// mesh alone if it has neither.
ExampleSet sample_asset(const Asset& asset, const std::string& name, const LoadOptions& options);

/// A set whose only example is the mesh as it stands.
ExampleSet one_example(const Mesh& mesh, const std::string& name);

/// A project as it was saved; or any other file as a project with its rig, and its clips or its mesh as examples.
Project open_as_project(const Path& path, const LoadOptions& options, Warnings& warnings);

/// As `load_character`, but not welded, so that poses can still be matched by face corner.
Asset read_in_space(const Path& path, const LoadOptions& options, Warnings& warnings);

/// The clips and keys that `options` picks from an asset. @param name names the asset in messages.
std::vector<std::pair<const Clip*, int>> chosen_keys(const Asset& asset, const std::string& name,
                                                     const LoadOptions& options);

} // namespace marrow
