#include "core/io/assimp/fbx_reader.h"

#include "core/base/error.h"
#include "core/base/limits.h"
#include "core/base/progress.h"
#include "core/io/assimp/fbx_materials.h"
#include "core/io/assimp/fbx_motion.h"
#include "core/io/assimp/fbx_polygons.h"

#include <algorithm>
#include <set>

namespace marrow {
namespace {

class SceneReader {
public:
    SceneReader(const FbxObjects& file, Warnings& warnings)
        : file_(file), warnings_(warnings), materials_(file, warnings) {}

    Scene read() {
        read_nodes();
        for (int node = 0; node < count_of(models_); ++node) {
            for (const FbxObject* geometry : models_[node]->children_of_kind("Geometry")) {
                if (geometry->subkind() == "Mesh")
                    read_piece(node, *geometry);
                else
                    left_out_.emplace_back("curves and NURBS");
            }
        }
        read_fbx_motion(file_, models_, channels_, scene_, warnings_);
        // Maya adds those to what the bones do. Engines ignore them, as Marrow does.
        if (std::ranges::any_of(scene_.pieces, [&](const ScenePiece& piece) {
                return !piece.joints.empty() && scene_.nodes[piece.node].moves;
            }))
            left_out_.emplace_back("keys on skinned objects");
        if (!file_.of_kind("Constraint").empty())
            left_out_.emplace_back("constraints");
        std::ranges::copy(materials_.left_out(), std::back_inserter(left_out_));
        warn_of_left_out(left_out_, file_.subject(), warnings_);
        return std::move(scene_);
    }

private:
    void read_nodes() {
        const std::vector<const FbxObject*> models = file_.of_kind("Model");
        std::vector<int> parents(models.size(), -1);
        for (int index = 0; index < count_of(models); ++index) {
            for (const auto& [parent, property] : models[index]->parents) {
                if (parent->kind() == "Model" && property.empty()) // The objects lie in the file's order.
                    parents[index] = static_cast<int>(std::ranges::lower_bound(models, parent) - models.begin());
            }
        }
        for (const int index : checked_node_order(parents, file_.subject())) {
            const FbxObject& model = *models_.emplace_back(models[index]);
            nodes_[&model] = count_of(scene_.nodes);
            scene_.nodes.push_back(
                {.name = model.name(),
                 .parent = parents[index] < 0 ? -1 : nodes_.at(models[parents[index]]),
                 .is_joint = model.subkind() == "LimbNode" || model.subkind() == "Limb" || model.subkind() == "Root",
                 .shapes = model.property("marrow_shapes") != nullptr,
                 .role = parse_role(model.text("marrow_role")).value_or(Role())});
            if (model.subkind() == "Camera" || model.subkind() == "Light")
                left_out_.emplace_back(model.subkind() == "Camera" ? "cameras" : "lights");
        }
    }

    void read_piece(int node, const FbxObject& geometry) {
        poll_cancellation();
        const FbxObject& model = *models_[node];
        const std::vector<const FbxObject*> materials = model.children_of_kind("Material");
        FbxPolygons polygons = decode_polygons(file_, geometry, count_of(materials));
        require_at_most(vertices_ += polygons.mesh.positions.size(), max_vertices, "vertices", file_.subject());
        ScenePiece piece{node, geometric_transform(model), std::move(polygons.mesh)};
        for (int& material : piece.mesh.surface.face_materials) {
            if (material < 0)
                continue;
            const auto [entry, is_new] = material_indices_.try_emplace(materials[material], count_of(scene_.materials));
            if (is_new)
                scene_.materials.push_back(materials_.read(*materials[material], piece.mesh.surface.uv_names));
            material = entry->second;
        }
        if (std::ranges::count(geometry.record->children, "LayerElementColor", &FbxNode::name) > 1)
            left_out_.emplace_back("further sets of vertex colours");
        if (geometry.record->find("Smoothness").at(0).as_number() > 0 &&
            geometry.record->find("RenderDivisionLevels").at(0).as_number() > 0)
            left_out_.emplace_back("subdivision");
        for (const FbxObject* skin : geometry.children_of_kind("Deformer", "Skin")) {
            if (uses_dual_quaternions(*skin))
                left_out_.emplace_back("dual-quaternion skinning");
            if (!skins_.insert(skin).second)
                left_out_.emplace_back("separate places for copies of a skinned object");
            for (const FbxObject* cluster : skin->children_of_kind("Deformer", "Cluster"))
                read_cluster(*cluster, polygons.copies, piece);
        }
        for (const FbxObject* shapes : geometry.children_of_kind("Deformer", "BlendShape")) {
            for (const FbxObject* channel : shapes->children_of_kind("Deformer", "BlendShapeChannel"))
                read_channel(*channel, polygons.copies, piece);
        }
        for (const FbxNode& shape : geometry.record->children) {
            if (const std::string name = shape.at(0).as_text(); shape.name == "Shape") // Up to FBX 7100.
                read_shape(shape, valid_utf8(name), {&geometry, name}, {}, polygons.copies, piece);
        }
        if (!geometry.children_of_kind("Deformer", "VertexCacheDeformer").empty())
            left_out_.emplace_back("vertex caches");
        scene_.pieces.push_back(std::move(piece));
    }

    bool uses_dual_quaternions(const FbxObject& skin) const {
        const std::string method = skin.record->find("SkinningType").at(0).as_text();
        return method == "DualQuaternion" ||
               (method == "Blend" && std::ranges::any_of(file_.numbers(*skin.record, "BlendWeights"),
                                                         [](double share) { return share > 0; }));
    }

    std::span<const int> vertices_of(double point, std::span<const std::vector<int>> copies) const {
        return point >= 0 && point < count_of(copies) ? std::span(copies[static_cast<int>(point)])
                                                      : std::span<const int>();
    }

    void read_cluster(const FbxObject& cluster, std::span<const std::vector<int>> copies, ScenePiece& piece) const {
        const std::vector<const FbxObject*> joints = cluster.children_of_kind("Model");
        const std::vector<double> to_joint = file_.numbers(*cluster.record, "Transform");
        if (joints.empty() || to_joint.size() != 16)
            return;
        Transform inverse_bind = Transform::Identity();
        inverse_bind.affine() = Eigen::Matrix4d::Map(to_joint.data()).topRows<3>();
        const std::vector<double> points = file_.numbers(*cluster.record, "Indexes");
        const std::vector<double> weights = file_.numbers(*cluster.record, "Weights");
        for (std::size_t i = 0; i < std::min(points.size(), weights.size()); ++i) {
            if (!(weights[i] > 1e-9 && weights[i] < 1e9))
                continue;
            for (const int vertex : vertices_of(points[i], copies))
                piece.weights.push_back({vertex, {count_of(piece.joints), static_cast<float>(weights[i])}});
        }
        piece.joints.push_back({nodes_.at(joints[0]), inverse_bind * piece.to_node});
    }

    void read_channel(const FbxObject& channel, std::span<const std::vector<int>> copies, ScenePiece& piece) {
        const std::vector<const FbxObject*> shapes = channel.children_of_kind("Geometry");
        if (shapes.empty())
            return;
        if (shapes.size() > 1)
            left_out_.emplace_back("in-between morph targets");
        // Maya puts the deformer's name before the target's.
        std::string name = channel.name();
        for (const auto& [deformer, property] : channel.parents) {
            if (name.starts_with(deformer->name() + "."))
                name.erase(0, deformer->name().size() + 1);
        }
        // Others write one of these for each in-between. Blender writes its vertex group there, one for each point.
        std::vector<double> percents = file_.numbers(*channel.record, "FullWeights");
        if (percents.size() <= shapes.size())
            percents.clear();
        read_shape(*shapes.back()->record, name, {&channel, "DeformPercent"}, percents, copies, piece);
    }

    void read_shape(const FbxNode& shape, const std::string& name, FbxMorphChannel channel,
                    std::span<const double> percents, std::span<const std::vector<int>> copies, ScenePiece& piece) {
        require_at_most(channels_.size(), max_morph_targets, "morph targets", file_.subject());
        const std::vector<double> points = file_.numbers(shape, "Indexes");
        const std::vector<double> offsets = file_.numbers(shape, "Vertices");
        std::map<int, Vec3f> moves;
        for (std::size_t i = 0; i < std::min(points.size(), offsets.size() / 3); ++i) {
            const Vec3 offset = Vec3(&offsets[3 * i]) * (percents.size() == points.size() ? percents[i] / 100 : 1);
            if (offset.isZero(0))
                continue;
            for (const int vertex : vertices_of(points[i], copies))
                moves[vertex] = offset.cwiseMax(-1e30).cwiseMin(1e30).cast<float>();
        }
        MorphTarget& morph = piece.mesh.morphs.emplace_back(MorphTarget{name});
        for (const auto& [vertex, offset] : moves) {
            morph.vertices.push_back(vertex);
            morph.offsets.push_back(offset);
        }
        piece.morph_channels.push_back(count_of(channels_));
        channels_.push_back(std::move(channel));
    }

    const FbxObjects& file_;
    Warnings& warnings_;
    FbxMaterials materials_;
    Scene scene_;
    std::vector<const FbxObject*> models_; ///< For each node.
    std::vector<FbxMorphChannel> channels_;
    std::map<const FbxObject*, int> nodes_;
    std::map<const FbxObject*, int> material_indices_;
    std::set<const FbxObject*> skins_;
    std::vector<std::string> left_out_;
    std::uint64_t vertices_ = 0;
};

} // namespace

Scene read_fbx(std::string bytes, const Path& path, Warnings& warnings) {
    const FbxObjects file(std::move(bytes), path);
    return SceneReader(file, warnings).read();
}

} // namespace marrow
