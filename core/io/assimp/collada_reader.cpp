#include "core/io/assimp/collada_reader.h"

#include "core/base/error.h"
#include "core/base/limits.h"
#include "core/base/progress.h"
#include "core/io/assimp/assimp_materials.h"
#include "core/io/assimp/assimp_types.h"
#include "core/io/assimp/scene_checks.h"
#include "core/io/assimp/scene_graph.h"
#include "core/io/text.h"

#include <assimp/DefaultIOSystem.h>
#include <assimp/Importer.hpp>
#include <assimp/MemoryIOWrapper.h>
#include <assimp/config.h>
#include <assimp/scene.h>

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

void read_faces(const aiMesh& source, MeshBuilder& mesh, const std::string& subject) {
    Surface& surface = mesh.surface;
    surface.more_uvs.resize(std::max(1U, source.GetNumUVChannels()) - 1);
    for (const aiFace& face : std::span(source.mFaces, source.mNumFaces)) {
        const std::vector<int> vertices(face.mIndices, face.mIndices + face.mNumIndices);
        if (vertices.size() < 3)
            continue;
        for (const int vertex : vertices) {
            if (static_cast<unsigned>(vertex) >= source.mNumVertices)
                throw InputError(subject, "the index " + std::to_string(vertex) + " is out of range",
                                 "Export the file again.");
            for (unsigned set = 0; set < source.GetNumUVChannels(); ++set)
                (set == 0 ? surface.uvs : surface.more_uvs[set - 1])
                    .emplace_back(source.mTextureCoords[set][vertex].x, source.mTextureCoords[set][vertex].y);
            if (source.HasNormals())
                mesh.normals.emplace_back(from_assimp(source.mNormals[vertex]).cast<float>());
        }
        surface.add_face(vertices);
        surface.face_materials.push_back(static_cast<int>(source.mMaterialIndex));
    }
}

ScenePiece read_piece(const aiMesh& source, int node, const SceneGraph& graph, std::vector<float>& morph_weights,
                      const std::string& subject) {
    ScenePiece piece{node};
    for (unsigned vertex = 0; vertex < source.mNumVertices; ++vertex) {
        piece.mesh.positions.push_back(from_assimp(source.mVertices[vertex]));
        if (const aiColor4D* c = source.HasVertexColors(0) ? &source.mColors[0][vertex] : nullptr)
            piece.mesh.surface.colours.emplace_back(c->r, c->g, c->b, c->a);
    }
    read_faces(source, piece.mesh, subject);
    for (const aiBone* bone : std::span(source.mBones, source.mNumBones)) {
        const int joint = graph.find(bone->mName.C_Str());
        if (joint < 0)
            continue;
        for (const auto& entry : std::span(bone->mWeights, bone->mNumWeights)) {
            if (entry.mVertexId < source.mNumVertices && entry.mWeight > 0 && entry.mWeight < 1e9F)
                piece.weights.push_back({static_cast<int>(entry.mVertexId), {count_of(piece.joints), entry.mWeight}});
        }
        piece.joints.push_back({joint, from_assimp(bone->mOffsetMatrix)});
    }
    for (const aiAnimMesh* target : std::span(source.mAnimMeshes, source.mNumAnimMeshes)) {
        MorphTarget morph{target->mName.length > 0 ? valid_utf8(target->mName.C_Str())
                                                   : "target " + std::to_string(piece.mesh.morphs.size() + 1)};
        if (target->HasPositions()) {
            for (unsigned vertex = 0; vertex < std::min(target->mNumVertices, source.mNumVertices); ++vertex) {
                if (target->mVertices[vertex] != source.mVertices[vertex]) {
                    morph.vertices.push_back(static_cast<int>(vertex));
                    morph.offsets.emplace_back(
                        from_assimp(target->mVertices[vertex] - source.mVertices[vertex]).cast<float>());
                }
            }
        }
        piece.mesh.morphs.push_back(std::move(morph));
        piece.morph_channels.push_back(count_of(morph_weights));
        morph_weights.push_back(0);
    }
    return piece;
}

} // namespace

Scene read_collada(std::string bytes, const Path& path, Warnings& warnings) {
    const std::string subject = to_text(path);
    const auto importer = std::make_shared<Assimp::Importer>();
    importer->SetIOHandler(new DecodedFile(subject, checked_scene_bytes(std::move(bytes), path)));
    importer->SetPropertyBool(AI_CONFIG_IMPORT_NO_SKELETON_MESHES, true);
    importer->SetPropertyBool(AI_CONFIG_IMPORT_COLLADA_USE_COLLADA_NAMES, true);
    importer->SetPropertyBool(AI_CONFIG_IMPORT_REMOVE_EMPTY_BONES, false);
    const aiScene* source = importer->ReadFile(subject, 0);
    if (source == nullptr || source->mRootNode == nullptr)
        throw InputError(subject, "is damaged or cut short (" + valid_utf8(importer->GetErrorString()) + ")",
                         "Export the file again.");
    poll_cancellation();

    const auto graph = std::make_shared<const SceneGraph>(*source);
    Scene scene;
    scene.resting.nodes = graph->resting();
    std::uint64_t vertices = 0;
    for (int node = 0; node < graph->size(); ++node) {
        scene.nodes.push_back({.name = graph->node(node).mName.C_Str(),
                               .parent = graph->parent(node),
                               .moves = graph->is_animated(node)});
        for (const unsigned index : std::span(graph->node(node).mMeshes, graph->node(node).mNumMeshes)) {
            if (index >= source->mNumMeshes || !source->mMeshes[index]->HasPositions())
                continue;
            require_at_most(vertices += source->mMeshes[index]->mNumVertices, max_vertices, "vertices", subject);
            scene.pieces.push_back(
                read_piece(*source->mMeshes[index], node, *graph, scene.resting.morph_weights, subject));
        }
    }
    for (const aiMaterial* material : std::span(source->mMaterials, source->mNumMaterials))
        scene.materials.push_back(import_material(*material, *source, path, warnings));
    std::vector<std::string> left_out;
    for (const aiAnimation* animation : std::span(source->mAnimations, source->mNumAnimations)) {
        const double rate = animation->mTicksPerSecond > 0 ? animation->mTicksPerSecond : 25;
        SceneClip& clip = scene.clips.emplace_back(
            SceneClip{.name = animation->mName.C_Str(), .times = SceneGraph::key_times(*animation)});
        for (double& time : clip.times)
            time /= rate;
        clip.at = [importer, graph, animation, rate](double time) {
            return SceneState{graph->at(*animation, time * rate), {}};
        };
        if (animation->mNumMorphMeshChannels > 0)
            left_out.emplace_back("keys for morph targets");
    }
    if (source->HasCameras() || source->HasLights())
        left_out.emplace_back("cameras and lights");
    warn_of_left_out(left_out, subject, warnings);
    return scene;
}

} // namespace marrow
