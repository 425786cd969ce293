#include "core/io/assimp/assimp_export.h"

#include "core/io/assimp/assimp_materials.h"
#include "core/io/assimp/assimp_types.h"
#include "core/rig/shape_space.h"

#include <assimp/Exporter.hpp>

#include <assimp/version.h>

namespace marrow {
namespace {

std::vector<aiBone*> make_bones(const Rig& rig, const Primitive& primitive, const ExportScene::Options& options) {
    std::vector<std::vector<aiVertexWeight>> weights(rig.skeleton.size());
    if (!rig.skeleton.empty()) {
        const int count = options.rejoins_copies ? primitive.originals : count_of(primitive.vertices);
        for (int i = 0; i < count; ++i) {
            const auto all = rig.weights[primitive.vertices[i]];
            for (const auto& [bone, weight] : all.first(std::min(options.influences, count_of(all))))
                weights[bone].emplace_back(i, weight);
        }
    }
    std::vector<aiBone*> bones;
    for (int index = 0; index < rig.bone_count(); ++index) {
        aiBone& bone = *bones.emplace_back(new aiBone());
        bone.mName = rig.skeleton[index].name;
        bone.mOffsetMatrix = to_assimp(rig.skeleton[index].frame().inverse(Eigen::Isometry));
        assign(bone.mWeights, bone.mNumWeights, weights[index]);
    }
    return bones;
}

void add_faces(const Primitive& primitive, aiMesh& mesh) {
    const bool is_cloud = primitive.faces.face_count() == 0;
    mesh.mNumFaces = is_cloud ? mesh.mNumVertices : primitive.faces.face_count();
    mesh.mFaces = new aiFace[mesh.mNumFaces];
    for (int face = 0; face < static_cast<int>(mesh.mNumFaces); ++face) {
        const auto first = primitive.faces.corners.begin() + (is_cloud ? 0 : primitive.faces.face_starts[face]);
        const auto indices = is_cloud ? std::vector<unsigned>(1, face)
                                      : std::vector<unsigned>(first, first + primitive.faces.face_size(face));
        assign(mesh.mFaces[face].mIndices, mesh.mFaces[face].mNumIndices, indices);
        mesh.mPrimitiveTypes |= AI_PRIMITIVE_TYPE_FOR_N_INDICES(indices.size());
    }
}

aiMesh* make_assimp_mesh(const Rig& rig, const Primitive& primitive, std::span<const Vec3f> all_normals,
                         const ExportScene::Options& options) {
    const Surface& surface = *rig.mesh.surface;
    std::vector<aiVector3D> positions;
    std::vector<aiVector3D> normals;
    std::vector<std::vector<aiVector3D>> uvs(
        options.is_bare ? 0 : std::min(surface.uv_set_count(), AI_MAX_NUMBER_OF_TEXTURECOORDS));
    std::vector<aiColor4D> colours;
    for (int i = 0; i < count_of(primitive.vertices); ++i) {
        const int corner = primitive.corners[i];
        positions.push_back(to_assimp(rig.mesh.positions.col(primitive.vertices[i]).cast<float>().eval()));
        if (!all_normals.empty())
            normals.push_back(to_assimp(corner < 0 ? Vec3f::UnitY() : all_normals[corner]));
        for (int set = 0; set < count_of(uvs); ++set)
            uvs[set].emplace_back(surface.uv_set(set)[std::max(corner, 0)].x(),
                                  surface.uv_set(set)[std::max(corner, 0)].y(), 0);
        if (const Colour* c =
                surface.colours.empty() || options.is_bare ? nullptr : &surface.colours[primitive.vertices[i]])
            colours.emplace_back(c->x(), c->y(), c->z(), c->w());
    }
    auto* mesh = new aiMesh();
    mesh->mMaterialIndex = primitive.material;
    assign(mesh->mVertices, mesh->mNumVertices, positions);
    mesh->mNormals = owned_array(normals);
    for (int set = 0; set < count_of(uvs); ++set) {
        mesh->mTextureCoords[set] = owned_array(uvs[set]);
        mesh->mNumUVComponents[set] = 2;
    }
    mesh->mColors[0] = owned_array(colours);
    add_faces(primitive, *mesh);
    if (std::ranges::count(surface.still_parts, primitive.part) == 0)
        assign(mesh->mBones, mesh->mNumBones, make_bones(rig, primitive, options));
    return mesh;
}

aiNode* add_node(aiNode& parent, const std::string& name) {
    auto* node = new aiNode(name);
    parent.addChildren(1, &node);
    return node;
}

void add_skeleton(const Skeleton& skeleton, const Pose& pose, bool has_armature, aiNode& root) {
    aiNode* armature = skeleton.empty() || !has_armature ? &root : add_node(root, armature_name);
    std::vector<aiNode*> nodes;
    for (int bone = 0; bone < count_of(skeleton); ++bone) {
        const LocalTransform local = local_transform(skeleton, bone, pose[bone]);
        nodes.push_back(
            add_node(skeleton[bone].parent < 0 ? *armature : *nodes[skeleton[bone].parent], skeleton[bone].name));
        nodes.back()->mTransformation = to_assimp(
            Transform(Eigen::Translation3d(local.translation) * local.rotation * Eigen::Scaling(local.scale)));
    }
}

void add_meshes(const Rig& rig, std::span<const Primitive> primitives, const ExportScene::Options& options,
                aiScene& scene) {
    const std::vector<Vec3f> normals = options.is_bare ? std::vector<Vec3f>() : corner_normals(rig.mesh);
    std::vector<aiMesh*> meshes;
    std::vector<std::vector<unsigned>> of_part(rig.mesh.surface->parts.size());
    for (const Primitive& primitive : primitives) {
        of_part[primitive.part].push_back(count_of(meshes));
        meshes.push_back(make_assimp_mesh(rig, primitive, normals, options));
        const std::size_t number = of_part[primitive.part].size();
        meshes.back()->mName =
            rig.mesh.surface->parts[primitive.part] + (number == 1 ? "" : "." + std::to_string(number));
    }
    assign(scene.mMeshes, scene.mNumMeshes, meshes);
    for (const std::vector<unsigned>& indices : of_part) {
        const auto add_object = [&](const std::vector<unsigned>& own) {
            aiNode* node = add_node(*scene.mRootNode, meshes[own[0]]->mName.C_Str());
            assign(node->mMeshes, node->mNumMeshes, own);
        };
        if (options.rejoins_copies) {
            for (const unsigned index : indices)
                add_object({index});
        } else if (!indices.empty()) {
            add_object(indices);
        }
    }
}

void add_materials(const Surface& surface, const ExportScene::Options& options, aiScene& scene) {
    std::vector<const Texture*> embedded;
    const auto refer = [&](const Texture& texture) -> std::string {
        if (surface.uvs.empty() || options.is_bare || !options.accepts(texture))
            return "";
        if (options.texture_file)
            return options.texture_file(texture);
        const auto index =
            std::ranges::find_if(embedded, [&](const Texture* other) { return *other == texture; }) - embedded.begin();
        if (index == count_of(embedded))
            embedded.push_back(&texture);
        return "*" + std::to_string(index);
    };
    std::vector<aiMaterial*> materials;
    for (const Material& material : surface.materials)
        materials.push_back(export_material(material, refer));
    assign(scene.mMaterials, scene.mNumMaterials, materials);

    std::vector<aiTexture*> textures;
    for (const Texture* source : embedded) {
        aiTexture& texture = *textures.emplace_back(new aiTexture());
        texture.mFilename = "texture" + std::to_string(textures.size()) + "." + source->format;
        source->format.copy(texture.achFormatHint, HINTMAXTEXTURELEN - 1);
        texture.mWidth = count_of(source->bytes);
        texture.pcData = new aiTexel[1 + source->bytes.size() / sizeof(aiTexel)];
        source->bytes.copy(reinterpret_cast<char*>(texture.pcData), source->bytes.size());
    }
    assign(scene.mTextures, scene.mNumTextures, textures);
}

aiNodeAnim* make_channel(const Skeleton& skeleton, int bone, const Clip& clip) {
    std::vector<aiVectorKey> positions;
    std::vector<aiQuatKey> rotations;
    std::vector<aiVectorKey> scales;
    const std::vector<LocalTransform> locals = continuous_keys(skeleton, bone, clip);
    for (const Key& key : clip.keys) {
        const auto& [translation, rotation, scale] = locals[positions.size()];
        const Eigen::Quaternionf q = rotation.cast<float>();
        positions.emplace_back(key.time, to_assimp(translation.cast<float>().eval()));
        rotations.emplace_back(key.time, aiQuaternion(q.w(), q.x(), q.y(), q.z()));
        scales.emplace_back(key.time, to_assimp(scale.cast<float>().eval()));
    }
    auto* channel = new aiNodeAnim();
    channel->mNodeName = skeleton[bone].name;
    assign(channel->mPositionKeys, channel->mNumPositionKeys, positions);
    assign(channel->mRotationKeys, channel->mNumRotationKeys, rotations);
    assign(channel->mScalingKeys, channel->mNumScalingKeys, scales);
    return channel;
}

void add_animations(const Rig& rig, aiScene& scene) {
    std::vector<aiAnimation*> animations;
    for (const Clip& clip : rig.clips) {
        aiAnimation& animation = *animations.emplace_back(new aiAnimation());
        animation.mName = clip.name;
        animation.mTicksPerSecond = 1;
        animation.mDuration = clip.keys.back().time;
        std::vector<aiNodeAnim*> channels;
        for (const int bone : bones_keyed_by(clip, rig.skeleton))
            channels.push_back(make_channel(rig.skeleton, bone, clip));
        assign(animation.mChannels, animation.mNumChannels, channels);
    }
    assign(scene.mAnimations, scene.mNumAnimations, animations);
}

/// The glTF exporter forces a vertex join that takes 16 s at 100,000 vertices, merges vertices with different
/// weights and drops unused ones. Registering the same function again is the only way to switch that off.
void drop_forced_steps(Assimp::Exporter& exporter, const std::string& format) {
    if (aiGetVersionMajor() != 5) // The cast relies on that release's layout.
        return;
    for (std::size_t i = 0; i < exporter.GetExportFormatCount(); ++i) {
        if (const aiExportFormatDesc* description = exporter.GetExportFormatDescription(i); description->id == format) {
            // The description is the first member of its entry.
            auto entry = *reinterpret_cast<const Assimp::Exporter::ExportFormatEntry*>(description);
            entry.mEnforcePP = 0;
            exporter.UnregisterExporter(format.c_str());
            exporter.RegisterExporter(entry);
            return;
        }
    }
}

} // namespace

std::vector<LocalTransform> continuous_keys(const Skeleton& skeleton, int bone, const Clip& clip) {
    std::vector<LocalTransform> keys;
    Quat previous = local_transform(skeleton, bone).rotation;
    for (const Key& key : clip.keys) {
        Quat& rotation = keys.emplace_back(local_transform(skeleton, bone, key.pose[bone])).rotation;
        rotation.coeffs() *= previous.dot(rotation) < 0 ? -1 : 1;
        previous = rotation;
    }
    return keys;
}

ExportScene::ExportScene(const Rig& rig, std::span<const Primitive> primitives, const Options& options)
    : scene_(std::make_unique<aiScene>()) {
    scene_->mRootNode = new aiNode("Scene");
    scene_->mMetaData = new aiMetadata();
    add_skeleton(rig.skeleton, rig.resting_pose(), options.has_armature, *scene_->mRootNode);
    add_meshes(rig, primitives, options, *scene_);
    add_materials(*rig.mesh.surface, options, *scene_);
    add_animations(rig, *scene_);
}

ExportScene::~ExportScene() = default;

std::string ExportScene::run_exporter(const std::string& format, const std::string& subject) const {
    poll_cancellation();
    Assimp::Exporter exporter;
    drop_forced_steps(exporter, format);
    const aiExportDataBlob* blob = exporter.ExportToBlob(scene_.get(), format);
    if (blob == nullptr)
        throw OutputError(subject, "Assimp could not encode it", "Try another format.");
    return {static_cast<const char*>(blob->data), blob->size};
}

} // namespace marrow
