#include "core/io/vrm/vrm_reader.h"

#include "core/io/gltf/gltf_materials.h"
#include "core/io/text.h"
#include "core/io/vrm/avatar.h"
#include "core/io/vrm/humanoid.h"

#include <set>

namespace marrow {
namespace {

using Json = nlohmann::json;

std::string claim_name(const std::string& wanted, const std::string& fallback, std::set<std::string>& taken) {
    const std::string stem = wanted.empty() ? fallback : wanted;
    std::string name = stem;
    for (std::size_t number = taken.size(); !taken.insert(name).second; ++number)
        name = stem + "_" + std::to_string(number);
    return name;
}

Vec3 vector_or(const Json& parent, const char* key, const Vec3& otherwise = Vec3::Zero()) {
    const Json& list = list_in(parent, key);
    return list.size() == 3 ? Vec3(list[0].get<double>(), list[1].get<double>(), list[2].get<double>()) : otherwise;
}

class VrmReader {
public:
    VrmReader(const GltfFile& file, const GltfNumbering& numbering, Scene& scene)
        : gltf_(file.json()), numbering_(numbering), scene_(scene) {}

    /// As avatar.h describes it.
    Json avatar(const Json& vrm) const {
        Json avatar = Json::object();
        for (const char* key : {"meta", "expressions", "lookAt", "firstPerson"}) {
            if (!object_in(vrm, key).empty())
                avatar[key] = vrm[key];
        }
        if (avatar.contains("meta"))
            avatar["meta"].erase("thumbnailImage");
        for (const char* kind : {"preset", "custom"}) {
            for (const auto& [name, expression] : object_in(object_in(vrm, "expressions"), kind).items()) {
                for (const char* binds : {"morphTargetBinds", "materialColorBinds", "textureTransformBinds"})
                    name_references(avatar["expressions"][kind][name], binds);
            }
        }
        if (avatar.contains("firstPerson"))
            name_references(avatar["firstPerson"], "meshAnnotations");
        if (avatar.contains("lookAt") && node_with({BodyPart::Head}) >= 0) {
            const Vec3 offset = to_facing_z(scene_.resting.nodes[node_with({BodyPart::Head})].linear() *
                                            vector_or(avatar["lookAt"], "offsetFromHeadBone"));
            avatar["lookAt"]["offsetFromHeadBone"] = {offset.x(), offset.y(), offset.z()};
        }
        return avatar;
    }

    void read_springs(const Json& all) {
        std::set<std::string> taken;
        std::vector<std::string> groups;
        for (const Json& group : list_in(all, "colliderGroups")) {
            groups.push_back(claim_name(group.value("name", ""), "colliders", taken));
            for (const Json& index : list_in(group, "colliders")) {
                if (is_index_of(index, list_in(all, "colliders")))
                    read_collider(all["colliders"][index.get<std::size_t>()], groups.back());
            }
        }
        taken.clear();
        for (const Json& chain : list_in(all, "springs")) {
            Spring common{.centre_id = node_in(chain, "center"),
                          .chain = claim_name(chain.value("name", ""), "spring", taken)};
            for (const Json& index : list_in(chain, "colliderGroups")) {
                if (is_index_of(index, list_in(all, "colliderGroups")))
                    common.collider_groups.push_back(groups[index.get<std::size_t>()]);
            }
            const Json& joints = list_in(chain, "joints");
            for (std::size_t joint = 0; joint + 1 < joints.size(); ++joint) // The last is only the tip.
                read_joint(joints[joint], common);
        }
    }

    void read_constraints() {
        const Json& nodes = list_in(gltf_, "nodes");
        for (int node = 0; node < count_of(nodes); ++node) {
            const Json& given =
                object_in(object_in(object_in(nodes[node], "extensions"), "VRMC_node_constraint"), "constraint");
            for (const std::string kind : {"roll", "aim", "rotation"}) {
                if (const Json& own = object_in(given, kind.c_str()); node_in(own, "source") >= 0)
                    scene_.constraints.push_back({numbering_.nodes[node], node_in(own, "source"), kind,
                                                  own.value(kind + "Axis", ""),
                                                  std::clamp(own.value("weight", 1.0), 0.0, 1.0)});
            }
        }
    }

private:
    /// Among the scene's; -1 if there is none.
    int node_in(const Json& owner, const char* key) const {
        return owner.contains(key) && is_index_of(owner[key], list_in(gltf_, "nodes"))
                   ? numbering_.nodes[owner[key].get<std::size_t>()]
                   : -1;
    }

    int node_with(const Role& role) const {
        const auto found = std::ranges::find(scene_.nodes, role, &SceneNode::role);
        return found == scene_.nodes.end() ? -1 : static_cast<int>(found - scene_.nodes.begin());
    }

    /// An avatar of VRM 0.x faces -Z.
    Vec3 to_facing_z(const Vec3& vector) const {
        const int left = node_with({BodyPart::Thigh, Side::Left});
        const int right = node_with({BodyPart::Thigh, Side::Right});
        const bool faces_back =
            left >= 0 && right >= 0 &&
            scene_.resting.nodes[left].translation().x() < scene_.resting.nodes[right].translation().x();
        return faces_back ? Vec3(-vector.x(), vector.y(), -vector.z()) : vector;
    }

    /// Entries that refer to nothing did nothing, and are taken out.
    void name_references(Json& owner, const char* key) const {
        Json named = Json::array();
        for (Json entry : list_in(owner, key)) {
            const int node = node_in(entry, "node");
            const auto piece = std::ranges::find(scene_.pieces, node, &ScenePiece::node);
            if (is_index_of(entry.value("material", Json()), list_in(gltf_, "materials")))
                entry["material"] = scene_.materials[entry["material"].get<std::size_t>()].name;
            else if (piece != scene_.pieces.end())
                entry["node"] = valid_utf8(scene_.nodes[node].name);
            else
                continue;
            if (entry.contains("index")) {
                const int index = entry["index"];
                if (piece == scene_.pieces.end() || index < 0 || index >= count_of(piece->mesh.morphs))
                    continue;
                entry["index"] = piece->mesh.morphs[index].name;
            }
            named.push_back(std::move(entry));
        }
        owner.erase(key);
        if (!named.empty())
            owner[key] = std::move(named);
    }

    void read_collider(const Json& collider, const std::string& group) {
        const int node = node_in(collider, "node");
        const Json& shapes = object_in(collider, "shape");
        const Json& shape = object_in(shapes, shapes.contains("capsule") ? "capsule" : "sphere");
        if (node < 0 || shape.empty())
            return;
        const Vec3 from = vector_or(shape, "offset");
        const Transform& to_world = scene_.resting.nodes[node];
        scene_.colliders.push_back({node, to_world * from,
                                    to_world * (shapes.contains("capsule") ? vector_or(shape, "tail") : from),
                                    std::max(0.0, shape.value("radius", 0.0)), group});
    }

    void read_joint(const Json& joint, Spring spring) {
        spring.bone_id = node_in(joint, "node");
        spring.stiffness = std::max(0.0, joint.value("stiffness", 1.0));
        spring.drag = std::clamp(joint.value("dragForce", 0.5), 0.0, 1.0);
        spring.gravity = std::max(0.0, joint.value("gravityPower", 0.0));
        spring.radius = std::max(0.0, joint.value("hitRadius", 0.0));
        spring.down = vector_or(joint, "gravityDir", spring.down);
        if (spring.bone_id >= 0)
            scene_.springs.push_back(std::move(spring));
    }

    const Json& gltf_;
    const GltfNumbering& numbering_;
    Scene& scene_;
};

} // namespace

void name_avatar_parts(Json& gltf) {
    if (!object_in(gltf, "extensions").contains("VRMC_vrm"))
        return;
    std::set<std::string> taken;
    for (Json& material : gltf["materials"])
        material["name"] = claim_name(material.value("name", ""), "material", taken);
    taken.clear();
    for (Json& node : gltf["nodes"]) {
        if (node.contains("mesh"))
            node["name"] = claim_name(node.value("name", ""), "mesh", taken);
    }
}

void read_vrm(const GltfFile& file, const GltfNumbering& numbering, Scene& scene, Warnings& warnings) {
    const Json& gltf = file.json();
    for (const auto& [node, role] : vrm_roles(gltf))
        scene.nodes[file.at(numbering.nodes, node)].role = role;
    VrmReader reader(file, numbering, scene);
    reader.read_springs(object_in(object_in(gltf, "extensions"), "VRMC_springBone"));
    reader.read_constraints();
    const Json& vrm = object_in(object_in(gltf, "extensions"), "VRMC_vrm");
    const Json avatar =
        vrm.empty() ? object_in(object_in(object_in(gltf, "asset"), "extras"), avatar_key) : reader.avatar(vrm);
    if (!avatar.empty())
        scene.metadata.avatar = avatar.dump(-1, ' ', false, Json::error_handler_t::replace);
    if (const Json image = object_in(vrm, "meta").value("thumbnailImage", Json());
        is_index_of(image, list_in(gltf, "images")))
        scene.metadata.thumbnail = read_gltf_image(file, image, warnings);
}

} // namespace marrow
