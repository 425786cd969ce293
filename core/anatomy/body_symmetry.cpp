#include "core/anatomy/body_symmetry.h"

#include "core/mesh/objects.h"
#include "core/mesh/symmetry/mirror_plane.h"

namespace marrow {
namespace {

/// In diagonals: a mesh that is nearer than this to its own reflection was modelled with a mirror.
constexpr double exact_symmetry = 0.012;

} // namespace

void match_sides(BodyJoints& body, const Mesh& mesh) {
    const Vec3 left = body_axes(body).row(0);
    for (const MirrorPlane& candidate : mirror_planes(mesh.positions, moving_triangles(mesh))) {
        BodyJoints mirrored = body;
        mirror_joints(mirrored, candidate.plane);
        const double furthest = (mirrored.places - body.places).colwise().norm().maxCoeff();
        if (std::abs(candidate.plane.normal.dot(left)) > 0.9 && candidate.mismatch < exact_symmetry &&
            furthest < 0.04 * body.stature()) {
            body = mirrored;
            return;
        }
    }
    equalise_sides(body);
}

} // namespace marrow
