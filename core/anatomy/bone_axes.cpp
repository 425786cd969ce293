#include "core/anatomy/bone_axes.h"

#include "core/base/assertion.h"
#include "core/base/rotation.h"
#include "core/base/tree.h"
#include "core/rig/regions.h"

#include <algorithm>

namespace marrow {
namespace {

/// A girth is the least standard deviation of a bone's skin.
struct BoneAxesTuning {
    double least_offset = 0.2;    ///< In girths. Skin whose centre is nearer to the joint gives no direction.
    double tail_sigmas = 1.3;     ///< From the skin's centre to the tail; within the 1.7 at which an even bar ends.
    double central_offset = 0.5;  ///< In girths. A joint this near its skin's centre has no way ahead, as in a pelvis.
    double ahead_cosine = 0.6;    ///< A child within 53° of the bone's line may carry it on.
    double shortest_bone = 0.005; ///< In diagonals. A shorter one takes its direction from elsewhere.
    double x_tie_break = 1e-8; ///< In radians², far below any real bend. Where nothing bends, the mesh's X axis wins,
    double z_tie_break = 1e-9; ///< or else its Z.
};

constexpr BoneAxesTuning bone_axes_tuning;

/// From the joint through the middle of the bone's skin, to about where that ends.
Vec3 end_of_skin(const Vec3& joint, const Region& region, const Vec3& fallback) {
    const Vec3 offset = region.centre() - joint;
    if (!(region.area > 0))
        return joint + fallback;
    const Vec3 direction =
        offset.norm() > bone_axes_tuning.least_offset * region.girth() ? offset.normalized() : fallback.normalized();
    return region.centre() + bone_axes_tuning.tail_sigmas * region.spread(direction) * direction;
}

/// The child that carries on the bone's line, or -1: of a fork, the one on the centre line or straight ahead.
int continuing_child(const Skeleton& skeleton, std::span<const int> children, const Vec3& joint, const Region& region) {
    if (children.size() == 1)
        return children[0];
    const Vec3 ahead = region.centre() - joint;
    const bool at_centre = ahead.norm() < bone_axes_tuning.central_offset * region.girth();
    int best = -1;
    double most = at_centre ? -1 : bone_axes_tuning.ahead_cosine;
    for (const int child : children) {
        const Bone& bone = skeleton[child];
        const bool paired = bone.twin >= 0 && bone.twin != child && skeleton[bone.twin].parent == bone.parent;
        const double score = at_centre ? (bone.name.starts_with("spine") ? 1 : 0)
                                       : ahead.normalized().dot((bone.joint - joint).normalized());
        if (!paired && score > most) {
            most = score;
            best = child;
        }
    }
    return best;
}

/// The principal axis of Σ b bᵀ, over the rotation vectors b of the bone and its mirrored twin, less their twist. It
/// points along Σ |b|² b, so that the larger bends are positive rotations.
Vec3 bending_axis(const Rig& rig, int bone, const Vec3& along) {
    const auto across = [&](const Vec3& v) -> Vec3 { return v - v.dot(along) * along; };
    Mat3 scatter = bone_axes_tuning.x_tie_break * across(Vec3::UnitX()) * across(Vec3::UnitX()).transpose() +
                   bone_axes_tuning.z_tie_break * across(Vec3::UnitZ()) * across(Vec3::UnitZ()).transpose();
    Vec3 skew = 1e-12 * Vec3(1, 0.1, 0.3); // Breaks the tie in sign: tiny, and square to no coordinate axis.
    const int twin = rig.skeleton[bone].twin;
    const Plane mirror{twin < 0 ? Vec3::Zero() : (rig.skeleton[twin].joint - rig.skeleton[bone].joint).normalized(), 0};
    if (rig.skeleton[bone].parent >= 0) { // A root's rotation is the body's heading, not a bend.
        for (const Clip& clip : rig.clips) {
            for (const Key& key : clip.keys) {
                const auto add = [&](const Vec3& bend) {
                    scatter += bend * bend.transpose();
                    skew += bend * bend.squaredNorm();
                };
                add(across(rotation_vector(key.pose[bone].rotation)));
                if (twin >= 0 && twin != bone)
                    add(across(-mirror.reflect_direction(rotation_vector(key.pose[twin].rotation))));
            }
        }
    }
    const Vec3 axis = across(principal_axes(scatter).col(0));
    const bool is_along_bone = axis.norm() < 0.5; // The norm is about 0 or about 1.
    return is_along_bone ? along.unitOrthogonal() : Vec3(axis.normalized() * (axis.dot(skew) < 0 ? -1 : 1));
}

} // namespace

void orient_bones(Rig& rig) {
    MARROW_ASSERT(rig.weights.vertex_count() == rig.mesh.vertex_count());
    const std::vector<Region> regions = bone_regions(rig);
    const auto children = children_of(parents_of(rig.skeleton));
    const double shortest = bone_axes_tuning.shortest_bone * diagonal(rig.mesh.positions);
    for (int index = 0; index < rig.bone_count(); ++index) {
        Bone& bone = rig.skeleton[index];
        const Vec3 inherited =
            4 * shortest * (bone.parent < 0 ? Vec3::UnitY() : rig.skeleton[bone.parent].axes * Vec3::UnitY());
        const int child = continuing_child(rig.skeleton, children[index], bone.joint, regions[index]);
        Vec3 along = child < 0 ? Vec3::Zero() : Vec3(rig.skeleton[child].joint - bone.joint);
        if (along.norm() < shortest)
            along = end_of_skin(bone.joint, regions[index], inherited) - bone.joint;
        if (along.norm() < shortest)
            along = inherited;
        Mat3 axes;
        axes.col(1) = along.normalized();
        axes.col(0) = bending_axis(rig, index, axes.col(1));
        axes.col(2) = axes.col(0).cross(axes.col(1));
        bone.axes = Quat(axes).normalized();
        bone.length = along.norm();
    }
}

} // namespace marrow
