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

/// The point inside the body that is nearest to the middle of the bone's region, in unit space.
Vec3 root_pivot(const Rig& rig, int bone, const PreparedExamples& prepared, int subject) {
    const Transform& to_mesh = prepared.subjects[subject].reference_to_mesh;
    return prepared.whole.subjects[subject].interior->nearest(to_mesh.inverse() * bone_regions(rig)[bone].centre());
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
