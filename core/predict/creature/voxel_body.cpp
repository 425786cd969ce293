#include "core/predict/creature/voxel_body.h"

#include "core/base/disjoint_sets.h"
#include "core/base/progress.h"
#include "core/base/tree.h"
#include "core/mesh/query/point_search.h"
#include "core/predict/creature/shell_contacts.h"
#include "core/predict/solid.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>

namespace marrow {
namespace {

struct VoxelTuning {
    int coarsest = 48;           ///< Cells along the longest side, with which the volume is estimated.
    int finest = 160;            ///< It parts limbs that are a hundredth of the body's size from each other.
    double most_voxels = 130000; ///< Few enough to search some dozens of times.
    int margin = 2;              ///< Of empty cells all round, so that every voxel has all its neighbours in the grid.
    double bulk_reach = 0.06;    ///< Of the longest side: about half the width of a wing.
    int bridge_probes = 64;      ///< The voxels of a loose shell from which the nearest other shell is looked for.
};

constexpr VoxelTuning voxel_tuning;

using Occupancy = std::vector<std::uint8_t>;

/// With an odd number of cells across, so that one layer lies in the middle.
Grid centred_grid(Box box, double spacing, bool is_symmetric) {
    if (is_symmetric) {
        box.max().x() = std::max(box.max().x(), -box.min().x());
        box.min().x() = -box.max().x();
    }
    Grid grid{{}, spacing, 2 * ((box.sizes() / (2 * spacing)).array().ceil().cast<int>() + voxel_tuning.margin) + 1};
    grid.origin = box.center() - spacing * (grid.size.cast<double>() - Vec3::Ones()) / 2;
    return grid;
}

template <class Visit>
void along_line(const Grid& grid, const Vec3& from, const Vec3& to, const Visit& visit) {
    const int steps = 1 + static_cast<int>(2 * (to - from).norm() / grid.spacing);
    for (int step = 0; step <= steps; ++step)
        visit(grid.index_at(from + (to - from) * step / steps));
}

/// Each cell that a shell's triangles pass through, as (cell, shell). They are drawn as lines half a cell apart.
std::vector<std::pair<int, int>> wall_cells(const Grid& grid, const Points& positions,
                                            std::span<const Triangle> triangles) {
    DisjointSets shells(count_of(positions));
    for (const Triangle& t : triangles) {
        shells.join(t[0], t[1]);
        shells.join(t[0], t[2]);
    }
    std::vector<std::pair<int, int>> walls;
    std::vector<int> latest(grid.count(), -1);
    for (const Triangle& t : triangles) {
        std::array<Vec3, 3> corners{positions.col(t[0]), positions.col(t[1]), positions.col(t[2])};
        const auto side = [&](int first) { return (corners[(first + 1) % 3] - corners[first]).norm(); };
        std::ranges::rotate(corners, corners.begin() + std::ranges::max({0, 1, 2}, {}, side));
        const auto& [a, b, apex] = corners;
        const int shell = shells.find(t[0]);
        const int lines = 1 + static_cast<int>(2 * distance_to_segment(apex, a, b) / grid.spacing);
        for (int line = 0; line <= lines; ++line) {
            along_line(grid, a + (apex - a) * line / lines, b + (apex - b) * line / lines, [&](int cell) {
                if (std::exchange(latest[cell], shell) != shell)
                    walls.emplace_back(cell, shell);
            });
        }
    }
    std::ranges::sort(walls);
    walls.erase(std::ranges::unique(walls).begin(), walls.end());
    return walls;
}

/// Fills whatever the outside air cannot reach, such as the space within a double wall.
void fill_cavities(const Grid& grid, Occupancy& filled) {
    Occupancy is_outside(filled.size());
    std::vector<int> waiting{0};
    is_outside[0] = 1;
    while (!waiting.empty()) {
        const int cell = waiting.back();
        waiting.pop_back();
        for (int way = 0; way < 6; ++way) { // A step off one side of the grid lands in the margin of the other.
            const int other = cell + (way < 3 ? 1 : -1) * grid.stride(way % 3);
            if (other >= 0 && other < grid.count() && filled[other] == 0 && is_outside[other] == 0) {
                is_outside[other] = 1;
                waiting.push_back(other);
            }
        }
    }
    std::ranges::transform(is_outside, filled.begin(), std::logical_not<>());
}

Occupancy occupancy(const Grid& grid, const Points& positions, std::span<const Triangle> triangles,
                    std::span<const std::pair<int, int>> walls) {
    Occupancy filled = voxelise(grid, positions, triangles).inside;
    for (const auto& [cell, shell] : walls)
        filled[cell] = 1;
    fill_cavities(grid, filled);
    return filled;
}

/// The exact squared distance to the nearest empty cell, one axis at a time (Saito and Toriwaki 1994).
std::vector<int> squared_depths(const Grid& grid, const Occupancy& filled) {
    std::vector<int> depths(filled.size());
    std::ranges::transform(filled, depths.begin(), [&](int is_filled) { return is_filled * grid.count(); });
    for (int axis = 0; axis < 3; ++axis) {
        const std::vector<int> before = depths;
        const int stride = grid.stride(axis);
        for (int cell = 0; cell < grid.count(); ++cell) {
            for (int reach = 1; reach * reach < depths[cell]; ++reach) // It ends in the margin at the latest.
                depths[cell] = std::min(depths[cell], reach * reach + std::min(before[cell - reach * stride],
                                                                               before[cell + reach * stride]));
        }
    }
    return depths;
}

/// How many cells are filled in the cube that reaches `reach` cells to each side of each cell.
std::vector<int> filled_around(const Grid& grid, const Occupancy& filled, int reach) {
    std::vector<int> sums(filled.begin(), filled.end());
    for (int axis = 0; axis < 3; ++axis) {
        const int stride = grid.stride(axis);
        const int length = grid.size[axis];
        std::vector<int> running(length + 1);
        for (int line = 0; line < grid.count() / length; ++line) {
            const int first = line % stride + line / stride * stride * length;
            for (int place = 0; place < length; ++place)
                running[place + 1] = running[place] + sums[first + place * stride];
            for (int place = 0; place < length; ++place)
                sums[first + place * stride] =
                    running[std::min(length, place + reach + 1)] - running[std::max(0, place - reach)];
        }
    }
    return sums;
}

VoxelBody listed(const Grid& grid, const Occupancy& filled, bool is_half) {
    VoxelBody body{grid, {}, std::vector(filled.size(), -1), {}, {}, {}, is_half};
    for (int cell = 0; cell < grid.count(); ++cell) {
        if (filled[cell] != 0 && (!is_half || cell % grid.size.x() >= grid.size.x() / 2)) {
            body.voxel_at[cell] = body.count();
            body.cells.push_back(cell);
        }
    }
    grid.around_cell(Cell::Ones(), 1, [&](int index, const Cell& cell) {
        if (cell != Cell::Ones())
            body.steps.emplace_back(index - grid.index(Cell::Ones()), (cell - Cell::Ones()).cast<float>().norm());
    });
    return body;
}

/// Ties each shell but the largest to the nearest other, until all are one (Borůvka). False if they were already.
bool tie_shells(const VoxelBody& body, Occupancy& filled) {
    DisjointSets shells(body.count());
    for (int voxel = 0; voxel < body.count(); ++voxel)
        body.around(voxel, [&](int other, float) { shells.join(voxel, other); });
    std::optional<PointSearch> search;
    for (;;) {
        poll_cancellation();
        std::map<int, std::vector<int>> members;
        for (int voxel = 0; voxel < body.count(); ++voxel)
            members[shells.find(voxel)].push_back(voxel);
        members.erase(std::ranges::max_element(members, {}, [](const auto& shell) { return shell.second.size(); }));
        if (members.empty())
            return search.has_value();
        if (!search) {
            Points places(3, body.count());
            for (int voxel = 0; voxel < body.count(); ++voxel)
                places.col(voxel) = body.place(voxel);
            search.emplace(places);
        }
        for (const auto& shell : members) {
            const std::vector<int>& own = shell.second;
            const auto is_other = [&](int voxel) { return shells.find(voxel) != shells.find(own[0]); };
            Link shortest{-1, -1, std::numeric_limits<double>::infinity()};
            for (int probe = 0; probe < count_of(own); probe += 1 + count_of(own) / voxel_tuning.bridge_probes) {
                const int other = search->nearest_if(body.place(own[probe]), is_other);
                if (other < 0)
                    break;
                if (const double gap = (body.place(other) - body.place(own[probe])).norm(); gap < shortest.cost)
                    shortest = {own[probe], other, gap};
            }
            if (shortest.a >= 0) {
                along_line(body.grid, body.place(shortest.a), body.place(shortest.b),
                           [&](int cell) { filled[cell] = 1; });
                shells.join(shortest.a, shortest.b);
            }
        }
    }
}

/// @param uncut says how deep each voxel is. A cut between two plates of armour must not make the trunk seem thin.
VoxelBody connected_body(const Grid& grid, Occupancy& filled, const Occupancy& uncut, bool is_half) {
    VoxelBody body = listed(grid, filled, is_half);
    if (tie_shells(body, filled))
        body = listed(grid, filled, is_half);
    const std::vector<int> depths = squared_depths(grid, uncut);
    const int reach = static_cast<int>(voxel_tuning.bulk_reach * grid.size.maxCoeff());
    const std::vector<int> nearby = filled_around(grid, filled, reach);
    constexpr float skin_of_face = 2.0F / 3; // Averaged over its directions, a surface shows 3/2 of its area in faces.
    for (const int cell : body.cells) {
        body.depths.push_back(std::sqrt(static_cast<float>(std::max(1, depths[cell]))) - 0.5F);
        body.bulks.push_back(static_cast<float>(nearby[cell]) / static_cast<float>((2 * reach + 1) * (2 * reach + 1)));
        int open_faces = 0;
        for (int way = 0; way < 6; ++way)
            open_faces += 1 - filled[cell + (way < 3 ? 1 : -1) * grid.stride(way % 3)];
        body.areas.push_back(skin_of_face * static_cast<float>(open_faces));
    }
    return body;
}

} // namespace

VoxelBody make_voxel_body(const Points& positions, std::span<const Triangle> triangles, bool is_symmetric) {
    const Box box = bounds(positions);
    const double size = box.sizes().maxCoeff();
    const Grid probe = centred_grid(box, size / voxel_tuning.coarsest, is_symmetric);
    const double voxels = static_cast<double>(std::ranges::count(
                              occupancy(probe, positions, triangles, wall_cells(probe, positions, triangles)), 1)) /
                          (is_symmetric ? 2 : 1);
    const Grid grid = centred_grid(
        box, std::max(size / voxel_tuning.finest, probe.spacing * std::cbrt(voxels / voxel_tuning.most_voxels)),
        is_symmetric);
    std::vector<std::pair<int, int>> walls = wall_cells(grid, positions, triangles);
    Occupancy filled = occupancy(grid, positions, triangles, walls);
    const Occupancy uncut = filled;
    const VoxelBody whole = connected_body(grid, filled, uncut, is_symmetric);
    for (auto& [cell, shell] : walls)
        cell = whole.voxel_at[cell];
    std::erase_if(walls, [](const std::pair<int, int>& wall) { return wall.first < 0; });
    const std::vector<int> contacts = chance_contacts(whole, walls);
    for (const int voxel : contacts)
        filled[whole.cells[voxel]] = 0;
    return contacts.empty() ? whole : connected_body(grid, filled, uncut, is_symmetric);
}

} // namespace marrow
