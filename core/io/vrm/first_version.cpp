#include "core/io/vrm/first_version.h"

#include "core/io/text.h"

#include <map>
#include <set>

namespace marrow {
namespace {

using Json = nlohmann::json;

/// Unity's z points the other way.
Json from_unity_axes(const Json& vector) {
    return {vector.value("x", 0.0), vector.value("y", 0.0), -vector.value("z", 0.0)};
}

std::string with_small_first_letter(const std::string& word) {
    return lower_case(word.substr(0, 1)) + word.substr(std::min<std::size_t>(1, word.size()));
}

class Upgrader {
public:
    Upgrader(const Json& gltf, const Json& old, std::vector<std::string>& left_out)
        : gltf_(gltf), nodes_(list_in(gltf, "nodes")), old_(old), left_out_(left_out) {}

    Json humanoid() const {
        Json bones = Json::object();
        for (const Json& entry : list_in(object_in(old_, "humanoid"), "humanBones")) {
            std::string name = entry.value("bone", "");
            for (const auto& [from, to] : {std::pair<std::string, std::string>{"ThumbProximal", "ThumbMetacarpal"},
                                           {"ThumbIntermediate", "ThumbProximal"}}) {
                if (name.ends_with(from))
                    name.replace(name.size() - from.size(), from.size(), to);
            }
            bones[name] = {{"node", entry.value("node", -1)}};
        }
        return {{"humanBones", bones}};
    }

    Json expressions() {
        static const std::map<std::string, std::string> presets{{"joy", "happy"},
                                                                {"angry", "angry"},
                                                                {"sorrow", "sad"},
                                                                {"fun", "relaxed"},
                                                                {"surprised", "surprised"},
                                                                {"neutral", "neutral"},
                                                                {"a", "aa"},
                                                                {"i", "ih"},
                                                                {"u", "ou"},
                                                                {"e", "ee"},
                                                                {"o", "oh"},
                                                                {"blink", "blink"},
                                                                {"blink_l", "blinkLeft"},
                                                                {"blink_r", "blinkRight"},
                                                                {"lookup", "lookUp"},
                                                                {"lookdown", "lookDown"},
                                                                {"lookleft", "lookLeft"},
                                                                {"lookright", "lookRight"}};
        Json all = Json::object();
        for (const Json& group : list_in(object_in(old_, "blendShapeMaster"), "blendShapeGroups")) {
            const std::string name = group.value("name", "");
            auto preset = presets.find(lower_case(group.value("presetName", "")));
            preset = preset == presets.end() ? presets.find(lower_case(name)) : preset;
            const bool is_preset = preset != presets.end() && !object_in(all, "preset").contains(preset->second);
            (is_preset ? all["preset"][preset->second] : all["custom"][name]) = expression(group);
        }
        return all;
    }

    Json gaze() {
        const Json& old = object_in(old_, "firstPerson");
        const bool by_shapes = old.value("lookAtTypeName", "") == "BlendShape";
        Json gaze{{"type", by_shapes ? "expression" : "bone"},
                  {"offsetFromHeadBone", from_unity_axes(object_in(old, "firstPersonBoneOffset"))}};
        const Json straight{0, 0, 0, 1, 1, 1, 1, 0};
        for (const std::string way : {"HorizontalInner", "HorizontalOuter", "VerticalDown", "VerticalUp"}) {
            const Json& range = object_in(old, ("lookAt" + way).c_str());
            gaze["rangeMap" + way] = {{"inputMaxValue", range.value("xRange", 90.0)},
                                      {"outputScale", range.value("yRange", by_shapes ? 1.0 : 10.0)}};
            if (!list_in(range, "curve").empty() && range["curve"] != straight)
                left_out_.emplace_back("curves for the gaze");
        }
        return gaze;
    }

    Json first_person() const {
        Json view = Json::object();
        for (const Json& entry : list_in(object_in(old_, "firstPerson"), "meshAnnotations")) {
            for (const int node : nodes_showing(entry.value("mesh", -1)))
                view["meshAnnotations"].push_back(
                    {{"node", node}, {"type", with_small_first_letter(entry.value("firstPersonFlag", "Auto"))}});
        }
        return view;
    }

    Json springs() const {
        const Json& old = object_in(old_, "secondaryAnimation");
        Json all = Json::object();
        for (const Json& group : list_in(old, "colliderGroups")) {
            Json members = Json::array();
            for (const Json& ball : list_in(group, "colliders")) {
                members.push_back(all["colliders"].size());
                const Json sphere{{"offset", from_unity_axes(object_in(ball, "offset"))},
                                  {"radius", ball.value("radius", 0.0)}};
                all["colliders"].push_back({{"node", group.value("node", -1)}, {"shape", {{"sphere", sphere}}}});
            }
            all["colliderGroups"].push_back({{"colliders", members}});
        }
        std::set<int> taken;
        for (const Json& group : list_in(old, "boneGroups")) {
            // All that hangs from a root swings. Each branch but the first starts a chain of its own.
            for (std::vector<Json> roots = list_in(group, "bones"); !roots.empty();) {
                const Json root = std::move(roots.back());
                roots.pop_back();
                if (Json joints = chain_from(root, group, taken, roots); joints.size() > 1)
                    all["springs"].push_back({{"name", group.value("comment", "")},
                                              {"joints", std::move(joints)},
                                              {"center", group.value("center", -1)},
                                              {"colliderGroups", list_in(group, "colliderGroups")}});
            }
        }
        return all;
    }

private:
    std::vector<int> nodes_showing(int mesh) const {
        std::vector<int> found;
        for (std::size_t node = 0; mesh >= 0 && node < nodes_.size(); ++node) {
            if (nodes_[node].value("mesh", -1) == mesh)
                found.push_back(static_cast<int>(node));
        }
        return found;
    }

    Json expression(const Json& group) {
        constexpr double percent = 100;
        Json expression{{"isBinary", group.value("isBinary", false)}};
        for (const Json& bind : list_in(group, "binds")) {
            for (const int node : nodes_showing(bind.value("mesh", -1)))
                expression["morphTargetBinds"].push_back(
                    {{"node", node},
                     {"index", bind.value("index", -1)},
                     {"weight", std::clamp(bind.value("weight", percent) / percent, 0.0, 1.0)}});
        }
        for (const Json& bind : list_in(group, "materialValues"))
            add_material_bind(bind, expression);
        return expression;
    }

    void add_material_bind(const Json& bind, Json& expression) {
        static const std::set<std::string> colours{"_Color", "_EmissionColor", "_ShadeColor", "_RimColor",
                                                   "_OutlineColor"};
        const Json& materials = list_in(gltf_, "materials");
        const auto material =
            std::find_if(materials.begin(), materials.end(),
                         [&](const Json& own) { return own.value("name", "") == bind.value("materialName", ""); }) -
            materials.begin();
        const std::string property = bind.value("propertyName", "");
        const std::vector<double> value = list_in(bind, "targetValue");
        if (colours.contains(property))
            expression["materialColorBinds"].push_back({{"material", material},
                                                        {"type", with_small_first_letter(property.substr(1))},
                                                        {"targetValue", linear_from_unity(value, 4)}});
        else if (property.starts_with("_MainTex_ST") && value.size() == 4) // Scale, then offset, with v up.
            expression["textureTransformBinds"].push_back({{"material", material},
                                                           {"scale", {value[0], value[1]}},
                                                           {"offset", {value[2], 1 - value[1] - value[3]}}});
        else
            left_out_.push_back("expressions that change " + quote(property));
    }

    /// The last entry has no node, as the last bone swings too. @param branches gets the roots of further chains.
    Json chain_from(Json node, const Json& group, std::set<int>& taken, std::vector<Json>& branches) const {
        Json joints = Json::array();
        while (is_index_of(node, nodes_) && taken.insert(node.get<int>()).second) {
            joints.push_back({{"node", node},
                              {"stiffness", group.value("stiffiness", 1.0)}, // Misspelt so in the format.
                              {"dragForce", group.value("dragForce", 0.5)},
                              {"gravityPower", group.value("gravityPower", 0.0)},
                              {"gravityDir", from_unity_axes(object_in(group, "gravityDir"))},
                              {"hitRadius", group.value("hitRadius", 0.0)}});
            const Json& children = list_in(nodes_[node.get<int>()], "children");
            node = children.empty() ? Json() : children[0];
            branches.insert(branches.end(), children.begin() + (children.empty() ? 0 : 1), children.end());
        }
        joints.push_back(Json::object());
        return joints;
    }

    const Json& gltf_;
    const Json& nodes_;
    const Json& old_;
    std::vector<std::string>& left_out_;
};

} // namespace

void upgrade_vrm(Json& gltf, const std::string& subject, Warnings& warnings, std::vector<std::string>& left_out) {
    const Json& extensions = object_in(gltf, "extensions");
    if (!extensions.contains("VRM") || extensions.contains("VRMC_vrm"))
        return;
    const Json old = extensions["VRM"];
    const Json& shading = list_in(old, "materialProperties");
    for (std::size_t index = 0; index < std::min(shading.size(), list_in(gltf, "materials").size()); ++index)
        upgrade_material(shading[index], shading, gltf["materials"][index]);

    Upgrader upgrader(gltf, old, left_out);
    const Json& meta = object_in(old, "meta");
    Json vrm{{"meta", upgraded_terms(meta, subject, warnings)},
             {"humanoid", upgrader.humanoid()},
             {"expressions", upgrader.expressions()},
             {"lookAt", upgrader.gaze()},
             {"firstPerson", upgrader.first_person()}};
    if (const Json thumbnail = meta.value("texture", Json()); is_index_of(thumbnail, list_in(gltf, "textures")))
        vrm["meta"]["thumbnailImage"] = gltf["textures"][thumbnail.get<std::size_t>()].value("source", -1);
    gltf["extensions"]["VRMC_springBone"] = upgrader.springs();
    gltf["extensions"]["VRMC_vrm"] = std::move(vrm);
}

} // namespace marrow
