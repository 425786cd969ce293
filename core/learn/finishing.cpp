#include "core/learn/finishing.h"

#include "core/anatomy/anatomy.h"
#include "core/anatomy/bone_axes.h"
#include "core/learn/solve/conversion.h"
#include "core/rig/edit/inheritance.h"
#include "core/rig/edit/restructure.h"
#include "core/rig/regions.h"

#include <algorithm>

namespace marrow {
namespace {

/// The middle of the bulk of the bone's region, in unit space. Where a limb never moves against the trunk it is in the
/// same region, and must not draw the root into itself.
Vec3 root_pivot(const Rig& rig, int bone, const PreparedExamples& prepared, int subject) {
    const Transform to_unit = prepared.subjects[subject].reference_to_mesh.inverse();
    const Interior& interior = *prepared.whole.subjects[subject].interior;
    const Eigen::VectorXd areas = vertex_areas(rig.mesh.positions, rig.mesh.triangles());
    std::vector<double> patch_areas(prepared.patches.count());
    for (int vertex = 0; vertex < rig.mesh.vertex_count(); ++vertex)
        patch_areas[prepared.patches.of_vertex[prepared.nearest_welded[vertex]]] += areas[vertex];
    constexpr int bulk_power = 6; // A pelvis is only a third thicker than a thigh, and must outweigh it several times.
    Eigen::Vector4d sum = Eigen::Vector4d::Zero();
    for (int patch = 0; patch < prepared.patches.count(); ++patch) {
        const int vertex = prepared.welding.sources[prepared.patches.seeds[patch]];
        const Vec3 point = to_unit * rig.mesh.positions.col(vertex);
        const double weight = rig.weights.weight(vertex, bone);
        sum += patch_areas[patch] * weight * weight * std::pow(interior.thickness(point), bulk_power) *
               interior.middle(point).homogeneous();
    }
    return interior.nearest(sum.w() > 0 ? Vec3(sum.hnormalized()) : to_unit * bone_regions(rig)[bone].centre());
}

} // namespace

Rig finished_rig(const Model& model, const PreparedExamples& prepared, const Vec3& up, const Rig* origin) {
    Rig rig = rig_from_model(model, prepared);
    const bool keeps_tree = origin != nullptr && std::ranges::any_of(rig.skeleton, [](const Bone& bone) {
                                return bone.locks.structure || bone.locks.joint;
                            });
    const bool same_bones = origin != nullptr && has_same_tree(rig.skeleton, origin->skeleton);
    if (!same_bones) {
        if (origin != nullptr)
            inherit_locked_names(rig.skeleton, origin->skeleton);
        const Anatomy anatomy = find_anatomy(rig, up);
        name_bones(rig, anatomy);
        if (!keeps_tree) {
            const Transform& to_mesh = prepared.subjects[0].reference_to_mesh;
            Vec3 pivot = root_pivot(rig, anatomy.pelvis, prepared, 0);
            if (const auto& plane = prepared.whole.mirror_plane)
                pivot = (pivot + plane->reflect(pivot)) / 2;
            reroot(rig, anatomy.pelvis, to_mesh * pivot);
        }
    }
    if (same_bones)
        inherit_names(rig.skeleton, origin->skeleton);
    orient_bones(rig);
    if (origin != nullptr)
        inherit_edits(rig, *origin);
    return rig;
}

Rig finished_rig_like(const Rig& first, const Model& model, const PreparedExamples& prepared, int subject) {
    Rig rig = rig_from_model(model, prepared, subject);
    const int root = find_bone_id(rig.skeleton, first.skeleton[0].id);
    reroot(rig, root, prepared.subjects[subject].reference_to_mesh * root_pivot(rig, root, prepared, subject));
    inherit_names(rig.skeleton, first.skeleton);
    orient_bones(rig);
    return rig;
}

} // namespace marrow
