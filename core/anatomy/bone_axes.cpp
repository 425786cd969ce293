#include "core/anatomy/bone_axes.h"

#include "core/base/rotation.h"
#include "core/base/tree.h"
#include "core/rig/regions.h"

#include <algorithm>

namespace marrow {
namespace {

/// From the joint through the middle of the bone's skin, to about where that ends.
Vec3 end_of_skin(const Vec3& joint, const Region& region, const Vec3& fallback) {
    const Vec3 offset = region.centre() - joint;
    if (!(region.area > 0))
        return joint + fallback;
    const Vec3 direction = offset.norm() > 0.2 * region.girth() ? offset.normalized() : fallback.normalized();
    return region.centre() + 1.3 * region.spread(direction) * direction;
}

/// The child that carries on the bone's line, or -1: of a fork, the one on the centre line or straight ahead.
int continuing_child(const Skeleton& skeleton, std::span<const int> children, const Vec3& joint, const Region& region) {
    if (children.size() == 1)
        return children[0];
    const Vec3 ahead = region.centre() - joint;
    const bool at_centre = ahead.norm() < 0.5 * region.girth();
    int best = -1;
    double most = at_centre ? -1 : 0.6;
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

/// Signed so that the larger bends are positive turns.
Vec3 bending_axis(const Rig& rig, int bone, const Vec3& along) {
    const auto across = [&](const Vec3& v) -> Vec3 { return v - v.dot(along) * along; };
    // Where nothing bends, the mesh's X axis breaks the tie, or else its Z.
    Mat3 spread = 1e-8 * across(Vec3::UnitX()) * across(Vec3::UnitX()).transpose() +
                  1e-9 * across(Vec3::UnitZ()) * across(Vec3::UnitZ()).transpose();
    Vec3 lean = 1e-12 * Vec3(1, 0.1, 0.3);
    const int twin = rig.skeleton[bone].twin;
    const Plane mirror{twin < 0 ? Vec3::Zero() : (rig.skeleton[twin].joint - rig.skeleton[bone].joint).normalized(), 0};
    for (const Clip& clip : rig.clips) {
        for (const Key& key : rig.skeleton[bone].parent < 0 ? std::span<const Key>() : std::span(clip.keys)) {
            const auto add = [&](const Vec3& bend) {
                spread += bend * bend.transpose();
                lean += bend * bend.squaredNorm();
            };
            add(across(rotation_vector(key.pose[bone].rotation)));
            if (twin >= 0 && twin != bone)
                add(across(-mirror.reflect_direction(rotation_vector(key.pose[twin].rotation))));
        }
    }
    const Vec3 axis = across(principal_axes(spread).col(0));
    return axis.norm() < 0.5 ? along.unitOrthogonal() : Vec3(axis.normalized() * (axis.dot(lean) < 0 ? -1 : 1));
}

} // namespace

void orient_bones(Rig& rig) {
    const std::vector<Region> regions = bone_regions(rig);
    const auto children = children_of(parents_of(rig.skeleton));
    const double shortest = 0.005 * diagonal(rig.mesh.positions);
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
