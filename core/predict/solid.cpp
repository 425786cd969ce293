#include "core/predict/solid.h"

#include "core/base/progress.h"

#include <algorithm>
#include <cmath>

namespace marrow {
namespace {

struct Crossing {
    float depth; ///< Along the line, in cells.
    int sign;    ///< 1 where the line enters an outward-facing surface, and -1 where it leaves.

    bool operator<(const Crossing& other) const { return depth < other.depth; }
};

/// Where the triangles cross each line of cell centres along `axis`. @param corners in cells.
std::vector<std::vector<Crossing>> find_crossings(const Grid& grid, const Points& corners,
                                                  std::span<const Triangle> triangles, int axis) {
    const int u = (axis + 1) % 3;
    const int v = (axis + 2) % 3;
    std::vector<std::vector<Crossing>> lines(static_cast<std::size_t>(grid.size[u]) * grid.size[v]);
    const auto cross = [](const Vec2& a, const Vec2& b) { return a.x() * b.y() - a.y() * b.x(); };
    // Lines are a hair off the centres, so that none runs exactly through an edge of a regular model.
    const Vec2 nudge(1.37e-4, 2.71e-4);
    for (const Triangle& t : triangles) {
        const auto projected = [&](int k) -> Vec2 { return Vec2(corners(u, t[k]), corners(v, t[k])) - nudge; };
        const std::array p{projected(0), projected(1), projected(2)};
        const double area = cross(p[1] - p[0], p[2] - p[0]);
        if (area == 0)
            continue;
        const Eigen::Vector2i low = p[0].cwiseMin(p[1]).cwiseMin(p[2]).array().ceil().max(0).cast<int>();
        const Eigen::Vector2i high = p[0].cwiseMax(p[1]).cwiseMax(p[2]).array().floor().cast<int>().min(
            Eigen::Array2i(grid.size[u] - 1, grid.size[v] - 1));
        for (int j = low.y(); j <= high.y(); ++j) {
            for (int i = low.x(); i <= high.x(); ++i) {
                const Vec2 at(i, j);
                const Vec3 barycentric =
                    Vec3(cross(p[1] - at, p[2] - at), cross(p[2] - at, p[0] - at), cross(p[0] - at, p[1] - at)) / area;
                if (barycentric.minCoeff() >= 0)
                    lines[i + j * grid.size[u]].push_back(
                        {static_cast<float>(
                             barycentric.dot(Vec3(corners(axis, t[0]), corners(axis, t[1]), corners(axis, t[2])))),
                         area > 0 ? -1 : 1});
            }
        }
    }
    return lines;
}

/// Gives each cell of a line one vote for each of the two directions in which its winding number is not zero.
void vote_along(std::vector<Crossing>& line, int first, int stride, int length, std::vector<std::uint8_t>& votes,
                std::vector<std::uint8_t>& parted) {
    if (line.empty())
        return;
    std::stable_sort(line.begin(), line.end());
    int total = 0;
    for (const Crossing& crossing : line)
        total += crossing.sign;
    int winding = 0;
    auto next = line.begin();
    for (int step = 0; step < length; ++step) {
        for (; next != line.end() && next->depth < static_cast<float>(step); ++next) {
            winding += next->sign;
            if (winding == 0 && total == 0 && step > 0)
                parted[first + (step - 1) * stride] = 1;
        }
        votes[first + step * stride] += (winding != 0 ? 1 : 0) + (winding != total ? 1 : 0);
    }
}

} // namespace

Solid voxelise(const Grid& grid, const Points& positions, std::span<const Triangle> triangles) {
    const Points corners = (positions.colwise() - grid.origin) / grid.spacing;
    Solid solid{std::vector<std::uint8_t>(grid.count()), {}};
    for (int axis = 0; axis < 3; ++axis) {
        poll_cancellation();
        solid.parted[axis].resize(grid.count());
        auto lines = find_crossings(grid, corners, triangles, axis);
        const int u = (axis + 1) % 3;
        for (int line = 0; line < count_of(lines); ++line) {
            const int first = line % grid.size[u] * grid.stride(u) + line / grid.size[u] * grid.stride((axis + 2) % 3);
            vote_along(lines[line], first, grid.stride(axis), grid.size[axis], solid.inside, solid.parted[axis]);
        }
    }
    constexpr int majority = 4; // Of six.
    for (std::uint8_t& votes : solid.inside)
        votes = votes >= majority ? 1 : 0;
    return solid;
}

} // namespace marrow
