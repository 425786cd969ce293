#pragma once

#include "core/base/limits.h"
#include "core/io/export.h"

#include <array>

namespace marrow {

/// What one program likes in a file.
struct ExportPreset {
    const char* name;
    const char* extension;
    Space space;
    int influences;
    bool root_motion;
    std::optional<Naming> naming{}; ///< That the engine maps by itself.
    Stance stance = Stance::Keep;
    const char* advice = ""; ///< For a rig with the clip `examples`.
};

inline constexpr const char* godot_advice = "Godot resamples clips on import, at 15 frames a second in Godot 3. Set 24 "
                                            "there, or the clip \"examples\" loses poses.";

inline constexpr std::array<ExportPreset, 5> export_presets{
    {{"Blender", ".glb", {}, max_influences, false},
     {"Unity", ".fbx", {}, 4, false, Naming::Mixamo, Stance::T},
     {"Unreal", ".fbx", {UpAxis::Z, 0.01}, 8, true, Naming::Unreal, Stance::A},
     {"Godot", ".glb", {}, 8, false, Naming::Mixamo, Stance::T, godot_advice},
     {"Maya", ".py", {UpAxis::Y, 0.01}, max_influences, false}}};

/// The preset's options for this rig, in a file with this extension. An artist's own skeleton may have animation
/// waiting for it, so a preset changes the names and the stance only of one that Marrow named.
ExportOptions preset_options(const ExportPreset& preset, const Rig& rig, const std::string& extension);

/// What the artist must still do in that program; empty if nothing.
std::string preset_advice(const ExportPreset& preset, const Rig& rig);

} // namespace marrow
