#include "core/anatomy/root.h"

#include "core/anatomy/bone_axes.h"
#include "core/base/assertion.h"
#include "core/rig/edit/restructure.h"

namespace marrow {

Rig make_root(Rig rig, int bone) {
    MARROW_ASSERT(bone >= 0 && bone < rig.bone_count());
    rig.skeleton[bone].locks.structure = true;
    if (const Bone& own = rig.skeleton[bone]; own.parent >= 0) {
        reroot(rig, bone, (own.joint + own.tail()) / 2);
        orient_bones(rig);
    }
    return rig;
}

} // namespace marrow
