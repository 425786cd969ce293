#include "core/io/project/migration.h"

#include "core/rig/shape_space.h"

#include <set>

namespace marrow {
namespace {

/// A bone that was added or split off had a copy of its parent's role. Parents come first, so the first keeps it.
void drop_copied_roles(Skeleton& skeleton) {
    std::set<Role> taken;
    for (Bone& bone : skeleton) {
        if (!taken.insert(bone.role).second)
            bone.role = {};
    }
}

/// Renaming a bone only locked its name. So did importing or transferring a skeleton, but that locked all of them.
void find_typed_names(Skeleton& skeleton) {
    const auto locked = std::ranges::count_if(skeleton, [](const Bone& bone) { return bone.locks.name; });
    for (Bone& bone : skeleton)
        bone.has_typed_name = bone.locks.name && 2 * locked < count_of(skeleton);
}

} // namespace

void migrate_rig(Rig& rig, std::uint32_t version) {
    if (version < 2)
        restore_clip_kinds(rig);
    if (version < 3) {
        drop_copied_roles(rig.skeleton);
        find_typed_names(rig.skeleton);
    }
}

} // namespace marrow
