#pragma once

#include "core/base/geometry.h"

namespace marrow {

using Cell = Eigen::Vector3i;

/// Cubic voxels over a box. X varies fastest.
struct Grid {
    Vec3 origin = Vec3::Zero(); ///< The centre of cell (0, 0, 0).
    double spacing = 1;         ///< A cell's side, in the mesh's units.
    Cell size = Cell::Zero();

    /// Centred on `box`, with a cell to spare all round, and each side a multiple of `multiple`.
    static Grid around(const Box& box, double spacing, int multiple = 1) {
        Grid grid{
            {}, spacing, multiple * ((box.sizes() / spacing).array() / multiple + 2.0 / multiple).ceil().cast<int>()};
        grid.origin = box.center() - spacing * (grid.size.cast<double>() - Vec3::Ones()) / 2;
        return grid;
    }

    int count() const { return size.prod(); }
    int stride(int axis) const { return axis == 0 ? 1 : axis == 1 ? size.x() : size.x() * size.y(); }
    int index(const Cell& cell) const { return cell.x() + size.x() * (cell.y() + size.y() * cell.z()); }
    Cell cell(int index) const { return {index % size.x(), index / size.x() % size.y(), index / stride(2)}; }
    bool holds(const Cell& cell) const { return (cell.array() >= 0).all() && (cell.array() < size.array()).all(); }
    Vec3 centre(const Cell& cell) const { return origin + spacing * cell.cast<double>(); }
    Vec3 centre_of(int index) const { return centre(cell(index)); }

    /// The nearest cell of the grid.
    Cell cell_at(const Vec3& point) const {
        return ((point - origin) / spacing).array().round().max(0).min(size.cast<double>().array() - 1).cast<int>();
    }

    int index_at(const Vec3& point) const { return index(cell_at(point)); }

    /// Calls `visit(index, cell)` for the cells within `reach` of `middle` along each axis.
    template <class Visit>
    void around_cell(const Cell& middle, int reach, const Visit& visit) const {
        const Cell low = (middle.array() - reach).max(0);
        const Cell high = (middle.array() + reach).min(size.array() - 1);
        for (int z = low.z(); z <= high.z(); ++z) {
            for (int y = low.y(); y <= high.y(); ++y) {
                for (int x = low.x(); x <= high.x(); ++x)
                    visit(index({x, y, z}), Cell(x, y, z));
            }
        }
    }
};

/// A value for each cell.
using Field = std::vector<float>;

/// Trilinear, and constant beyond the grid.
float sample(const Grid& grid, const Field& field, const Vec3& point);

/// The binomial filter (1 2 1) / 4 along each axis, `passes` times: about a Gaussian with σ² = passes / 2 cells².
Field blurred(const Grid& grid, Field field, int passes);

} // namespace marrow
