#pragma once

#include "core/io/export.h"

/// One function for each format. The rig is already in the file's space, and its names are unique.
namespace marrow {

struct ExportJob {
    const Rig& rig;
    const Path& path;
    const ExportOptions& options;
    StagedFiles& files;
    Warnings& warnings;

    /// Stages a texture as a file beside the main one, once however often it is used, and returns its file name.
    std::string texture_beside(const Texture& texture);

    std::vector<const Texture*> staged_textures{};
};

/// Gives each distinct image a file name of its own, after the one that it came with.
class ImageNames {
public:
    std::string name_of(const Texture& texture);

private:
    std::vector<std::pair<SharedBytes, std::string>> names_;
};

void write_gltf(ExportJob& job);
void write_fbx(ExportJob& job);
void write_collada(ExportJob& job);
void write_maya_script(ExportJob& job);
void write_obj_sequence(ExportJob& job);

/// For formats with one timeline: the clips one after another, a frame apart.
std::vector<Clip> on_one_timeline(const std::vector<Clip>& clips);

/// A bone's rotations as X, Y, Z Euler angles in degrees, each key as near to the one before as it can be.
std::vector<Vec3> continuous_euler_angles(std::span<const Quat> rotations);

/// `name` in letters, digits and underscores, for formats whose names are identifiers.
std::string identifier(const std::string& name);

} // namespace marrow
