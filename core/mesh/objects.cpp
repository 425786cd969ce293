#include "core/mesh/objects.h"

#include <algorithm>

namespace marrow {
namespace {

bool is_still(const Surface& surface, int face) {
    return !surface.face_parts.empty() && std::ranges::count(surface.still_parts, surface.face_parts[face]) > 0;
}

} // namespace

std::vector<bool> still_vertices(const Mesh& mesh) {
    const Surface& surface = *mesh.surface;
    if (surface.still_parts.empty() || mesh.vertex_count() == 0)
        return {};
    std::vector<bool> still(mesh.vertex_count());
    for (int face = 0; face < surface.face_count(); ++face) {
        for (int corner = surface.face_starts[face]; corner < surface.face_starts[face + 1]; ++corner)
            still[surface.corners[corner]] = is_still(surface, face);
    }
    return still;
}

std::vector<Triangle> moving_triangles(const Mesh& mesh) {
    const Surface& surface = *mesh.surface;
    if (surface.still_parts.empty())
        return surface.triangles;
    std::vector<Triangle> triangles;
    for (int face = 0; face < surface.face_count(); ++face) {
        if (!is_still(surface, face))
            triangles.insert(triangles.end(), surface.triangles.begin() + surface.first_triangle(face),
                             surface.triangles.begin() + surface.first_triangle(face + 1));
    }
    return triangles.empty() ? surface.triangles : triangles;
}

Mesh moving_part(const Mesh& mesh) {
    return mesh.surface->still_parts.empty() ? mesh : make_mesh(mesh.positions, moving_triangles(mesh));
}

} // namespace marrow
