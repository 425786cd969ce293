#pragma once

#include "core/bake/scan_blending.h"
#include "core/rig/rig.h"
#include "core/rig/warning.h"

namespace marrow {

constexpr int fewest_triangles = 50;
constexpr int most_added_levels = 7; ///< Unity and Unreal take eight in all.
constexpr int smallest_map = 64;
constexpr int largest_map = 8192;

/// How a rig is made light enough for a game. Zero leaves each step out.
struct LightOptions {
    int triangles = 0;    ///< The most to keep.
    int bake_pixels = 0;  ///< The side of the baked maps.
    int added_levels = 0; ///< Of detail, each with half the triangles of the one before.

    bool is_asked() const { return triangles > 0 || bake_pixels > 0 || added_levels > 0; }
    bool operator==(const LightOptions&) const = default;
};

struct LightRig {
    Rig rig;
    std::vector<int> triangles{}; ///< Of each level.
    std::vector<Warning> warnings{};
};

/// Reduces the mesh, bakes what that loses into maps, and adds levels of detail. The mesh's own UVs stay unless they
/// cannot take a map, or their seams would spoil the shape.
/// @param scans each with all of the rig's vertices on it. Without any, the rig's own mesh is baked from.
/// @throws InputError naming `subject` if the mesh has no faces, or more pieces than the map has room for.
LightRig lighten(const Rig& rig, std::span<const BakeSource> scans, const LightOptions& options,
                 const std::string& subject, Monitor* monitor = nullptr);

} // namespace marrow
