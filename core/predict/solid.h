#pragma once

#include "core/mesh/mesh.h"
#include "core/predict/grid.h"

#include <cstdint>

namespace marrow {

/// Which cells of a grid lie inside a polygon soup.
struct Solid {
    std::vector<std::uint8_t> inside;

    /// For each axis: open air parts a cell from the next one, however narrow the gap is.
    std::array<std::vector<std::uint8_t>, 3> parted;
};

/// Counts signed crossings toward each of the six sides, and takes the majority. Overlapping shells add up, a hole
/// misleads only one count, and a mesh that is inside out serves as well.
Solid voxelise(const Grid& grid, const Points& positions, std::span<const Triangle> triangles);

} // namespace marrow
