#include "core/io/gltf/vrm.h"

#include <algorithm>

namespace marrow {
namespace {

using Json = nlohmann::json;

struct HumanBone {
    std::string name;
    Role role;
    bool is_required = false;
};

/// @param first_version VRM 0 names the thumb's bones as it does a finger's.
std::vector<HumanBone> human_bones(bool first_version) {
    using enum BodyPart;
    std::vector<HumanBone> bones{{"hips", {Hips}, true},
                                 {"spine", {Spine}, true},
                                 {"chest", {Spine, Side::Centre, 1}},
                                 {"upperChest", {Spine, Side::Centre, 2}},
                                 {"neck", {Neck}},
                                 {"head", {Head}, true},
                                 {"jaw", {Jaw}}};
    for (const auto& [word, side] : {std::pair{std::string("left"), Side::Left}, {"right", Side::Right}}) {
        for (const auto& [name, part] : {std::pair{"UpperArm", UpperArm},
                                         {"LowerArm", Forearm},
                                         {"Hand", Hand},
                                         {"UpperLeg", Thigh},
                                         {"LowerLeg", Shin},
                                         {"Foot", Foot}})
            bones.push_back({word + name, {part, side}, true});
        for (const auto& [name, part] : {std::pair{"Shoulder", Shoulder}, {"Toes", Toes}, {"Eye", Eye}})
            bones.push_back({word + name, {part, side}});
        for (const auto& [name, part] : {std::pair{"Thumb", Thumb},
                                         {"Index", IndexFinger},
                                         {"Middle", MiddleFinger},
                                         {"Ring", RingFinger},
                                         {"Little", LittleFinger}}) {
            const auto segments = part == Thumb && !first_version ? std::array{"Metacarpal", "Proximal", "Distal"}
                                                                  : std::array{"Proximal", "Intermediate", "Distal"};
            for (int segment = 0; segment < count_of(segments); ++segment)
                bones.push_back({word + name + segments[segment], {part, side, segment}});
        }
    }
    return bones;
}

} // namespace

std::vector<std::pair<int, Role>> vrm_roles(const Json& gltf) {
    const Json::json_pointer first("/extensions/VRM/humanoid/humanBones");
    const Json::json_pointer of_motion("/extensions/VRMC_vrm_animation/humanoid/humanBones");
    const Json::json_pointer second =
        gltf.contains(of_motion) ? of_motion : Json::json_pointer("/extensions/VRMC_vrm/humanoid/humanBones");
    const bool is_first = !gltf.contains(second);
    const Json given = gltf.value(is_first ? first : second, Json::object());
    const std::vector<HumanBone> known = human_bones(is_first);
    std::vector<std::pair<int, Role>> roles;
    for (const auto& [key, entry] : given.items()) {
        const auto bone = std::ranges::find(known, entry.value("bone", key), &HumanBone::name);
        if (bone != known.end() && entry.value("node", -1) >= 0)
            roles.emplace_back(entry["node"], bone->role);
    }
    return roles;
}

std::vector<std::string> missing_vrm_bones(const Skeleton& skeleton) {
    std::vector<std::string> missing;
    for (const HumanBone& bone : human_bones(false)) {
        if (bone.is_required && find_role(skeleton, bone.role) < 0)
            missing.push_back(bone.name);
    }
    return missing;
}

void add_vrm_extension(Json& gltf, const Skeleton& skeleton, std::span<const int> nodes, const std::string& name) {
    // Every permission is left at its default, the strictest, since only the artist can grant more.
    Json vrm{{"specVersion", "1.0"},
             {"meta", {{"name", name}, {"authors", {"Unknown"}}, {"licenseUrl", "https://vrm.dev/licenses/1.0/"}}}};
    for (const HumanBone& bone : human_bones(false)) {
        if (const int index = find_role(skeleton, bone.role); index >= 0)
            vrm["humanoid"]["humanBones"][bone.name] = {{"node", nodes[index]}};
    }
    gltf["extensions"]["VRMC_vrm"] = std::move(vrm);
    gltf["extensionsUsed"].push_back("VRMC_vrm");
}

} // namespace marrow
