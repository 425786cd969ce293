#include "core/learn/prepare/placement.h"

#include "core/base/rotation.h"

namespace marrow {

Transform square_up(const Vec3& normal) {
    int axis = 0;
    if (normal.cwiseAbs().maxCoeff(&axis) < 0.9)
        return Transform::Identity();
    const Vec3 wanted = Vec3::Unit(axis) * (normal[axis] < 0 ? -1 : 1);
    return Transform(turn_between(normal, wanted));
}

Transform align_bodies(const Points& from, const Points& to, const Patches& patches,
                       std::span<const Triangle> triangles) {
    const Eigen::VectorXd areas = vertex_areas(to, triangles);
    std::vector<double> bulk(patches.count());
    for (int vertex = 0; vertex < count_of(to); ++vertex)
        bulk[patches.of_vertex[vertex]] += areas[vertex];
    Transform motion = rigid_motion(from, to);
    for (const double tolerance : {0.3, 0.1, 0.05, 0.03, 0.03, 0.03}) {
        RigidFit fit;
        for (int patch = 0; patch < patches.count(); ++patch) {
            const Vec3 a = from.col(patches.seeds[patch]);
            const Vec3 b = to.col(patches.seeds[patch]);
            fit.add(a, b, bulk[patch] / (1 + (motion * a - b).squaredNorm() / (tolerance * tolerance)));
        }
        motion = fit.motion();
    }
    return motion;
}

} // namespace marrow
