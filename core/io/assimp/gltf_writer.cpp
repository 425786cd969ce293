#include "core/io/assimp/assimp_export.h"
#include "core/io/assimp/name_mask.h"
#include "core/io/bytes.h"
#include "core/io/gltf/glb.h"
#include "core/io/gltf/gltf_additions.h"
#include "core/io/mesh/separate_maps.h"
#include "core/io/vrm/vrm_writer.h"
#include "core/io/writers.h"
#include "core/rig/shape_space.h"

#include <map>
#include <utility>

namespace marrow {
namespace {

using Json = nlohmann::json;

/// Where Assimp put each bone and each object among the nodes. Their names are all different.
GltfNodes find_nodes(const Json& gltf, const Rig& rig) {
    GltfNodes nodes{std::vector(rig.skeleton.size(), -1), std::vector(rig.mesh.surface->parts.size(), -1)};
    const std::vector<std::string>& parts = rig.mesh.surface->parts;
    for (int node = 0; node < count_of(gltf.at("nodes")); ++node) {
        const std::string name = gltf["nodes"][node].value("name", "");
        if (const int bone = find_bone(rig.skeleton, name); bone >= 0)
            nodes.of_bones[bone] = node;
        else if (const auto part = std::ranges::find(parts, name); part != parts.end())
            nodes.of_parts[part - parts.begin()] = node;
    }
    return nodes;
}

/// Assimp leaves out a node transform within 0.01 of the identity, which breaks small models, and writes the others
/// as matrices, which an animated node may not have.
void rewrite_joints(Json& gltf, const Rig& rig, const GltfNodes& nodes) {
    const Pose pose = rig.resting_pose();
    for (int bone = 0; bone < rig.bone_count(); ++bone) {
        Json& node = gltf["nodes"][nodes.of_bones[bone]];
        const auto [t, r, s] = local_transform(rig.skeleton, bone, pose[bone]);
        node.erase("matrix");
        node.erase("scale");
        node["translation"] = {t.x() / nodes.bone_unit, t.y() / nodes.bone_unit, t.z() / nodes.bone_unit};
        node["rotation"] = {r.x(), r.y(), r.z(), r.w()};
        if (s != Vec3::Ones())
            node["scale"] = {s.x(), s.y(), s.z()};
        if (rig.skeleton[bone].shapes)
            node["extras"]["marrow_shapes"] = true;
        if (rig.skeleton[bone].role.is_known())
            node["extras"]["marrow_role"] = to_text(rig.skeleton[bone].role);
    }
    for (Json& node : gltf["nodes"]) {
        if (nodes.bone_unit != 1 && node.value("name", "") == armature_name)
            node["scale"] = std::vector(3, nodes.bone_unit);
    }
}

/// Bind matrices are floats. Far from the origin their rounding would show as gaps at the joints, so each joint is
/// moved to where its rounded matrix has it.
std::vector<Eigen::Matrix4f> snap_to_bind_matrices(Skeleton& skeleton, double bone_unit) {
    std::vector<Eigen::Matrix4f> matrices;
    for (Bone& bone : skeleton) {
        matrices.emplace_back(bone.frame().inverse(Eigen::Isometry).matrix().cast<float>());
        bone.joint = Transform(matrices.back().cast<double>()).inverse().translation();
        matrices.back().topRows<3>() /= static_cast<float>(bone_unit);
    }
    return matrices;
}

void rewrite_bind_matrices(Glb& glb, const Skeleton& skeleton, std::span<const Eigen::Matrix4f> matrices) {
    const Json& gltf = glb.document;
    for (const Json& skin : gltf.value("skins", Json::array())) {
        const Json& accessor = gltf.at("accessors").at(skin.at("inverseBindMatrices").get<std::size_t>());
        std::size_t at =
            gltf.at("bufferViews").at(accessor.at("bufferView").get<std::size_t>()).value("byteOffset", 0UL) +
            accessor.value("byteOffset", 0UL);
        for (const std::size_t node : skin.at("joints")) {
            const Eigen::Matrix4f& matrix = matrices[find_bone(skeleton, gltf.at("nodes").at(node).at("name"))];
            glb.buffer.replace(at, sizeof matrix, reinterpret_cast<const char*>(matrix.data()), sizeof matrix);
            at += sizeof matrix;
        }
        glb.document["accessors"][skin.at("inverseBindMatrices").get<std::size_t>()].erase("min");
        glb.document["accessors"][skin.at("inverseBindMatrices").get<std::size_t>()].erase("max");
    }
}

/// Assimp nests the meshes under its root node, where glTF wants a skinned mesh at the top of the scene.
void lift_meshes_to_scene(Json& gltf) {
    Json& scene = gltf.at("scenes").at(0).at("nodes");
    Json& root = gltf.at("nodes").at(scene.at(0).get<std::size_t>());
    Json kept = Json::array();
    for (const Json& child : root.at("children"))
        (gltf.at("nodes").at(child.get<std::size_t>()).contains("mesh") ? scene : kept).push_back(child);
    if (kept.empty())
        root.erase("children");
    else
        root["children"] = kept;
}

/// Assimp leaves gaps of uninitialised memory between its buffer views.
void repack_buffer(Glb& glb) {
    std::string packed;
    for (Json& view : glb.document.at("bufferViews")) {
        pad_to(packed, 4);
        const std::size_t from = view.value("byteOffset", 0UL);
        view["byteOffset"] = packed.size();
        packed.append(glb.buffer, from, view.at("byteLength"));
    }
    glb.buffer = std::move(packed);
}

void tidy(Json& gltf, const Rig& rig, const GltfNodes& nodes) {
    gltf["asset"] = {{"version", "2.0"}, {"generator", "Marrow " MARROW_VERSION}};
    for (Json& node : gltf.at("nodes"))
        node.erase("skeletons"); // Left over from glTF 1.
    gltf.erase("extensionsUsed");
    for (int part = 0; part < count_of(nodes.of_parts); ++part) {
        if (nodes.of_parts[part] < 0)
            continue;
        Json& node = gltf["nodes"][nodes.of_parts[part]];
        node.erase("skin");
        if (gltf.contains("skins") && std::ranges::count(rig.mesh.surface->still_parts, part) == 0)
            node["skin"] = 0;
    }
}

/// Plain glTF has no place for an avatar's terms and expressions, so they wait among its extras for the next VRM.
void add_credits(Json& gltf, const Metadata& metadata, const std::string& author, bool is_vrm) {
    if (const std::string line = is_vrm ? metadata.copyright : credit_line(metadata, author); !line.empty())
        gltf["asset"]["copyright"] = line;
    if (!is_vrm && !metadata.avatar.empty())
        gltf["asset"]["extras"][avatar_key] = parse_avatar(metadata);
}

} // namespace

void write_gltf(ExportJob& job) {
    const std::string subject = to_text(job.path);
    Rig rig = job.rig;
    rig.clips.clear(); // Assimp would copy its whole buffer, mesh and all, for each channel.
    const bool is_vrm = extension_of(job.path) == ".vrm";
    // Mixamo's clips move the hips in centimetres, also once they are converted to glTF.
    const double bone_unit = job.options.skeleton == EngineSkeleton::Mixamo && !is_vrm ? 0.01 : 1;
    const std::vector<Eigen::Matrix4f> bind_matrices = snap_to_bind_matrices(rig.skeleton, bone_unit);
    const NameMask mask(rig);
    const std::vector<Primitive> primitives = split_into_primitives(rig.mesh, true);
    const ExportScene::Options options{.influences = gltf_weights_per_set,
                                       .accepts = [](const Texture&) { return false; }};
    Glb glb = Glb::parse(ExportScene(rig, primitives, options).run_exporter("glb2", subject), subject);
    Json& gltf = glb.document;
    GltfNodes nodes = find_nodes(gltf, rig);
    nodes.bone_unit = bone_unit;
    rewrite_joints(gltf, rig, nodes);
    rewrite_bind_matrices(glb, rig.skeleton, bind_matrices);
    lift_meshes_to_scene(gltf);
    tidy(gltf, rig, nodes);
    for (const char* list : {"nodes", "meshes"}) {
        for (Json& entry : gltf.at(list))
            entry["name"] = mask.restore(entry.value("name", ""));
    }
    repack_buffer(glb);

    append_vertex_data(glb, job.rig, primitives, nodes);
    for (const Clip& clip : job.rig.clips)
        append_clip(glb, rig.skeleton, *rig.mesh.morphs, clip, nodes);
    append_materials(glb, with_packed_maps(job.rig.mesh.surface->materials, subject, job.warnings),
                     rig.mesh.surface->uv_set_count());
    add_credits(gltf, rig.mesh.surface->metadata, job.options.author, is_vrm);
    if (is_vrm)
        add_vrm_extensions(glb, nodes, job);
    gltf["buffers"] = {{{"byteLength", glb.buffer.size()}}};
    job.files.add(job.path, extension_of(job.path) == ".gltf" ? glb.to_gltf() : glb.to_glb());
}

} // namespace marrow
