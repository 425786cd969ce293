#include "core/anatomy/role_names.h"

#include "core/anatomy/body_plan.h"
#include "core/base/assertion.h"

#include <algorithm>
#include <map>
#include <utility>

namespace marrow {
namespace {

const ConventionWords& stems_of(BodyPart part) {
    using enum BodyPart;
    static const std::map<BodyPart, ConventionWords> stems{{None, {"bone", "Bone", "bone"}},
                                                           {Root, {"root", "Root", "root"}},
                                                           {Hips, {"hips", "Hips", "pelvis"}},
                                                           {Spine, {"spine", "Spine", "spine"}},
                                                           {Neck, {"neck", "Neck", "neck"}},
                                                           {Head, {"head", "Head", "head"}},
                                                           {Jaw, {"jaw", "Jaw", "jaw"}},
                                                           {Eye, {"eye", "Eye", "eye"}},
                                                           {Shoulder, {"shoulder", "Shoulder", "clavicle"}},
                                                           {UpperArm, {"upper_arm", "Arm", "upperarm"}},
                                                           {Forearm, {"forearm", "ForeArm", "lowerarm"}},
                                                           {Hand, {"hand", "Hand", "hand"}},
                                                           {Paw, {"paw", "Hand", "hand"}},
                                                           {Thumb, {"thumb", "HandThumb", "thumb"}},
                                                           {IndexFinger, {"index", "HandIndex", "index"}},
                                                           {MiddleFinger, {"middle", "HandMiddle", "middle"}},
                                                           {RingFinger, {"ring", "HandRing", "ring"}},
                                                           {LittleFinger, {"little", "HandPinky", "pinky"}},
                                                           {Thigh, {"thigh", "UpLeg", "thigh"}},
                                                           {Shin, {"shin", "Leg", "calf"}},
                                                           {Foot, {"foot", "Foot", "foot"}},
                                                           {Toes, {"toes", "ToeBase", "ball"}},
                                                           {Tail, {"tail", "Tail", "tail"}},
                                                           {Ear, {"ear", "Ear", "ear"}},
                                                           {Wing, {"wing", "Wing", "wing"}},
                                                           {Skirt, {"skirt", "Skirt", "skirt"}},
                                                           {Cape, {"cape", "Cape", "cape"}},
                                                           {Hair, {"hair", "Hair", "hair"}},
                                                           {Prop, {"prop", "Prop", "prop"}},
                                                           {Body, {"body", "Body", "body"}},
                                                           {Fin, {"fin", "Fin", "fin"}},
                                                           {Tentacle, {"tentacle", "Tentacle", "tentacle"}},
                                                           {Antenna, {"antenna", "Antenna", "antenna"}},
                                                           {Proboscis, {"trunk", "Trunk", "trunk"}}};
    MARROW_ASSERT(stems.contains(part));
    return stems.at(part);
}

const std::string& in_convention(const ConventionWords& words, Naming naming) {
    return naming == Naming::Mixamo ? words.mixamo : naming == Naming::Unreal ? words.unreal : words.marrow;
}

/// The number in a bone's name; 0 for none. Mixamo counts "Spine", "Spine1"; the others "spine_01", "spine_02".
int number_of(const Role& role, Naming naming) {
    const bool is_neck = role.part == BodyPart::Neck; // Most bodies have one bone there.
    if (naming == Naming::Mixamo)
        return role.segment + (is_segmented(role.part) && role.part != BodyPart::Spine && !is_neck ? 1 : 0);
    const bool numbers_first = is_neck ? naming == Naming::Unreal : is_segmented(role.part);
    return numbers_first || role.segment > 0 ? role.segment + 1 : 0;
}

std::string spelled(const std::string& stem, int number, Side side, Naming naming) {
    const auto by_side = [&](const char* left, const char* right) {
        return side == Side::Left ? left : side == Side::Right ? right : "";
    };
    if (naming == Naming::Mixamo)
        return std::string("mixamorig:") + by_side("Left", "Right") + stem + (number > 0 ? std::to_string(number) : "");
    return stem + (number == 0 ? "" : (number < 10 ? "_0" : "_") + std::to_string(number)) +
           (naming == Naming::Unreal ? by_side("_l", "_r") : by_side(".L", ".R"));
}

/// @param plan may be null.
std::string stem_of(const Role& role, Naming naming, const BodyPlan* plan) {
    const PlanChain* chain = plan != nullptr ? plan->chain_with(role) : nullptr;
    ConventionWords prefix = chain != nullptr ? chain->prefix : ConventionWords();
    if (const std::string pair = std::to_string(role.pair + 1); prefix.marrow.empty() && role.pair > 0)
        prefix = {"pair" + pair + "_", "Pair" + pair, "pair" + pair + "_"};
    return in_convention(prefix, naming) + in_convention(stems_of(role.part), naming);
}

/// Where two bones want one name, the artist's comes first, and then that of a role.
void name_in_order(Skeleton& skeleton, Naming naming, const BodyPlan* plan) {
    std::vector<std::string> wanted;
    for (Bone& bone : skeleton) {
        const Role& role = bone.role;
        const std::string own = std::exchange(bone.name, {});
        wanted.push_back(role.is_known() && !bone.has_typed_name
                             ? spelled(stem_of(role, naming, plan), number_of(role, naming), role.side, naming)
                             : own);
    }
    std::vector<int> order = all_indices(count_of(skeleton));
    std::ranges::stable_sort(order, std::greater<>(), [&](int bone) {
        return std::pair(skeleton[bone].has_typed_name, skeleton[bone].role.is_known());
    });
    for (const int bone : order)
        skeleton[bone].name = unused_name(skeleton, wanted[bone]);
}

} // namespace

std::string name_of_role(const Role& role, Naming naming) {
    return spelled(stem_of(role, naming, nullptr), number_of(role, naming), role.side, naming);
}

void name_by_roles(Skeleton& skeleton, Naming naming) {
    name_in_order(skeleton, naming, nullptr);
}

void name_by_roles(Skeleton& skeleton, Naming naming, const BodyPlan& plan) {
    name_in_order(skeleton, naming, &plan);
}

void name_extra_bones(Skeleton& skeleton, Naming naming) {
    std::vector<Role> owners;
    std::map<std::pair<std::string, Side>, int> counts;
    for (Bone& bone : skeleton) {
        const Role owner =
            owners.emplace_back(bone.role.is_known() || bone.parent < 0 ? bone.role : owners[bone.parent]);
        if (bone.role.is_known() || bone.has_typed_name || !owner.is_known())
            continue;
        const std::string stem = stem_of(owner, naming, nullptr) + (naming == Naming::Mixamo ? "Extra" : "_extra");
        bone.name.clear();
        bone.name = unused_name(skeleton, spelled(stem, ++counts[{stem, owner.side}], owner.side, naming));
    }
}

} // namespace marrow
