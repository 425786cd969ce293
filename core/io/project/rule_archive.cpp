#include "core/io/project/rule_archive.h"

#include "core/base/limits.h"

namespace marrow {

NLOHMANN_JSON_SERIALIZE_ENUM(ObjectUse, {{ObjectUse::FollowsSkin, "follows-skin"},
                                         {ObjectUse::Attached, "attached"},
                                         {ObjectUse::Ignored, "ignored"}})

void put_rules(const Rig& rig, nlohmann::json& json) {
    for (const TwistDriver& driver : rig.twist_drivers)
        json["twist_drivers"].push_back(
            {{"bone", driver.bone_id}, {"source", driver.source_id}, {"share", driver.share}});
    for (const Spring& spring : rig.springs)
        json["springs"].push_back({{"bone", spring.bone_id},
                                   {"stiffness", spring.stiffness},
                                   {"drag", spring.drag},
                                   {"gravity", spring.gravity},
                                   {"radius", spring.radius}});
    for (const ObjectRule& rule : rig.object_rules)
        json["object_rules"].push_back(
            {{"object", rule.object}, {"use", rule.use}, {"bone", rule.bone_id}, {"piece_vertex", rule.piece_vertex}});
    for (const Role& role : rig.removed_roles)
        json["removed_roles"].push_back(to_text(role));
}

void get_rules(const nlohmann::json& json, const RigReader& reader, Rig& rig) {
    const auto id = [&](const nlohmann::json& value) { return reader.integer(value, -1, max_bone_id); };
    for (const nlohmann::json& driver : json.value("twist_drivers", nlohmann::json::array()))
        rig.twist_drivers.push_back({id(driver.at("bone")), id(driver.at("source")), driver.at("share")});
    for (const nlohmann::json& spring : json.value("springs", nlohmann::json::array()))
        rig.springs.push_back({id(spring.at("bone")), spring.at("stiffness"), spring.at("drag"), spring.at("gravity"),
                               spring.at("radius")});
    for (const nlohmann::json& rule : json.value("object_rules", nlohmann::json::array()))
        rig.object_rules.push_back({rule.at("object"), rule.at("use"), id(rule.at("bone")),
                                    reader.integer(rule.at("piece_vertex"), -1, max_vertices)});
    for (const nlohmann::json& text : json.value("removed_roles", nlohmann::json::array())) {
        if (const std::optional<Role> role = parse_role(text.get<std::string>()); role && role->is_known())
            rig.removed_roles.push_back(*role);
    }
}

} // namespace marrow
