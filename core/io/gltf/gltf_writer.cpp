#include "core/io/assimp/assimp_export.h"
#include "core/io/gltf/gltf_writing.h"
#include "core/io/mesh/separate_maps.h"
#include "core/io/vrm/vrm_writer.h"
#include "core/io/writers.h"
#include "core/rig/shape_space.h"

namespace marrow {
namespace {

using Json = nlohmann::json;

/// Bind matrices are floats. Far from the origin their rounding would show as gaps at the joints, so each joint is
/// moved to where its rounded matrix has it.
std::vector<float> snap_to_bind_matrices(Skeleton& skeleton, double bone_unit) {
    std::vector<float> matrices;
    for (const Bone& bone : skeleton) {
        const Eigen::Matrix4f matrix =
            (Eigen::Scaling(1 / bone_unit) * bone.frame().inverse(Eigen::Isometry)).matrix().cast<float>();
        matrices.insert(matrices.end(), matrix.data(), matrix.data() + matrix.size());
    }
    // Each joint is where a reader will find it: in the floats as they are stored.
    for (std::size_t bone = 0; bone < skeleton.size(); ++bone)
        skeleton[bone].joint =
            Transform(Eigen::Matrix4f::Map(&matrices[16 * bone]).cast<double>()).inverse().translation();
    return matrices;
}

Json joint_node(const Skeleton& skeleton, int bone, const BonePose& pose, double bone_unit) {
    const auto [t, r, s] = local_transform(skeleton, bone, pose);
    Json node{{"name", skeleton[bone].name},
              {"translation", {t.x() / bone_unit, t.y() / bone_unit, t.z() / bone_unit}},
              {"rotation", {r.x(), r.y(), r.z(), r.w()}}};
    if (s != Vec3::Ones())
        node["scale"] = {s.x(), s.y(), s.z()};
    if (skeleton[bone].shapes)
        node["extras"]["marrow_shapes"] = true;
    if (skeleton[bone].role.is_known())
        node["extras"]["marrow_role"] = to_text(skeleton[bone].role);
    return node;
}

/// Under an armature's node, which hangs from the first node. Sets `nodes.of_bones`.
void append_joints(Json& list, const Skeleton& skeleton, const Pose& pose, GltfNodes& nodes) {
    if (skeleton.empty())
        return;
    const int armature = static_cast<int>(append_entry(list, {{"name", armature_name}}));
    list[0]["children"].push_back(armature);
    if (nodes.bone_unit != 1)
        list[armature]["scale"] = std::vector(3, nodes.bone_unit);
    for (int bone = 0; bone < count_of(skeleton); ++bone) {
        const int parent = skeleton[bone].parent;
        nodes.of_bones.push_back(
            static_cast<int>(append_entry(list, joint_node(skeleton, bone, pose[bone], nodes.bone_unit))));
        list[parent < 0 ? armature : nodes.of_bones[parent]]["children"].push_back(nodes.of_bones.back());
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
    const Rig& rig = job.rig;
    const Surface& surface = *rig.mesh.surface;
    const bool is_vrm = extension_of(job.path) == ".vrm";
    Glb glb;
    Json& gltf = glb.document;
    gltf["asset"] = {{"version", "2.0"}, {"generator", "Marrow " MARROW_VERSION}};
    gltf["scene"] = 0;
    gltf["scenes"][0]["nodes"].push_back(append_entry(gltf["nodes"], {{"name", "Scene"}}));

    // Mixamo's clips move the hips in centimetres, also once they are converted to glTF.
    GltfNodes nodes{{}, {}, job.options.skeleton == EngineSkeleton::Mixamo && !is_vrm ? 0.01 : 1};
    Skeleton skeleton = rig.skeleton;
    const std::vector<float> bind_matrices = snap_to_bind_matrices(skeleton, nodes.bone_unit);
    append_joints(gltf["nodes"], skeleton, rig.resting_pose(), nodes);
    append_meshes(glb, rig, nodes);
    if (std::ranges::any_of(gltf["nodes"], [](const Json& node) { return node.contains("skin"); })) {
        const std::size_t matrices = append_accessor(glb, bind_matrices, 16);
        gltf["skins"].push_back({{"name", "skin"}, {"joints", nodes.of_bones}, {"inverseBindMatrices", matrices}});
    }
    for (const Clip& clip : rig.clips)
        append_clip(glb, skeleton, *rig.mesh.morphs, clip, nodes);
    append_materials(glb, with_packed_maps(surface.materials, to_text(job.path), job.warnings), surface.uv_set_count());
    add_credits(gltf, surface.metadata, job.options.author, is_vrm);
    if (is_vrm)
        add_vrm_extensions(glb, nodes, job);
    gltf["buffers"] = {{{"byteLength", glb.buffer.size()}}};
    job.files.add(job.path, extension_of(job.path) == ".gltf" ? glb.to_gltf() : glb.to_glb());
}

} // namespace marrow
