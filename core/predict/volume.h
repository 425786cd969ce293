#pragma once

#include "core/mesh/mesh.h"
#include "core/predict/grid.h"

namespace marrow {

/// Cells along the shape's longest side, margins included.
constexpr int volume_resolution = 64;
constexpr int volume_channels = 5;

/// What the network sees of a shape (Xu 2019, section 4), on a grid cropped to its box. Training uses this code too.
struct Volume {
    Grid grid;
    Field distance; ///< To the outer surface, in cells; negative inside.

    /// One field after another, each scaled to about ±1: the signed distance; the two principal curvatures and the
    /// shape diameter, in surface cells only; and the vertex density, relative to that of an even mesh.
    std::vector<float> channels;
};

/// @throws InputError naming `subject` if the mesh has no faces or is flat.
void require_inside(const Mesh& mesh, const std::string& subject);

/// @pre the triangles have some area.
Volume make_volume(const Points& positions, std::span<const Triangle> triangles);

} // namespace marrow
