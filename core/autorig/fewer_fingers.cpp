#include "core/autorig/fewer_fingers.h"

#include "core/anatomy/standard_skeleton.h"
#include "core/base/assertion.h"
#include "core/rig/edit/restructure.h"

namespace marrow {
namespace {

/// The fingers in the order in which they are worth keeping. The first stands for any that is not kept.
constexpr std::array by_worth{BodyPart::MiddleFinger, BodyPart::Thumb, BodyPart::IndexFinger, BodyPart::RingFinger,
                              BodyPart::LittleFinger};

/// A finger needs two bones to curl. So it is all of them, or a mitten with an index finger, or a mitten.
int fingers_to_keep(int fingers, int bones) {
    return bones >= 2 * fingers ? fingers : bones >= 6 ? 3 : std::min(bones, 2);
}

/// Points each of a hand's finger bones that must go at the one that takes its weights.
void choose_heirs(const Skeleton& skeleton, Side side, int bones, std::vector<int>& heirs) {
    std::vector<std::vector<int>> fingers;
    for (const BodyPart part : by_worth) {
        if (std::vector<int> finger = segments_of(skeleton, {part, side}); !finger.empty())
            fingers.push_back(std::move(finger));
    }
    const int kept = fingers_to_keep(count_of(fingers), bones);
    for (int index = 0; index < count_of(fingers); ++index) {
        const int heir = index < kept ? index : 0;
        const int length = std::min(count_of(fingers[heir]), bones / kept + (heir < bones % kept ? 1 : 0));
        const bool stays_with_palm = index >= kept && skeleton[fingers[index][0]].role.part == BodyPart::Thumb;
        for (int segment = 0; segment < count_of(fingers[index]); ++segment)
            heirs[fingers[index][segment]] =
                stays_with_palm ? skeleton[fingers[index][0]].parent : fingers[heir][std::min(segment, length - 1)];
    }
}

} // namespace

int finger_bone_count(const Skeleton& skeleton) {
    return static_cast<int>(
        std::ranges::count_if(skeleton, [](const Bone& bone) { return is_finger(bone.role.part); }));
}

void simplify_fingers(Rig& rig, int bones_per_hand) {
    MARROW_ASSERT(bones_per_hand > 0);
    std::vector<int> heirs = all_indices(rig.bone_count());
    for (const Side side : both_sides)
        choose_heirs(rig.skeleton, side, bones_per_hand, heirs);
    std::vector<int> kept;
    std::vector<int> new_index(heirs.size());
    for (int bone = 0; bone < rig.bone_count(); ++bone) {
        const Bone& own = rig.skeleton[bone];
        if (heirs[bone] == bone) {
            new_index[bone] = count_of(kept);
            kept.push_back(bone);
        } else if (Bone& heir = rig.skeleton[heirs[bone]]; heir.role.part == own.role.part) {
            aim_bone(heir, own.tail());
        }
    }
    for (int bone = 0; bone < rig.bone_count(); ++bone)
        new_index[bone] = new_index[heirs[bone]];
    Skeleton skeleton;
    for (const int bone : kept) {
        Bone& copy = skeleton.emplace_back(rig.skeleton[bone]);
        copy.parent = copy.parent < 0 ? -1 : new_index[copy.parent];
        copy.twin = copy.twin < 0 || heirs[copy.twin] != copy.twin ? -1 : new_index[copy.twin];
    }
    renumber_weights(rig, new_index);
    replace_skeleton(rig, std::move(skeleton), kept);
}

} // namespace marrow
