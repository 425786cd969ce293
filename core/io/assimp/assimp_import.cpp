#include "core/io/assimp/assimp_import.h"

#include "core/base/limits.h"
#include "core/io/assimp/assimp_materials.h"
#include "core/io/assimp/assimp_types.h"
#include "core/io/assimp/scene_checks.h"
#include "core/io/assimp/scene_skeleton.h"
#include "core/io/bytes.h"
#include "core/io/mesh/mesh_builder.h"
#include "core/io/text.h"

#include <assimp/DefaultIOSystem.h>
#include <assimp/Importer.hpp>
#include <assimp/MemoryIOWrapper.h>
#include <assimp/config.h>

namespace marrow {
namespace {

/// Serves the main file from memory, where it has been decoded and checked, and those beside it from the disk.
class DecodedFile : public Assimp::DefaultIOSystem {
public:
    DecodedFile(std::string name, std::string bytes) : name_(std::move(name)), bytes_(std::move(bytes)) {}

    Assimp::IOStream* Open(const char* file, const char* mode) override {
        if (file != name_)
            return DefaultIOSystem::Open(file, mode);
        return new Assimp::MemoryIOStream(reinterpret_cast<const std::uint8_t*>(bytes_.data()), bytes_.size());
    }

private:
    std::string name_;
    std::string bytes_;
};

std::vector<MeshInstance> mesh_instances(const aiScene& scene, const SceneGraph& graph, const std::string& subject) {
    std::vector<MeshInstance> instances;
    std::uint64_t vertices = 0;
    for (int node = 0; node < graph.size(); ++node) {
        for (const unsigned index : std::span(graph.node(node).mMeshes, graph.node(node).mNumMeshes)) {
            if (index < scene.mNumMeshes && scene.mMeshes[index]->HasPositions()) {
                instances.push_back({scene.mMeshes[index], node});
                vertices += scene.mMeshes[index]->mNumVertices;
            }
        }
    }
    require_at_most(vertices, max_vertices, "vertices", subject);
    return instances;
}

void add_vertices(const MeshInstance& instance, MeshBuilder& mesh) {
    const aiMesh& source = *instance.mesh;
    if (source.HasVertexColors(0)) {
        mesh.surface.colours.resize(mesh.positions.size(), Colour::Ones());
        for (const aiColor4D& c : std::span(source.mColors[0], source.mNumVertices))
            mesh.surface.colours.emplace_back(Colour(c.r, c.g, c.b, c.a).cwiseMax(0).cwiseMin(1));
    }
    for (const aiVector3D& position : std::span(source.mVertices, source.mNumVertices))
        mesh.positions.emplace_back(instance.to_bind * from_assimp(position));
}

void add_faces(const MeshInstance& instance, int part, MeshBuilder& mesh, const std::string& subject) {
    const aiMesh& source = *instance.mesh;
    const Mat3 normal_map = instance.to_bind.linear().inverse().transpose();
    const bool mirrored = instance.to_bind.linear().determinant() < 0;
    Surface& surface = mesh.surface;
    for (const aiFace& face : std::span(source.mFaces, source.mNumFaces)) {
        std::vector<int> vertices(face.mIndices, face.mIndices + (face.mNumIndices < 3 ? 0 : face.mNumIndices));
        if (vertices.empty())
            continue;
        if (mirrored)
            std::ranges::reverse(vertices);
        surface.uvs.resize(source.HasTextureCoords(0) ? surface.corners.size() : surface.uvs.size(), {0, 0});
        mesh.normals.resize(source.HasNormals() ? surface.corners.size() : mesh.normals.size(), Vec3f::Zero());
        for (int& vertex : vertices) {
            if (static_cast<unsigned>(vertex) >= source.mNumVertices)
                throw InputError(subject, "the index " + std::to_string(vertex) + " is out of range",
                                 "Export the file again.");
            if (source.HasTextureCoords(0))
                surface.uvs.emplace_back(source.mTextureCoords[0][vertex].x, source.mTextureCoords[0][vertex].y);
            if (source.HasNormals())
                mesh.normals.emplace_back(
                    (normal_map * from_assimp(source.mNormals[vertex])).normalized().cast<float>());
            vertex += count_of(mesh.positions);
        }
        surface.add_face(vertices);
        surface.face_parts.push_back(part);
        surface.face_materials.push_back(static_cast<int>(source.mMaterialIndex));
    }
}

Mesh import_mesh(const aiScene& scene, const SceneGraph& graph, std::span<const MeshInstance> instances,
                 const Path& path, Warnings& warnings) {
    MeshBuilder mesh;
    for (int i = 0; i < count_of(instances); ++i) {
        if (i == 0 || instances[i].node != instances[i - 1].node)
            mesh.surface.parts.push_back(valid_utf8(graph.node(instances[i].node).mName.C_Str()));
        add_faces(instances[i], count_of(mesh.surface.parts) - 1, mesh, to_text(path));
        add_vertices(instances[i], mesh);
    }
    std::map<int, int> used;
    for (int& index : mesh.surface.face_materials) {
        const auto [entry, added] = used.try_emplace(index, count_of(used));
        if (added)
            mesh.surface.materials.push_back(static_cast<unsigned>(index) < scene.mNumMaterials
                                                 ? import_material(*scene.mMaterials[index], scene, path, warnings)
                                                 : Material());
        index = entry->second;
    }
    return mesh.finish(to_text(path));
}

SkinWeights import_weights(std::span<const MeshInstance> instances, const SceneSkeleton& skeleton) {
    std::vector<std::vector<Influence>> lists;
    int most = 1;
    for (const MeshInstance& instance : instances) {
        const std::size_t first = lists.size();
        lists.resize(first + instance.mesh->mNumVertices);
        for (const aiBone* bone : std::span(instance.mesh->mBones, instance.mesh->mNumBones)) {
            const int index = skeleton.bone_named(bone->mName.C_Str());
            for (const auto& entry : std::span(bone->mWeights, bone->mNumWeights)) {
                if (index < 0 || entry.mVertexId >= instance.mesh->mNumVertices ||
                    !(entry.mWeight > 0 && entry.mWeight < 1e9F))
                    continue;
                auto& list = lists[first + entry.mVertexId];
                if (const auto same = std::ranges::find(list, index, &Influence::bone); same != list.end())
                    same->weight += entry.mWeight;
                else
                    list.push_back({index, entry.mWeight});
                most = std::max(most, count_of(list));
            }
        }
        for (auto& list : std::span(lists).subspan(first)) {
            if (list.empty())
                list.push_back({instance.carrier, 1});
        }
    }
    SkinWeights weights(count_of(lists), std::clamp(most, 4, max_influences));
    for (int vertex = 0; vertex < count_of(lists); ++vertex)
        weights.set(vertex, lists[vertex]);
    return weights;
}

/// Targets of different meshes that have one name are one pose.
std::vector<Example> import_morphs(std::span<const MeshInstance> instances, const Points& base,
                                   const std::string& subject) {
    std::vector<std::pair<std::string, Points>> poses;
    int first = 0;
    for (const MeshInstance& instance : instances) {
        for (unsigned index = 0; index < instance.mesh->mNumAnimMeshes; ++index) {
            const aiAnimMesh& target = *instance.mesh->mAnimMeshes[index];
            const std::string name =
                target.mName.length > 0 ? valid_utf8(target.mName.C_Str()) : "target " + std::to_string(index + 1);
            auto pose = std::ranges::find(poses, name, &std::pair<std::string, Points>::first);
            if (pose == poses.end()) {
                require_memory(3.0 * sizeof(double) * count_of(base), subject);
                pose = poses.emplace(poses.end(), name, base);
            }
            for (unsigned v = 0;
                 target.HasPositions() && v < std::min(target.mNumVertices, instance.mesh->mNumVertices); ++v)
                pose->second.col(first + v) = instance.to_bind * from_assimp(target.mVertices[v]);
        }
        first += static_cast<int>(instance.mesh->mNumVertices);
    }
    std::vector<Example> morphs;
    for (auto& [name, positions] : poses) {
        if (!positions.allFinite())
            throw InputError(subject, "the morph target " + quote(name) + " has coordinates that are not numbers",
                             "Export the file again.");
        morphs.push_back({name, std::make_shared<const Points>(std::move(positions))});
    }
    return morphs;
}

} // namespace

Asset import_scene(std::string bytes, const Path& path, Warnings& warnings) {
    const std::string subject = to_text(path);
    Assimp::Importer importer;
    importer.SetIOHandler(new DecodedFile(subject, checked_scene_bytes(std::move(bytes), path)));
    importer.SetPropertyBool(AI_CONFIG_IMPORT_NO_SKELETON_MESHES, true);
    importer.SetPropertyBool(AI_CONFIG_IMPORT_COLLADA_USE_COLLADA_NAMES, true);
    importer.SetPropertyBool(AI_CONFIG_IMPORT_REMOVE_EMPTY_BONES, false);
    importer.SetPropertyBool(AI_CONFIG_IMPORT_FBX_PRESERVE_PIVOTS, false);
    const aiScene* scene = importer.ReadFile(subject, 0);
    if (scene == nullptr || scene->mRootNode == nullptr)
        throw InputError(subject, "is damaged, cut short or compressed (" + valid_utf8(importer.GetErrorString()) + ")",
                         "Export the file again, without compression.");
    poll_cancellation();

    const SceneGraph graph(*scene);
    std::vector<MeshInstance> instances = mesh_instances(*scene, graph, subject);
    const SceneSkeleton skeleton(graph, instances, subject);
    Asset asset{.mesh = import_mesh(*scene, graph, instances, path, warnings),
                .keeps_vertex_order = false,
                .is_unwelded = extension_of(path) == ".fbx" || extension_of(path) == ".dae"};
    asset.morphs = import_morphs(instances, asset.mesh.positions, subject);
    if (!skeleton.empty()) {
        auto [bones, clips] = skeleton.with_clips(*scene, subject);
        asset.rig = Rig{asset.mesh, std::move(bones), import_weights(instances, skeleton), std::move(clips)};
        validate(*asset.rig, subject);
    }
    return asset;
}

} // namespace marrow
