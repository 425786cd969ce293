#include "core/io/scene/file_conventions.h"

#include "core/base/tree.h"
#include "core/io/text.h"

#include <algorithm>

namespace marrow {

void guess_lengths(Skeleton& bones) {
    const auto children = children_of(parents_of(bones));
    for (int index = 0; index < count_of(bones); ++index) {
        Bone& bone = bones[index];
        for (const int child : children[index])
            bone.length = std::max(bone.length, (bones[child].joint - bone.joint).dot(bone.axes * Vec3::UnitY()));
        if (children[index].empty() && bone.parent >= 0)
            bone.length = 0.6 * (bone.joint - bones[bone.parent].joint).norm();
    }
}

std::string clip_name(const std::string& given, const std::vector<Clip>& others) {
    const std::string full = valid_utf8(given);
    const std::string wanted = full.empty() || full.back() == '|' ? "clip" : full.substr(full.rfind('|') + 1);
    std::string name = wanted;
    for (int number = 2; std::ranges::find(others, name, &Clip::name) != others.end(); ++number)
        name = wanted + "_" + std::to_string(number);
    return name;
}

} // namespace marrow
