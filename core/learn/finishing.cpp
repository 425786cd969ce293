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
Vec3 root_pivot(const Rig& rig, int bone, const Study& study, int subject) {
    const Transform& to_mesh = study.subjects[subject].reference_to_mesh;
    return study.whole.subjects[subject].interior->nearest(to_mesh.inverse() * bone_regions(rig)[bone].centre());
}

} // namespace

Rig dressed_rig(const Model& model, const Study& study, const Vec3& up, const Rig* origin) {
    Rig rig = rig_from_model(model, study);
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
            const Transform& to_mesh = study.subjects[0].reference_to_mesh;
            Vec3 pivot = root_pivot(rig, anatomy.pelvis, study, 0);
            if (const auto& plane = study.whole.mirror_plane)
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

Rig rig_dressed_like(const Rig& first, const Model& model, const Study& study, int subject) {
    Rig rig = rig_from_model(model, study, subject);
    const int root = find_bone_id(rig.skeleton, first.skeleton[0].id);
    reroot(rig, root, study.subjects[subject].reference_to_mesh * root_pivot(rig, root, study, subject));
    inherit_names(rig.skeleton, first.skeleton);
    orient_bones(rig);
    return rig;
}

} // namespace marrow
