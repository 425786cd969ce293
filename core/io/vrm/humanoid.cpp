#include "core/io/vrm/humanoid.h"

#include "core/base/tree.h"
#include "core/io/gltf/glb.h"
#include "core/rig/edit/restructure.h"

#include <algorithm>

namespace marrow {
namespace {

struct HumanBone {
    std::string name;
    Role role;
    std::string parent; ///< If that is missing, its own parent counts.
    bool is_required = false;
    bool needs_parent = false;
};

void add_human_fingers(const std::string& word, Side side, std::vector<HumanBone>& bones) {
    constexpr std::array names{"Thumb", "Index", "Middle", "Ring", "Little"};
    for (int finger = 0; finger < count_of(names); ++finger) {
        const auto segments = finger == 0 ? std::array{"Metacarpal", "Proximal", "Distal"}
                                          : std::array{"Proximal", "Intermediate", "Distal"};
        for (int segment = 0; segment < count_of(segments); ++segment)
            bones.push_back({.name = word + names[finger] + segments[segment],
                             .role = {finger_parts[finger], side, segment},
                             .parent = segment == 0 ? word + "Hand" : bones.back().name,
                             .needs_parent = true});
    }
}

/// Parents first.
std::vector<HumanBone> human_bones() {
    using enum BodyPart;
    std::vector<HumanBone> bones{{"hips", {Hips}, "", true},
                                 {"spine", {Spine}, "hips", true},
                                 {"chest", {Spine, Side::Centre, 1}, "spine"},
                                 {"upperChest", {Spine, Side::Centre, 2}, "chest", false, true},
                                 {"neck", {Neck}, "upperChest"},
                                 {"head", {Head}, "neck", true},
                                 {"jaw", {Jaw}, "head"}};
    for (const auto& [word, side] : {std::pair{std::string("left"), Side::Left}, {"right", Side::Right}}) {
        bones.insert(bones.end(), {{word + "Eye", {Eye, side}, "head"},
                                   {word + "Shoulder", {Shoulder, side}, "upperChest"},
                                   {word + "UpperArm", {UpperArm, side}, word + "Shoulder", true},
                                   {word + "LowerArm", {Forearm, side}, word + "UpperArm", true},
                                   {word + "Hand", {Hand, side}, word + "LowerArm", true},
                                   {word + "UpperLeg", {Thigh, side}, "hips", true},
                                   {word + "LowerLeg", {Shin, side}, word + "UpperLeg", true},
                                   {word + "Foot", {Foot, side}, word + "LowerLeg", true},
                                   {word + "Toes", {Toes, side}, word + "Foot"}});
        add_human_fingers(word, side, bones);
    }
    return bones;
}

using MappedBones = std::vector<std::pair<std::string, int>>;

int mapped_bone(const MappedBones& mapped, const std::string& name) {
    const auto found = std::ranges::find(mapped, name, &MappedBones::value_type::first);
    return found == mapped.end() ? -1 : found->second;
}

} // namespace

std::vector<std::pair<int, Role>> vrm_roles(const nlohmann::json& gltf) {
    const nlohmann::json& extensions = object_in(gltf, "extensions");
    const nlohmann::json& vrm =
        object_in(extensions, extensions.contains("VRMC_vrm_animation") ? "VRMC_vrm_animation" : "VRMC_vrm");
    const nlohmann::json& given = object_in(object_in(vrm, "humanoid"), "humanBones");
    std::vector<std::pair<int, Role>> roles;
    for (const HumanBone& bone : human_bones()) {
        if (const int node = object_in(given, bone.name.c_str()).value("node", -1); node >= 0)
            roles.emplace_back(node, bone.role);
    }
    return roles;
}

std::vector<std::string> missing_vrm_bones(const Skeleton& skeleton) {
    std::vector<std::string> missing;
    for (const HumanBone& bone : human_bones()) {
        if (bone.is_required && find_role(skeleton, bone.role) < 0)
            missing.push_back(bone.name);
    }
    return missing;
}

MappedBones vrm_bones(const Skeleton& skeleton) {
    MappedBones mapped;
    for (const HumanBone& bone : human_bones()) {
        if (const int index = find_role(skeleton, bone.role);
            index >= 0 && (!bone.needs_parent || mapped_bone(mapped, bone.parent) >= 0))
            mapped.emplace_back(bone.name, index);
    }
    return mapped;
}

std::vector<std::string> hang_as_vrm_demands(Rig& rig) {
    const std::vector<HumanBone> parts = human_bones();
    const MappedBones mapped = vrm_bones(rig.skeleton);
    const auto parent_of = [&](const std::string& name) {
        return std::ranges::find(parts, name, &HumanBone::name)->parent;
    };
    Skeleton skeleton = rig.skeleton;
    std::vector<std::string> moved;
    for (const auto& [name, bone] : mapped) {
        std::string wanted = parent_of(name);
        while (!wanted.empty() && mapped_bone(mapped, wanted) < 0)
            wanted = parent_of(wanted);
        std::vector<int> above = path_to_root(parents_of(skeleton), skeleton[bone].parent);
        std::erase_if(above,
                      [&](int own) { return std::ranges::count(mapped, own, &MappedBones::value_type::second) == 0; });
        if ((above.empty() ? -1 : above.front()) == mapped_bone(mapped, wanted))
            continue;
        skeleton[bone].parent = wanted.empty() ? skeleton[above.back()].parent : mapped_bone(mapped, wanted);
        skeleton[bone].translates = true;
        moved.push_back(skeleton[bone].name);
    }
    if (!moved.empty())
        replace_skeleton(rig, std::move(skeleton), all_indices(rig.bone_count()));
    return moved;
}

} // namespace marrow
