#include "core/io/project/rule_archive.h"

#include "core/base/limits.h"
#include "core/io/project/surface_archive.h"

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
                                   {"radius", spring.radius},
                                   {"down", to_list(spring.down)},
                                   {"collider_groups", spring.collider_groups},
                                   {"centre", spring.centre_id},
                                   {"chain", spring.chain}});
    for (const Collider& collider : rig.colliders)
        json["colliders"].push_back({{"bone", collider.bone_id},
                                     {"from", to_list(collider.from)},
                                     {"to", to_list(collider.to)},
                                     {"radius", collider.radius},
                                     {"group", collider.group}});
    for (const Constraint& constraint : rig.constraints)
        json["constraints"].push_back({{"bone", constraint.bone_id},
                                       {"source", constraint.source_id},
                                       {"kind", constraint.kind},
                                       {"axis", constraint.axis},
                                       {"weight", constraint.weight}});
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
                               spring.at("radius"), from_list<Vec3>(spring.value("down", to_list(Spring().down))),
                               spring.value("collider_groups", std::vector<std::string>()),
                               id(spring.value("centre", nlohmann::json(-1))), spring.value("chain", "")});
    for (const nlohmann::json& collider : json.value("colliders", nlohmann::json::array()))
        rig.colliders.push_back({id(collider.at("bone")), from_list<Vec3>(collider.at("from")),
                                 from_list<Vec3>(collider.at("to")), collider.at("radius"), collider.at("group")});
    for (const nlohmann::json& constraint : json.value("constraints", nlohmann::json::array()))
        rig.constraints.push_back({id(constraint.at("bone")), id(constraint.at("source")), constraint.at("kind"),
                                   constraint.at("axis"), constraint.at("weight")});
    for (const nlohmann::json& rule : json.value("object_rules", nlohmann::json::array()))
        rig.object_rules.push_back({rule.at("object"), rule.at("use"), id(rule.at("bone")),
                                    reader.integer(rule.at("piece_vertex"), -1, max_vertices)});
    for (const nlohmann::json& text : json.value("removed_roles", nlohmann::json::array())) {
        if (const std::optional<Role> role = parse_role(text.get<std::string>()); role && role->is_known())
            rig.removed_roles.push_back(*role);
    }
}

} // namespace marrow
