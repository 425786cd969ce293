#include "core/rig/floor.h"

#include "core/mesh/objects.h"

namespace marrow {

bool is_of_foot(const Bone& bone) {
    return bone.role.part == BodyPart::Foot || bone.role.part == BodyPart::Toes || bone.role.part == BodyPart::Paw;
}

double ground_height(const Mesh& mesh) {
    double lowest = std::numeric_limits<double>::infinity();
    for (const Triangle& triangle : moving_triangles(mesh)) {
        for (const int vertex : triangle)
            lowest = std::min(lowest, mesh.positions(1, vertex));
    }
    return std::isfinite(lowest) ? lowest : mesh.positions.row(1).minCoeff();
}

double lowest_foot_joint(const Skeleton& skeleton) {
    double lowest = std::numeric_limits<double>::infinity();
    for (const Bone& bone : skeleton)
        lowest = is_of_foot(bone) ? std::min(lowest, bone.joint.y()) : lowest;
    return lowest;
}

std::optional<double> missing_sole(const Rig& rig) {
    // As parts of the hips' height above that joint. An ankle on a high heel is about a sixth, and toes a fortieth.
    constexpr double thickest_sole = 0.2;
    constexpr double usual_sole = 0.025;
    const int hips = find_role(rig.skeleton, {BodyPart::Hips});
    const double foot = lowest_foot_joint(rig.skeleton);
    if (hips < 0 || rig.mesh.vertex_count() == 0 || !(foot < rig.skeleton[hips].joint.y()))
        return std::nullopt;
    const double leg = rig.skeleton[hips].joint.y() - foot;
    if (ground_height(rig.mesh) < foot + usual_sole * leg)
        return std::nullopt;
    return foot >= 0 && foot < thickest_sole * leg ? foot : usual_sole * leg; // Most bodies stand on zero.
}

double floor_height(const Rig& rig) {
    const std::optional<double> sole = missing_sole(rig);
    return sole ? lowest_foot_joint(rig.skeleton) - *sole : ground_height(rig.mesh);
}

} // namespace marrow
