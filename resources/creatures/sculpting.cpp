#include "resources/creatures/sculpting.h"

#include "core/base/parallel.h"
#include "core/predict/grid.h"
#include "resources/creatures/blueprint.h"

#include <algorithm>

namespace marrow::creatures {
namespace {

Vec3 on_left(const Vec3& point) {
    return {std::abs(point.x()), point.y(), point.z()};
}

/// Only cells near the surface get their own distance. The others take that of a coarser block.
Field field_of(const Sculpture& object, const Grid& grid) {
    constexpr int block = 4;
    constexpr double safe = 1.6 * block; // In cells: the distances are not exact.
    Field field(grid.count());
    const Cell blocks = (grid.size.array() + block - 1) / block;
    parallel_for(blocks.prod(), 16, [&](int index) {
        const Cell first =
            block * Cell(index % blocks.x(), index / blocks.x() % blocks.y(), index / blocks.x() / blocks.y());
        const double middle = object.distance(on_left(grid.centre(first + Cell::Constant(block / 2))));
        for (int within = 0; within < block * block * block; ++within) {
            const Cell cell = first + Cell(within % block, within / block % block, within / block / block);
            if ((cell.array() < grid.size.array()).all())
                field[grid.index(cell)] = static_cast<float>(
                    std::abs(middle) > safe * grid.spacing ? middle : object.distance(on_left(grid.centre(cell))));
        }
    });
    return field;
}

/// Draws each vertex onto the surface by a Newton step, which takes out the grid's pattern.
void settle(Mesh& mesh, const Sculpture& object) {
    const double step = object.spacing / 2;
    parallel_for(mesh.vertex_count(), 512, [&](int vertex) {
        const Vec3 point = mesh.positions.col(vertex);
        Vec3 slope;
        for (int axis = 0; axis < 3; ++axis)
            slope[axis] = object.distance(on_left(point + step * Vec3::Unit(axis))) -
                          object.distance(on_left(point - step * Vec3::Unit(axis)));
        mesh.positions.col(vertex) -= std::clamp(object.distance(on_left(point)), -step, step) * slope.normalized();
    });
}

} // namespace

double to_ellipsoid(const Vec3& point, const Vec3& centre, const Vec3& radii) {
    // The level of the implicit function over its slope, which is exact near the surface.
    const Vec3 unit = (point - centre).cwiseQuotient(radii);
    const double slope = unit.cwiseQuotient(radii).norm();
    return slope > 0 ? unit.norm() * (unit.norm() - 1) / slope : -radii.minCoeff();
}

double to_rod(const Vec3& point, const Vec3& from, const Vec3& to, double from_radius, double to_radius) {
    return Flesh{0, from, to, from_radius, to_radius}.distance(point);
}

double melted(double a, double b, double fillet) {
    const double overlap = std::max(0.0, fillet - std::abs(a - b));
    return std::min(a, b) - overlap * overlap / (4 * fillet);
}

Mesh sculpted(std::span<const Sculpture> objects) {
    Points positions(3, 0);
    Surface surface;
    for (const Sculpture& object : objects) {
        Box box = object.box;
        box.min().x() = -box.max().x();
        const Grid grid = Grid::around(box, object.spacing, 2);
        Mesh own = mesh_of_field(grid, field_of(object, grid));
        settle(own, object);
        const int first = count_of(positions);
        positions.conservativeResize(3, first + own.vertex_count());
        positions.rightCols(own.vertex_count()) = own.positions;
        for (const auto& point : own.positions.colwise())
            surface.colours.push_back(object.colour(on_left(point)));
        for (int corner = 0; corner < count_of(own.surface->corners); corner += 4) {
            const int* quad = &own.surface->corners[corner];
            surface.add_face(std::array{first + quad[0], first + quad[1], first + quad[2], first + quad[3]});
        }
        surface.face_parts.resize(surface.face_count(), count_of(surface.parts));
        surface.parts.push_back(object.name);
        surface.materials.push_back({.name = object.name, .colour = Colour::Ones(), .roughness = object.roughness});
    }
    surface.face_materials = surface.face_parts;
    return make_mesh(std::move(positions), std::move(surface));
}

} // namespace marrow::creatures
