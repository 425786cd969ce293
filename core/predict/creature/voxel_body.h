#pragma once

#include "core/mesh/mesh.h"
#include "core/predict/grid.h"

namespace marrow {

/// A body as one connected set of voxels. Sheets are a voxel thick, and loose shells are tied on by threads.
/// Limbs that are separate shells are kept apart where they only touch.
struct VoxelBody {
    Grid grid;
    std::vector<int> cells;    ///< Each voxel's index in the grid.
    std::vector<int> voxel_at; ///< The reverse; -1 in the air.
    std::vector<float> depths; ///< From each voxel's centre to the air, in cells.
    std::vector<float> areas;  ///< Of the skin on each voxel, in squared cells.
    std::vector<float> bulks;  ///< How much lies around each: 1 amid a sheet one cell thick, and 1/2 at its rim.
    bool is_half = false;      ///< It holds the voxels with X >= 0 alone, and a layer of them lies on X = 0.

    int count() const { return count_of(cells); }
    Vec3 place(int voxel) const { return grid.centre_of(cells[voxel]); }

    /// Calls `visit(other, step)` for the up to 26 voxels around one, with the step's length in cells.
    template <class Visit>
    void around(int voxel, const Visit& visit) const {
        for (const auto& [offset, step] : steps) {
            if (const int other = voxel_at[cells[voxel] + offset]; other >= 0)
                visit(other, step);
        }
    }

    std::vector<std::pair<int, float>> steps{}; ///< To the cells around one: in the grid's indices, and in length.
};

/// @param is_symmetric about X = 0, so that one half will do. @pre the triangles are welded, and have some area.
VoxelBody make_voxel_body(const Points& positions, std::span<const Triangle> triangles, bool is_symmetric);

} // namespace marrow
