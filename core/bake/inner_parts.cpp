#include "core/bake/inner_parts.h"

#include "core/mesh/pieces.h"
#include "core/mesh/query/outer_surface.h"

namespace marrow {

Eigen::VectorXf inner_parts(const Mesh& mesh) {
    constexpr double largest_part = 0.1; // In the diagonal: more than a mouth, and less than a head under a hood.
    const double size = diagonal(mesh.positions);
    const Eigen::VectorXd areas = vertex_areas(mesh.positions, mesh.triangles());
    const SurfaceQuery surface(mesh.positions, mesh.triangles());
    Eigen::VectorXf is_inner = Eigen::VectorXf::Zero(mesh.vertex_count());
    for (const PiecedObject& object : objects_of(mesh)) {
        for (const std::vector<int>& piece : object.pieces) {
            if (diagonal(gather(mesh.positions, piece)) > largest_part * size)
                continue;
            double hidden = 0;
            for (const int vertex : piece)
                hidden += open_side(surface, mesh.positions.col(vertex), size).isZero() ? areas[vertex] : 0;
            if (hidden > areas(piece).sum() / 2)
                is_inner(piece).setOnes();
        }
    }
    return is_inner;
}

} // namespace marrow
