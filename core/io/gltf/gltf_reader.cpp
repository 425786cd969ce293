#include "core/io/gltf/gltf_reader.h"

#include "core/base/error.h"
#include "core/base/limits.h"
#include "core/base/progress.h"
#include "core/io/gltf/gltf_clips.h"
#include "core/io/gltf/gltf_materials.h"
#include "core/io/text.h"
#include "core/io/vrm/first_version.h"
#include "core/io/vrm/vrm_reader.h"

#include <set>

namespace marrow {
namespace {

using Json = nlohmann::json;

/// Whether Marrow interprets the extension, or passes it through with a material.
bool is_carried(const std::string& extension) {
    static const std::set<std::string> known{"KHR_draco_mesh_compression",
                                             "EXT_meshopt_compression",
                                             "KHR_meshopt_compression",
                                             "KHR_mesh_quantization",
                                             "KHR_texture_transform",
                                             "KHR_texture_basisu",
                                             "EXT_texture_webp",
                                             "VRM",
                                             "VRMC_vrm",
                                             "VRMC_vrm_animation",
                                             "VRMC_springBone",
                                             "VRMC_node_constraint"};
    return known.contains(extension) ||
           (extension.find("_materials_") != std::string::npos && !extension.ends_with("variants"));
}

class SceneReader {
public:
    SceneReader(const GltfFile& file, Warnings& warnings, std::vector<std::string> left_out)
        : file_(file), model_(file.model()), warnings_(warnings), left_out_(std::move(left_out)) {}

    Scene read() {
        note_extensions();
        read_nodes();
        scene_.materials = read_gltf_materials(file_, warnings_);
        scene_.materials.push_back({.colour = Colour::Ones(), .metallic = 1, .roughness = 1}); // glTF's default.
        for (const int node : file_.node_order()) {
            numbering_.first_channels.push_back(count_of(scene_.resting.morph_weights));
            read_object(node);
        }
        numbering_.first_channels.push_back(count_of(scene_.resting.morph_weights));
        read_gltf_motion(file_, numbering_, scene_);
        read_vrm(file_, numbering_, scene_, warnings_);
        scene_.metadata.copyright = valid_utf8(model_.asset.copyright);
        scene_.kinds_are_in_names = model_.asset.generator.starts_with("Marrow 0.1.");
        warn_of_left_out(left_out_, to_text(file_.path()), warnings_);
        return std::move(scene_);
    }

private:
    void note_extensions() {
        for (const std::string& extension : model_.extensionsUsed) {
            if (is_carried(extension))
                continue;
            if (std::ranges::count(model_.extensionsRequired, extension) > 0 && extension != "KHR_lights_punctual")
                throw InputError(to_text(file_.path()),
                                 "needs the glTF extension " + quote(extension) + ", which Marrow does not read",
                                 "Export it again without that extension.");
            left_out_.push_back(extension == "KHR_lights_punctual" ? "lights" : "extension " + quote(extension));
        }
    }

    /// All of them, since a skin may use joints outside the scene that the file shows.
    void read_nodes() {
        const std::vector<int>& parents = file_.parents();
        std::vector<bool> is_joint(parents.size());
        shown_.assign(parents.size(), model_.scenes.empty());
        if (!model_.scenes.empty()) {
            for (const int root : file_.at(model_.scenes, std::max(0, model_.defaultScene)).nodes)
                shown_[file_.at(all_nodes_, root)] = true;
        }
        for (const tinygltf::Skin& skin : model_.skins) {
            require_at_most(skin.joints.size(), max_bones, "bones", to_text(file_.path()));
            for (const int joint : skin.joints)
                is_joint[file_.at(all_nodes_, joint)] = true;
        }
        numbering_.nodes.assign(parents.size(), -1);
        for (const int index : file_.node_order()) {
            const tinygltf::Node& node = model_.nodes[index];
            const Json extras = file_.json().at("nodes").at(index).value("extras", Json());
            const bool has_extras = extras.is_object();
            shown_[index] = shown_[index] || (parents[index] >= 0 && shown_[parents[index]]);
            numbering_.nodes[index] = count_of(scene_.nodes);
            scene_.nodes.push_back(
                {.name = node.name.empty() && node.mesh >= 0 ? file_.at(model_.meshes, node.mesh).name : node.name,
                 .parent = parents[index] < 0 ? -1 : numbering_.nodes[parents[index]],
                 .is_joint = is_joint[index],
                 .shapes = has_extras && extras.contains("marrow_shapes"),
                 .role = parse_role(has_extras ? extras.value("marrow_role", "") : "").value_or(Role())});
            if (node.camera >= 0)
                left_out_.emplace_back("cameras");
            if (node.mesh >= 0 && !shown_[index])
                left_out_.emplace_back("other scenes");
            if (has_extras && extras.size() > extras.count("marrow_shapes") + extras.count("marrow_role"))
                left_out_.emplace_back("custom properties");
        }
    }

    void read_object(int index) {
        const tinygltf::Node& node = model_.nodes[index];
        if (node.mesh < 0 || !shown_[index])
            return;
        const tinygltf::Mesh& mesh = file_.at(model_.meshes, node.mesh);
        const Json& source = file_.json().at("meshes").at(node.mesh);
        Json names = list_in(object_in(source, "extras"), "targetNames");
        if (names.empty() && !mesh.primitives.empty()) // Where UniVRM had them for VRM 0.x.
            names = list_in(object_in(source["primitives"][0], "extras"), "targetNames");
        const std::vector<double>& weights = node.weights.empty() ? mesh.weights : node.weights;
        const int first_channel = count_of(scene_.resting.morph_weights);
        for (const tinygltf::Primitive& primitive : mesh.primitives) {
            if (!primitive.attributes.contains("POSITION"))
                continue;
            poll_cancellation();
            ScenePiece& piece = scene_.pieces.emplace_back(ScenePiece{numbering_.nodes[index]});
            read_geometry(primitive, piece.mesh);
            if (node.skin >= 0 && primitive.attributes.contains("JOINTS_0"))
                read_skin(primitive, file_.at(model_.skins, node.skin), piece);
            require_at_most(primitive.targets.size(), max_morph_targets, "morph targets", to_text(file_.path()));
            for (int target = 0; target < count_of(primitive.targets); ++target) {
                piece.mesh.morphs.push_back(read_morph(primitive.targets[target], count_of(piece.mesh.positions)));
                piece.mesh.morphs.back().name = target < count_of(names) && names[target].is_string()
                                                    ? names[target].get<std::string>()
                                                    : "target " + std::to_string(target + 1);
                piece.morph_channels.push_back(first_channel + target);
                if (first_channel + target == count_of(scene_.resting.morph_weights))
                    scene_.resting.morph_weights.push_back(
                        target < count_of(weights) ? static_cast<float>(weights[target]) : 0);
            }
        }
    }

    /// Empty if the attribute is not there.
    Eigen::MatrixXf attribute(const std::map<std::string, int>& attributes, const std::string& name, int rows,
                              int vertices) const {
        const auto found = attributes.find(name);
        Eigen::MatrixXf values = found == attributes.end() ? Eigen::MatrixXf() : file_.values(found->second, rows);
        if (found != attributes.end() && values.cols() < vertices)
            file_.refuse("its " + name + " has fewer values than it has vertices");
        return values;
    }

    void read_faces(const tinygltf::Primitive& primitive, int vertices, Surface& surface) {
        std::vector<int> indices;
        if (primitive.indices < 0) {
            indices = all_indices(vertices);
        } else {
            for (const std::uint32_t index : file_.indices(primitive.indices)) {
                if (std::cmp_greater_equal(index, vertices))
                    file_.refuse("the index " + std::to_string(index) + " is out of range");
                indices.push_back(static_cast<int>(index));
            }
        }
        require_at_most(corners_ += indices.size(), max_corners, "face corners", to_text(file_.path()));
        const int mode = primitive.mode;
        if (mode > TINYGLTF_MODE_POINTS && mode < TINYGLTF_MODE_TRIANGLES)
            left_out_.emplace_back("loose edges");
        if (mode >= TINYGLTF_MODE_TRIANGLES) {
            const int step = mode == TINYGLTF_MODE_TRIANGLES ? 3 : 1;
            for (int i = 2; i < count_of(indices); i += step) {
                const int swap = mode == TINYGLTF_MODE_TRIANGLE_STRIP ? i % 2 : 0;
                surface.add_face(std::array{indices[mode == TINYGLTF_MODE_TRIANGLE_FAN ? 0 : i - 2 + swap],
                                            indices[i - 1 - swap], indices[i]});
            }
        }
        const int otherwise = count_of(scene_.materials) - 1;
        surface.face_materials.assign(surface.face_count(), primitive.material >= 0 && primitive.material < otherwise
                                                                ? primitive.material
                                                                : otherwise);
    }

    void read_geometry(const tinygltf::Primitive& primitive, MeshBuilder& mesh) {
        const auto& attributes = primitive.attributes;
        require_at_most(vertices_ += file_.at(model_.accessors, attributes.at("POSITION")).count, max_vertices,
                        "vertices", to_text(file_.path()));
        const Eigen::MatrixXf positions = attribute(attributes, "POSITION", 3, 0);
        const auto count = static_cast<int>(positions.cols());
        for (const auto& position : positions.colwise())
            mesh.positions.emplace_back(position.cast<double>());
        Surface& surface = mesh.surface;
        read_faces(primitive, count, surface);
        const auto spread = [&](const Eigen::MatrixXf& values, auto& corners) {
            if (values.size() == 0)
                return;
            for (const int vertex : surface.corners)
                corners.emplace_back(values.col(vertex));
        };
        spread(attribute(attributes, "NORMAL", 3, count), mesh.normals);
        spread(attribute(attributes, "TANGENT", 4, count), mesh.tangents);
        for (int set = 0; set < max_uv_sets && attributes.contains("TEXCOORD_" + std::to_string(set)); ++set) {
            Eigen::MatrixXf uvs = attribute(attributes, "TEXCOORD_" + std::to_string(set), 2, count);
            uvs.row(1) = 1 - uvs.row(1).array();
            spread(uvs, set == 0 ? surface.uvs : surface.more_uvs.emplace_back());
        }
        const Eigen::MatrixXf colours = attribute(attributes, "COLOR_0", 0, count);
        if (colours.rows() >= 3) {
            for (int vertex = 0; vertex < count; ++vertex)
                surface.colours.emplace_back(colours(0, vertex), colours(1, vertex), colours(2, vertex),
                                             colours.rows() > 3 ? colours(3, vertex) : 1);
        }
        for (const auto& [name, accessor] : attributes) {
            if (name.starts_with('_') || (name.starts_with("COLOR_") && name != "COLOR_0") ||
                name == "TEXCOORD_" + std::to_string(max_uv_sets))
                left_out_.push_back("vertex attribute " + quote(name));
        }
    }

    void read_skin(const tinygltf::Primitive& primitive, const tinygltf::Skin& skin, ScenePiece& piece) const {
        const Eigen::MatrixXf matrices =
            skin.inverseBindMatrices < 0 ? Eigen::MatrixXf() : file_.values(skin.inverseBindMatrices, 16);
        if (skin.inverseBindMatrices >= 0 && matrices.cols() < count_of(skin.joints))
            file_.refuse("a skin has fewer bind matrices than joints");
        for (int joint = 0; joint < count_of(skin.joints); ++joint) {
            piece.joints.push_back({numbering_.nodes[skin.joints[joint]]});
            if (matrices.size() > 0)
                piece.joints.back().inverse_bind.affine() =
                    Eigen::Matrix4f::Map(matrices.col(joint).data()).topRows<3>().cast<double>();
        }
        const int count = count_of(piece.mesh.positions);
        for (int set = 0; primitive.attributes.contains("JOINTS_" + std::to_string(set)); ++set) {
            const Eigen::MatrixXf joints = attribute(primitive.attributes, "JOINTS_" + std::to_string(set), 4, count);
            const Eigen::MatrixXf weights = attribute(primitive.attributes, "WEIGHTS_" + std::to_string(set), 4, count);
            if (weights.size() == 0)
                continue;
            for (int slot = 0; slot < 4 * count; ++slot) {
                if (!(weights(slot) > 0 && weights(slot) < 1e9F))
                    continue;
                if (!(joints(slot) >= 0 && joints(slot) < static_cast<float>(skin.joints.size())))
                    file_.refuse("a vertex follows a joint that its skin does not have");
                piece.weights.push_back({slot / 4, {static_cast<int>(joints(slot)), weights(slot)}});
            }
        }
    }

    MorphTarget read_morph(const std::map<std::string, int>& target, int vertices) const {
        const Eigen::MatrixXf offsets = attribute(target, "POSITION", 3, vertices);
        const Eigen::MatrixXf normals = attribute(target, "NORMAL", 3, vertices);
        MorphTarget morph;
        for (int vertex = 0; vertex < vertices; ++vertex) {
            const Vec3f offset = offsets.size() > 0 ? Vec3f(offsets.col(vertex)) : Vec3f::Zero();
            // Exporters leave rounding in the normals of vertices that do not move.
            if (offset.isZero(0) && (normals.size() == 0 || normals.col(vertex).isZero(1e-3F)))
                continue;
            morph.vertices.push_back(vertex);
            morph.offsets.push_back(offset);
            if (normals.size() > 0)
                morph.normal_offsets.emplace_back(normals.col(vertex));
        }
        return morph;
    }

    const GltfFile& file_;
    const tinygltf::Model& model_;
    Warnings& warnings_;
    std::vector<int> all_nodes_ = all_indices(count_of(model_.nodes));
    std::vector<bool> shown_;
    GltfNumbering numbering_;
    Scene scene_;
    std::vector<std::string> left_out_;
    std::uint64_t vertices_ = 0;
    std::uint64_t corners_ = 0;
};

} // namespace

Scene read_gltf(std::string bytes, const Path& path, Warnings& warnings) {
    try {
        std::vector<std::string> left_out;
        const GltfFile file(std::move(bytes), path, [&](Json& gltf) {
            upgrade_vrm(gltf, to_text(path), warnings, left_out);
            name_avatar_parts(gltf);
        });
        return SceneReader(file, warnings, std::move(left_out)).read();
    } catch (const Json::exception&) {
        throw InputError(to_text(path), "a part of it is missing or refers to nothing", "Export the file again.");
    }
}

} // namespace marrow
