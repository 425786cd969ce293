#pragma once

#include "core/anatomy/role_names.h"
#include "core/anatomy/stance.h"
#include "core/io/asset.h"
#include "core/io/vrm/avatar_terms.h"

namespace marrow {

struct Project;

/// What an engine expects of the bones, beyond their names.
enum class EngineSkeleton {
    Own,
    Mixamo,  ///< A humanoid gets its axes.
    Unreal,  ///< The top bone is an unturned `root`.
    Unreal5, ///< The same, and a humanoid gets the mannequin's tree and axes.
};

struct ExportOptions {
    Space space{};                  ///< Of the file. glTF is always Y up and in metres.
    int influences = 0;             ///< The most weights for a vertex; 0 keeps all that the rig has.
    bool root_motion = false;       ///< Adds a bone on the ground that carries the root's travel.
    bool twist_bones = false;       ///< Adds helper bones that keep a twisted limb's girth.
    std::string clip{};             ///< Only this clip; empty for all.
    std::optional<Naming> naming{}; ///< For a standard body; without it, the bones keep their names.
    Stance stance = Stance::Keep;   ///< Likewise.
    bool root_turn = false;         ///< Adds that bone on the ground, and gives it the body's turns too.
    EngineSkeleton skeleton = EngineSkeleton::Own;
    bool face_bones = false; ///< Adds the eyes and the jaw that there are, if a standard body has no such bones.
    bool springs = false;    ///< Lets hair, tails and skirts swing, if nothing does yet.
    int frame_rate = 0;      ///< Resamples the clips; 0 keeps their keys.
    std::string author{};    ///< Is named after any that the character came with.
    AvatarTerms terms{};     ///< For a VRM that has no author's terms yet.
};

/// The extensions that `stage_export` knows, in lower case with their dots.
const std::vector<std::string>& export_extensions();

/// Whether it is one of those of glTF, which is always Y up and in metres.
bool is_gltf_extension(const std::string& extension);

/// Adds `path` to `files`, in the format that its extension names, with any files that belong beside it. An .obj
/// becomes NAME-0001.obj and so on, one for each key. A rig with no bones is exported as a plain mesh.
/// @throws OutputError
void stage_export(const Rig& rig, const Path& path, const ExportOptions& options, StagedFiles& files,
                  Warnings& warnings);

/// Where one subject's rig goes: rig.glb becomes rig.SUBJECT.glb.
Path subject_path(const Path& path, const std::string& subject);

/// The project's rig; each subject's at its `subject_path`, if it has several; or its mesh, if it has none.
void stage_project_export(const Project& project, const Path& path, const ExportOptions& options, StagedFiles& files,
                          Warnings& warnings);

/// The same as `stage_export`, written at once. Returns the files written.
std::vector<Path> export_rig(const Rig& rig, const Path& path, const ExportOptions& options = {});

} // namespace marrow
