#include "core/io/assimp/assimp_export.h"
#include "core/io/bytes.h"
#include "core/io/gltf/glb.h"
#include "core/io/writers.h"
#include "core/rig/shape_space.h"

#include <map>
#include <utility>

namespace marrow {
namespace {

using Json = nlohmann::json;

constexpr int weights_per_set = 4;

/// Assimp leaves out a node transform within 0.01 of the identity, which breaks small models, and writes the others
/// as matrices, which an animated node may not have.
void rewrite_joint_transforms(Json& gltf, const Skeleton& skeleton) {
    for (Json& node : gltf.at("nodes")) {
        if (const int bone = find_bone(skeleton, node.value("name", "")); bone >= 0 && !node.contains("mesh")) {
            const auto [t, r, scale] = local_transform(skeleton, bone);
            node.erase("matrix");
            node.erase("scale");
            node["translation"] = {t.x(), t.y(), t.z()};
            node["rotation"] = {r.x(), r.y(), r.z(), r.w()};
        }
    }
}

/// Bind matrices are floats. Far from the origin their rounding would show as gaps at the joints, so each joint is
/// moved to where its rounded matrix has it.
std::vector<Eigen::Matrix4f> snap_to_bind_matrices(Skeleton& skeleton) {
    std::vector<Eigen::Matrix4f> matrices;
    for (Bone& bone : skeleton) {
        matrices.emplace_back(bone.frame().inverse(Eigen::Isometry).matrix().cast<float>());
        bone.joint = Transform(matrices.back().cast<double>()).inverse().translation();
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

constexpr int unsigned_short = 5123;
constexpr int single_float = 5126;

/// @param width how many values make one element.
template <class Value>
std::size_t append_accessor(Glb& glb, const std::vector<Value>& values, std::size_t width) {
    pad_to(glb.buffer, 4);
    Json& views = glb.document["bufferViews"];
    views.push_back({{"buffer", 0}, {"byteOffset", glb.buffer.size()}, {"byteLength", values.size() * sizeof(Value)}});
    append_array(glb.buffer, std::span(values));
    Json& accessors = glb.document["accessors"];
    accessors.push_back({{"bufferView", views.size() - 1},
                         {"componentType", std::is_floating_point_v<Value> ? single_float : unsigned_short},
                         {"count", values.size() / width},
                         {"type", width == 1 ? "SCALAR" : "VEC" + std::to_string(width)}});
    return accessors.size() - 1;
}

template <class Value>
std::size_t append_attribute(Glb& glb, const std::vector<Value>& values) {
    constexpr int vertex_data = 34962;
    const std::size_t accessor = append_accessor(glb, values, weights_per_set);
    glb.document["bufferViews"].back()["target"] = vertex_data;
    return accessor;
}

/// Assimp copies its whole buffer, mesh and all, for each channel that it adds. So the clips are added here.
void append_clip(Glb& glb, const Skeleton& skeleton, const Clip& clip) {
    std::vector<float> times;
    for (const Key& key : clip.keys)
        times.push_back(static_cast<float>(key.time));
    const std::size_t input = append_accessor(glb, times, 1);
    glb.document["accessors"][input].update(
        {{"min", Json::array({times.front()})}, {"max", Json::array({times.back()})}});

    Json animation{{"name", clip.name}};
    for (const int bone : bones_keyed_by(clip, skeleton)) {
        const Json& nodes = glb.document.at("nodes");
        const auto is_bone = [&](const Json& node) {
            return node.value("name", "") == skeleton[bone].name && !node.contains("mesh");
        };
        const auto node = std::find_if(nodes.begin(), nodes.end(), is_bone) - nodes.begin();
        const std::vector<LocalTransform> keys = continuous_keys(skeleton, bone, clip);
        const auto add_channel = [&](const char* path, const auto& part) {
            std::vector<float> values;
            for (const LocalTransform& key : keys) {
                for (const double value : part(key))
                    values.push_back(static_cast<float>(value));
            }
            animation["channels"].push_back(
                {{"sampler", animation["samplers"].size()}, {"target", {{"node", node}, {"path", path}}}});
            animation["samplers"].push_back(
                {{"input", input}, {"output", append_accessor(glb, values, values.size() / keys.size())}});
        };
        add_channel("translation", [](const LocalTransform& key) { return key.translation; });
        add_channel("rotation", [](const LocalTransform& key) { return Eigen::Vector4d(key.rotation.coeffs()); });
        add_channel("scale", [](const LocalTransform& key) { return key.scale; });
    }
    if (animation.contains("channels"))
        glb.document["animations"].push_back(std::move(animation));
}

/// Assimp writes only the first four weights of a vertex.
void append_further_weights(Glb& glb, Json& attributes, const Primitive& primitive, const SkinWeights& weights) {
    for (int set = 1; set * weights_per_set < weights.limit(); ++set) {
        std::vector<std::uint16_t> bones;
        std::vector<float> shares;
        for (const int vertex : primitive.vertices) {
            for (int k = set * weights_per_set; k < (set + 1) * weights_per_set; ++k) {
                const Influence influence = k < count_of(weights[vertex]) ? weights[vertex][k] : Influence{};
                bones.push_back(static_cast<std::uint16_t>(influence.bone));
                shares.push_back(influence.weight);
            }
        }
        if (std::ranges::max(shares) > 0) {
            attributes["JOINTS_" + std::to_string(set)] = append_attribute(glb, bones);
            attributes["WEIGHTS_" + std::to_string(set)] = append_attribute(glb, shares);
        }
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

/// Assimp keeps all names and its own generated ids in one set, and fails or renames when two meet, as the bones
/// "Arm" and "Arm_2" do. So it is given stand-ins that nothing can meet.
class NameMask {
public:
    explicit NameMask(Rig& rig) {
        auto surface = std::make_shared<Surface>(*rig.mesh.surface);
        for (Bone& bone : rig.skeleton)
            hide(bone.name);
        for (Material& material : surface->materials)
            hide(material.name);
        for (std::string& part : surface->parts)
            hide(part);
        rig.mesh.surface = std::move(surface);
    }

    void restore(Json& gltf) const {
        for (const char* list : {"nodes", "meshes", "materials"}) {
            for (std::size_t i = 0; gltf.contains(list) && i < gltf[list].size(); ++i) {
                if (const auto name = names_.find(gltf[list][i].value("name", "")); name != names_.end())
                    gltf[list][i]["name"] = name->second;
            }
        }
    }

private:
    void hide(std::string& name) {
        const std::string stand_in = "<" + std::to_string(names_.size()) + ">";
        names_[stand_in] = std::exchange(name, stand_in);
    }

    std::map<std::string, std::string> names_;
};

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
    glb.document["buffers"] = {{{"byteLength", glb.buffer.size()}}};
}

void tidy(Json& gltf) {
    gltf["asset"] = {{"version", "2.0"}, {"generator", "Marrow " MARROW_VERSION}};
    for (Json& node : gltf.at("nodes"))
        node.erase("skeletons"); // Left over from glTF 1.
    gltf.erase("extensionsUsed");
    for (Json& material : gltf.at("materials"))
        material.erase("extensions");
}

} // namespace

void write_gltf(ExportJob& job) {
    const auto accepts = [&](const Texture& texture) {
        const bool fits = texture.format == "png" || texture.format == "jpg";
        if (!fits)
            job.warnings.push_back(to_text(job.path) + ": glTF holds only PNG and JPEG, so a " + texture.format +
                                   " texture is left out. Convert it, or export FBX.");
        return fits;
    };
    Rig rig = job.rig;
    rig.clips.clear();
    const std::vector<Eigen::Matrix4f> bind_matrices = snap_to_bind_matrices(rig.skeleton);
    const NameMask mask(rig);
    const std::vector<Primitive> primitives = split_into_primitives(job.rig.mesh, true);
    const ExportScene scene(rig, primitives, {.influences = weights_per_set, .accepts = accepts});
    Glb glb = Glb::parse(scene.run_exporter("glb2", to_text(job.path)), to_text(job.path));
    rewrite_joint_transforms(glb.document, rig.skeleton);
    rewrite_bind_matrices(glb, rig.skeleton, bind_matrices);
    for (const Clip& clip : job.rig.clips) {
        if (!clip.keys.empty())
            append_clip(glb, rig.skeleton, clip);
    }
    lift_meshes_to_scene(glb.document);
    tidy(glb.document);
    mask.restore(glb.document);

    // Assimp makes one glTF mesh of each part's primitives, in order.
    std::vector<std::size_t> seen(job.rig.mesh.surface->parts.size());
    for (const Primitive& primitive : job.rig.skeleton.empty() ? std::vector<Primitive>() : primitives) {
        const Json& nodes = glb.document.at("nodes");
        const auto node = std::ranges::find_if(
            nodes, [&](const Json& n) { return n.value("name", "") == job.rig.mesh.surface->parts[primitive.part]; });
        Json& attributes = glb.document.at("meshes")
                               .at(node->at("mesh").get<std::size_t>())
                               .at("primitives")
                               .at(seen[primitive.part]++)
                               .at("attributes");
        append_further_weights(glb, attributes, primitive, job.rig.weights);
    }
    repack_buffer(glb);
    job.files.add(job.path, extension_of(job.path) == ".glb" ? glb.to_glb() : glb.to_gltf());
}

} // namespace marrow
