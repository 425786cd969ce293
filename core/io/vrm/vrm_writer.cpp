#include "core/io/vrm/vrm_writer.h"

#include "core/io/text.h"
#include "core/io/vrm/humanoid.h"

#include <set>

namespace marrow {
namespace {

using Json = nlohmann::json;

/// Turns the names of avatar.h into the numbers of this file.
class AvatarNumbering {
public:
    AvatarNumbering(const Json& gltf, const GltfNodes& nodes) : gltf_(gltf), objects_(nodes.of_parts) {
        std::erase(objects_, -1);
    }

    /// False if an entry refers to something that is gone.
    bool number(Json& owner, const char* key) const {
        Json numbered = Json::array();
        bool is_whole = true;
        for (const Json& entry : list_in(owner, key)) {
            const std::size_t before = numbered.size();
            if (entry.contains("material"))
                add_for_material(entry, numbered);
            else
                add_for_objects(entry, numbered);
            is_whole = is_whole && numbered.size() > before;
        }
        owner.erase(key);
        if (!numbered.empty())
            owner[key] = std::move(numbered);
        return is_whole;
    }

private:
    void add_for_material(Json entry, Json& numbered) const {
        const Json& materials = list_in(gltf_, "materials");
        const auto found = std::find_if(materials.begin(), materials.end(),
                                        [&](const Json& own) { return own.at("name") == entry["material"]; });
        entry["material"] = found - materials.begin();
        if (found != materials.end())
            numbered.push_back(std::move(entry));
    }

    /// An entry that names no object is for all that have its morph target.
    void add_for_objects(const Json& entry, Json& numbered) const {
        const std::string wanted = entry.value("node", "");
        for (const int node : objects_) {
            const std::string name = gltf_["nodes"][node].value("name", "");
            const Json& mesh = gltf_["meshes"].at(gltf_["nodes"][node].at("mesh").get<std::size_t>());
            const Json& targets = list_in(object_in(mesh, "extras"), "targetNames");
            const auto target = std::find(targets.begin(), targets.end(), entry.value("index", ""));
            if ((!wanted.empty() && name != wanted && !name.starts_with(wanted + "_LOD")) ||
                (entry.contains("index") && target == targets.end()))
                continue;
            numbered.push_back(entry);
            numbered.back()["node"] = node;
            if (entry.contains("index"))
                numbered.back()["index"] = target - targets.begin();
        }
    }

    const Json& gltf_;
    std::vector<int> objects_;
};

/// Returns the names of those that lost a part.
std::vector<std::string> number_expressions(Json& expressions, const AvatarNumbering& numbering) {
    std::set<std::string> damaged;
    for (const char* kind : {"preset", "custom"}) {
        if (!expressions.contains(kind))
            continue;
        for (const auto& [name, expression] : expressions[kind].items()) {
            for (const char* binds : {"morphTargetBinds", "materialColorBinds", "textureTransformBinds"}) {
                if (!numbering.number(expression, binds))
                    damaged.insert(quote(name));
            }
        }
    }
    return {damaged.begin(), damaged.end()};
}

/// The avatar's own, or else one that turns its eye bones. Null if it has neither.
Json gaze_of(const Json& avatar, const Skeleton& skeleton) {
    const Bone& head = skeleton[find_role(skeleton, {BodyPart::Head})];
    const int left = find_role(skeleton, {BodyPart::Eye, Side::Left});
    const int right = find_role(skeleton, {BodyPart::Eye, Side::Right});
    Json gaze = avatar.value("lookAt", Json());
    Vec3 offset = Vec3::Zero();
    if (const Json& given = list_in(gaze, "offsetFromHeadBone"); given.size() == 3) {
        offset = Vec3(given[0].get<double>(), given[1].get<double>(), given[2].get<double>());
    } else if (gaze.is_null() && left >= 0 && right >= 0) {
        offset = (skeleton[left].joint + skeleton[right].joint) / 2 - head.joint;
        gaze["type"] = "bone";
        constexpr int widest_look = 90; // Degrees, at which an eye has turned
        constexpr int widest_turn = 15; // this far, and still shows its pupil.
        for (const std::string way : {"HorizontalInner", "HorizontalOuter", "VerticalDown", "VerticalUp"})
            gaze["rangeMap" + way] = {{"inputMaxValue", widest_look}, {"outputScale", widest_turn}};
    } else {
        return gaze;
    }
    offset = head.axes.conjugate() * offset;
    gaze["offsetFromHeadBone"] = {offset.x(), offset.y(), offset.z()};
    return gaze;
}

/// A twist bone that follows the next bone is a roll constraint. VRM has none that turns the other way.
void add_vrm_constraints(Json& gltf, const Rig& rig, std::span<const int> bone_nodes) {
    std::vector<Constraint> constraints = rig.constraints;
    for (const TwistDriver& driver : rig.twist_drivers) {
        if (driver.share > 0)
            constraints.push_back({driver.bone_id, driver.source_id, "roll", "Y", driver.share});
    }
    for (const Constraint& constraint : constraints) {
        Json own{{"source", bone_nodes[find_bone_id(rig.skeleton, constraint.source_id)]},
                 {"weight", constraint.weight}};
        if (!constraint.axis.empty())
            own[constraint.kind + "Axis"] = constraint.axis;
        gltf["nodes"][bone_nodes[find_bone_id(rig.skeleton, constraint.bone_id)]]["extensions"]
            ["VRMC_node_constraint"] = {{"specVersion", "1.0"}, {"constraint", {{constraint.kind, own}}}};
        declare_extension(gltf, "VRMC_node_constraint");
    }
}

} // namespace

void add_vrm_extensions(Glb& glb, const GltfNodes& nodes, ExportJob& job) {
    const Rig& rig = job.rig;
    const Metadata& metadata = rig.mesh.surface->metadata;
    Json& gltf = glb.document;
    Json vrm = parse_avatar(metadata);
    vrm["specVersion"] = "1.0";
    vrm["meta"] = avatar_meta(metadata, to_text(job.path.stem()), job.options.author, job.options.terms);
    if (metadata.thumbnail.format == "png" || metadata.thumbnail.format == "jpg")
        vrm["meta"]["thumbnailImage"] = append_image(glb, metadata.thumbnail);
    for (const auto& [name, bone] : vrm_bones(rig.skeleton))
        vrm["humanoid"]["humanBones"][name] = {{"node", nodes.of_bones[bone]}};
    if (Json gaze = gaze_of(vrm, rig.skeleton); !gaze.is_null())
        vrm["lookAt"] = std::move(gaze);

    const AvatarNumbering numbering(gltf, nodes);
    if (Json expressions = vrm.value("expressions", expressions_by_name(*rig.mesh.morphs)); !expressions.empty()) {
        if (const std::vector<std::string> damaged = number_expressions(expressions, numbering); !damaged.empty())
            job.warnings.push_back(to_text(job.path) + ": the expressions " + list_in_words(damaged) +
                                   " change shapes or materials that the mesh no longer has.");
        vrm["expressions"] = std::move(expressions);
    }
    if (vrm.contains("firstPerson"))
        numbering.number(vrm["firstPerson"], "meshAnnotations");
    gltf["extensions"]["VRMC_vrm"] = std::move(vrm);
    declare_extension(gltf, "VRMC_vrm");
    add_vrm_constraints(gltf, rig, nodes.of_bones);
    add_vrm_springs(gltf, rig, nodes.of_bones);
}

} // namespace marrow
