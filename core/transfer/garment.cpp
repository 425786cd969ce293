#include "core/transfer/garment.h"

#include "core/anatomy/stance.h"
#include "core/base/assertion.h"
#include "core/base/error.h"
#include "core/mesh/objects.h"
#include "core/mesh/query/outer_surface.h"
#include "core/rig/edit/inheritance.h"
#include "core/skin/beneath.h"
#include "core/transfer/garment_pose.h"

namespace marrow {
namespace {

/// Lengths are in diagonals of the body.
struct GarmentTuning {
    double worn = 0.05;            ///< Cloth this near is on the body.
    double sunk = 0.004;           ///< So deep may cloth lie in the skin.
    double parallel = 0.8;         ///< The least cosine between cloth and the skin that it follows.
    double least_following = 0.45; ///< Smooth clothes have 0.9, and folds take some off; other bodies have under 0.4.
    double least_worn = 0.02;      ///< With less of it on the body, it is refused.
    double usually_worn = 0.6;     ///< A mesh with less of it on the body is not guessed to be a garment,
    double most_cover = 0.85;      ///< nor is one that covers more of the body's skin, or of its height.
    double fair_confidence = 0.5;  ///< Below this, the result comes with a doubt,
    double most_sunk = 0.05;       ///< as it does with more than this inside the body.
};

constexpr GarmentTuning garment_tuning;

/// The part of `from` that lies within `reach` of the other surface.
double fraction_near(const Mesh& from, const Mesh& other, double reach) {
    const Points points = outer_surface(from.positions, moving_triangles(from), 500).positions;
    const SurfaceQuery surface(other.positions, moving_triangles(other));
    double fraction = 0;
    for (const auto& point : points.colwise()) {
        if (const auto closest = surface.closest(point); closest && closest->distance < reach)
            fraction += 1.0 / count_of(points);
    }
    return fraction;
}

/// Whether `mesh` lies over the skin and along it. A shorter character in the body's place cuts through it instead.
bool follows_skin(const Mesh& mesh, const Mesh& body) {
    const OrientedPoints samples = outer_surface(mesh.positions, moving_triangles(mesh), 500);
    const std::vector<Triangle> triangles = moving_triangles(body);
    const SurfaceQuery skin(body.positions, triangles);
    const double depth = garment_tuning.sunk * diagonal(body.positions);
    double following = 0;
    for (int i = 0; i < count_of(samples.positions); ++i) {
        const auto closest = skin.closest(samples.positions.col(i));
        if (!closest || (closest->distance > depth && skin.contains(samples.positions.col(i))))
            continue;
        const Mat3 corners = body.positions(Eigen::all, triangles[closest->triangle]);
        const Vec3 normal = (corners.col(1) - corners.col(0)).cross(corners.col(2) - corners.col(0)).normalized();
        following += std::abs(normal.dot(samples.normals.col(i))) > garment_tuning.parallel ? 1 : 0;
    }
    return following > garment_tuning.least_following * count_of(samples.positions);
}

/// The garment skinned on the body in that pose, and then brought into the bind pose.
Rig moved_onto(const Rig& body, const Pose& pose, const Mesh& garment, const std::string& subject) {
    const Rig posed = bound_in_pose({body.mesh, body.skeleton, body.weights}, pose);
    Rig worn{garment, posed.skeleton, weights_from_beneath(posed, moving_triangles(posed.mesh), garment, subject)};
    std::vector<Transform> back = skinning_transforms(body.skeleton, pose);
    for (Transform& move : back)
        move = move.inverse();
    worn = bound_in_pose(std::move(worn), pose_from_transforms(posed.skeleton, back));
    return {std::move(worn.mesh), body.skeleton, std::move(worn.weights)};
}

} // namespace

bool looks_like_garment(const Rig& body, const Mesh& mesh) {
    const double reach = garment_tuning.worn * diagonal(body.mesh.positions);
    if (mesh.triangles().empty() || fraction_near(mesh, body.mesh, reach) < garment_tuning.usually_worn)
        return false;
    if (!follows_skin(mesh, body.mesh))
        return false;
    // Another character that stands in the same place covers a part too, but is as tall.
    const auto extent = [](const Points& points) { return points.row(1).maxCoeff() - points.row(1).minCoeff(); };
    return fraction_near(body.mesh, mesh, reach / 2) < garment_tuning.most_cover &&
           extent(mesh.positions) < garment_tuning.most_cover * extent(body.mesh.positions);
}

bool is_garment_of(const Rig& garment, const Rig& body) {
    return garment.mesh.surface != body.mesh.surface && std::ranges::all_of(body.skeleton, [&](const Bone& bone) {
               const int same = find_bone_id(garment.skeleton, bone.id);
               return same >= 0 && garment.skeleton[same].joint == bone.joint;
           });
}

TransferResult skin_garment(const Rig& body, const Mesh& garment, const std::string& subject) {
    MARROW_ASSERT(body.weights.vertex_count() == body.mesh.vertex_count());
    const std::vector<Triangle> skin = moving_triangles(body.mesh);
    const double size = diagonal(body.mesh.positions);
    const double worn = skin.empty() ? 0 : fraction_near(garment, body.mesh, garment_tuning.worn * size);
    if (worn < garment_tuning.least_worn)
        throw InputError(
            subject, "does not sit on the rig's body",
            "Export it in the body's bind pose, place and unit; or, if it is a character, transfer without --garment.");
    const GarmentPose made = garment.triangles().empty() ? GarmentPose() : find_garment_pose(body, garment);
    TransferResult result{made.pose.empty()
                              ? Rig{garment, body.skeleton, weights_from_beneath(body, skin, garment, subject)}
                              : moved_onto(body, made.pose, garment, subject),
                          {},
                          {},
                          std::min(1.0, 2 * worn),
                          {}};
    result.rig.clips = body.clips;
    result.rig.twist_drivers = body.twist_drivers;
    result.rig.springs = body.springs;
    result.rig.colliders = body.colliders;
    result.rig.body = body.body;
    result.rig.saved_pose = body.saved_pose;
    match_morph_keys(result.rig.clips, *body.mesh.morphs, *garment.morphs);
    const GarmentFit fit = made.pose.empty() ? made.as_bound : find_garment_pose(body, result.rig.mesh).as_bound;
    result.confidence *= 1 - fit.sunk;
    if (!made.pose.empty()) {
        result.doubt =
            "It was made for another pose of the body, so it was moved onto the bind pose. Check its sleeves.";
    } else if (fit.sunk > garment_tuning.most_sunk) {
        result.doubt = "About " + std::to_string(std::lround(100 * fit.sunk)) +
                       "% of it lies inside the body. Check that it was made on this body, in its bind pose.";
    } else if (result.confidence < garment_tuning.fair_confidence) {
        result.doubt = "Little of it lies near the body. Check that it was made on this body, in its bind pose.";
        const SurfaceQuery surface(body.mesh.positions, skin);
        result.doubtful_vertices = all_indices(garment.vertex_count());
        std::erase_if(result.doubtful_vertices, [&](int vertex) {
            return surface.closest(garment.positions.col(vertex))->distance < garment_tuning.worn * size;
        });
    }
    return result;
}

} // namespace marrow
