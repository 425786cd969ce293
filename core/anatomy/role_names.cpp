#include "core/anatomy/role_names.h"

#include <array>
#include <utility>

namespace marrow {
namespace {

struct Stems {
    const char* marrow;
    const char* mixamo;
    const char* unreal;
    bool is_chain = false; ///< Its bones are numbered, the first too.
};

/// In the order of `BodyPart`.
constexpr auto stems = std::to_array<Stems>({{"bone", "Bone", "bone"},
                                             {"root", "Root", "root"},
                                             {"hips", "Hips", "pelvis"},
                                             {"spine", "Spine", "spine", true},
                                             {"neck", "Neck", "neck"},
                                             {"head", "Head", "head"},
                                             {"jaw", "Jaw", "jaw"},
                                             {"eye", "Eye", "eye"},
                                             {"shoulder", "Shoulder", "clavicle"},
                                             {"upper_arm", "Arm", "upperarm"},
                                             {"forearm", "ForeArm", "lowerarm"},
                                             {"hand", "Hand", "hand"},
                                             {"paw", "Hand", "hand"},
                                             {"thumb", "HandThumb", "thumb", true},
                                             {"index", "HandIndex", "index", true},
                                             {"middle", "HandMiddle", "middle", true},
                                             {"ring", "HandRing", "ring", true},
                                             {"little", "HandPinky", "pinky", true},
                                             {"thigh", "UpLeg", "thigh"},
                                             {"shin", "Leg", "calf"},
                                             {"foot", "Foot", "foot"},
                                             {"toes", "ToeBase", "ball"},
                                             {"tail", "Tail", "tail", true},
                                             {"ear", "Ear", "ear", true},
                                             {"wing", "Wing", "wing", true},
                                             {"skirt", "Skirt", "skirt", true},
                                             {"hair", "Hair", "hair", true},
                                             {"prop", "Prop", "prop", true}});
static_assert(stems.size() == static_cast<std::size_t>(BodyPart::Prop) + 1);

} // namespace

std::string name_of_role(const Role& role, Naming naming) {
    const Stems& stem = stems[static_cast<int>(role.part)];
    const int side = static_cast<int>(role.side);
    if (naming == Naming::Mixamo) {
        const bool counts_from_one = stem.is_chain && role.part != BodyPart::Spine;
        const int number = role.segment + (counts_from_one ? 1 : 0);
        return std::string("mixamorig:") + std::array{"", "Left", "Right"}[side] + stem.mixamo +
               (number > 0 ? std::to_string(number) : "");
    }
    const bool is_numbered =
        stem.is_chain || role.segment > 0 || (naming == Naming::Unreal && role.part == BodyPart::Neck);
    const std::string number = is_numbered ? (role.segment < 9 ? "_0" : "_") + std::to_string(role.segment + 1) : "";
    return naming == Naming::Unreal ? stem.unreal + number + std::array{"", "_l", "_r"}[side]
                                    : stem.marrow + number + std::array{"", ".L", ".R"}[side];
}

void name_by_roles(Skeleton& skeleton, Naming naming) {
    std::vector<std::string> before;
    for (Bone& bone : skeleton)
        before.push_back(std::exchange(bone.name, {}));
    for (const bool has_role : {true, false}) {
        for (int bone = 0; bone < count_of(skeleton); ++bone) {
            if (skeleton[bone].role.is_known() == has_role)
                skeleton[bone].name =
                    unused_name(skeleton, has_role ? name_of_role(skeleton[bone].role, naming) : before[bone]);
        }
    }
}

} // namespace marrow
