#include "core/anatomy/body_symmetry.h"

#include "core/mesh/objects.h"
#include "core/mesh/symmetry/mirror_plane.h"

namespace marrow {
namespace {

/// In diagonals: a mesh that is nearer than this to its own reflection was modelled with a mirror.
constexpr double exact_symmetry = 0.012;

/// The least cosine between a mirror plane's normal and the body's left. A person is nearly symmetric front to back
/// too.
constexpr double sagittal_cosine = 0.9;

/// In statures. If mirroring moves a joint further, the joints were found in a pose that is not the mesh's symmetry.
constexpr double furthest_mirroring = 0.04;

} // namespace

void match_sides(BodyJoints& body, const Mesh& mesh) {
    const Vec3 left = body_axes(body).row(0);
    for (const MirrorPlane& candidate : mirror_planes(mesh.positions, moving_triangles(mesh))) {
        BodyJoints mirrored = body;
        mirror_joints(mirrored, candidate.plane);
        const double furthest = (mirrored.places - body.places).colwise().norm().maxCoeff();
        if (std::abs(candidate.plane.normal.dot(left)) > sagittal_cosine && candidate.mismatch < exact_symmetry &&
            furthest < furthest_mirroring * body.stature()) {
            body = mirrored;
            return;
        }
    }
    equalise_sides(body);
}

} // namespace marrow
