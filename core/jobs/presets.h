#pragma once

#include "core/base/limits.h"
#include "core/io/export.h"

#include <array>

namespace marrow {

/// What one program likes in a file.
struct ExportPreset {
    const char* name;
    const char* extension;
    Space space{};
    int influences = max_influences;
    bool root_motion = false;
    std::optional<Naming> naming{}; ///< That the engine maps by itself.
    Stance stance = Stance::Keep;
    const char* advice = ""; ///< For a rig with the clip `examples`.
    EngineSkeleton skeleton = EngineSkeleton::Own;
    bool twist_bones = false;
    bool face_bones = false;
    bool springs = false;

    /// As `--preset` spells it.
    std::string flag_word() const;
};

inline constexpr const char* godot_advice = "Godot resamples clips on import, at 15 frames a second in Godot 3. Set 24 "
                                            "there, or the clip \"examples\" loses poses.";

inline constexpr std::array export_presets{
    ExportPreset{.name = "Blender", .extension = ".glb"},
    ExportPreset{.name = "Unity",
                 .extension = ".fbx",
                 .influences = 4,
                 .naming = Naming::Mixamo,
                 .stance = Stance::T,
                 .face_bones = true},
    ExportPreset{.name = "Unreal",
                 .extension = ".fbx",
                 .space = {UpAxis::Z, 0.01},
                 .influences = 8,
                 .root_motion = true,
                 .naming = Naming::Unreal,
                 .stance = Stance::A,
                 .skeleton = EngineSkeleton::Unreal,
                 .twist_bones = true},
    ExportPreset{.name = "Unreal 5",
                 .extension = ".fbx",
                 .space = {UpAxis::Z, 0.01},
                 .influences = 8,
                 .root_motion = true,
                 .naming = Naming::Unreal,
                 .stance = Stance::A,
                 .skeleton = EngineSkeleton::Unreal5,
                 .twist_bones = true},
    ExportPreset{.name = "Godot",
                 .extension = ".glb",
                 .influences = 8,
                 .naming = Naming::Mixamo,
                 .stance = Stance::T,
                 .advice = godot_advice,
                 .face_bones = true},
    ExportPreset{.name = "Mixamo",
                 .extension = ".fbx",
                 .space = {UpAxis::Y, 0.01},
                 .influences = 4,
                 .naming = Naming::Mixamo,
                 .stance = Stance::T,
                 .skeleton = EngineSkeleton::Mixamo},
    ExportPreset{.name = "VRM", .extension = ".vrm", .influences = 4, .face_bones = true, .springs = true},
    ExportPreset{.name = "Maya", .extension = ".py", .space = {UpAxis::Y, 0.01}}};

/// The preset's options for this rig, in a file with this extension. An artist's own skeleton may have animation
/// waiting for it, so a preset changes the names, the bones and the stance only of one that Marrow named. Mixamo and
/// Unreal 5 are chosen for their skeletons, and change any humanoid.
ExportOptions preset_options(const ExportPreset& preset, const Rig& rig, const std::string& extension);

/// What the artist must still do in that program; empty if nothing.
std::string preset_advice(const ExportPreset& preset, const Rig& rig);

} // namespace marrow
