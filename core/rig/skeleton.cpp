#include "core/rig/skeleton.h"

#include "core/base/rotation.h"

#include <algorithm>

namespace marrow {

std::vector<int> parents_of(const Skeleton& skeleton) {
    std::vector<int> parents(skeleton.size());
    std::ranges::transform(skeleton, parents.begin(), &Bone::parent);
    return parents;
}

int find_bone(const Skeleton& skeleton, const std::string& name) {
    const auto found = std::ranges::find(skeleton, name, &Bone::name);
    return found == skeleton.end() ? -1 : static_cast<int>(found - skeleton.begin());
}

int find_bone_id(const Skeleton& skeleton, int id) {
    const auto found = std::ranges::find(skeleton, id, &Bone::id);
    return found == skeleton.end() ? -1 : static_cast<int>(found - skeleton.begin());
}

std::string unused_name(const Skeleton& skeleton, const std::string& wanted) {
    const std::size_t stem = wanted.size() - (wanted.ends_with(".L") || wanted.ends_with(".R") ? 2 : 0);
    std::string name = wanted;
    for (int number = 2; find_bone(skeleton, name) >= 0; ++number)
        name = wanted.substr(0, stem) + "_" + std::to_string(number) + wanted.substr(stem);
    return name;
}

int unused_id(const Skeleton& skeleton) {
    int id = 0;
    for (const Bone& bone : skeleton)
        id = std::max(id, bone.id + 1);
    return id;
}

int find_role(const Skeleton& skeleton, const Role& role) {
    const auto found = std::ranges::find(skeleton, role, &Bone::role);
    return found == skeleton.end() ? -1 : static_cast<int>(found - skeleton.begin());
}

void aim_bone(Bone& bone, const Vec3& tail) {
    if (const Vec3 along = tail - bone.joint; along.norm() > 0) {
        bone.axes = (turn_between(bone.axes * Vec3::UnitY(), along) * bone.axes).normalized();
        bone.length = along.norm();
    }
}

} // namespace marrow
