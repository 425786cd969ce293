#include "core/io/assimp/fbx_additions.h"

#include "core/io/assimp/fbx_curve.h"
#include "core/io/mesh/mesh_builder.h"
#include "core/io/mesh/separate_maps.h"
#include "core/io/mesh/smoothing_groups.h"

#include <numbers>
#include <utility>

namespace marrow {
namespace {

using P = FbxProperty;

template <class Vector>
std::vector<P> three_reals(const Vector& vector) {
    return {P::real(vector[0]), P::real(vector[1]), P::real(vector[2])};
}

std::string uv_name(const Surface& surface, int set) {
    const bool is_named = set < count_of(surface.uv_names) && !surface.uv_names[set].empty() &&
                          std::ranges::count(surface.uv_names, surface.uv_names[set]) == 1;
    return is_named ? surface.uv_names[set] : set == 0 ? "UVMap" : "UVMap" + std::to_string(set + 1);
}

/// Adds an element to the geometry's layer of that number.
void add_layer_element(FbxNode& geometry, const std::string& kind, int number, const std::string& name,
                       const std::string& mapping, const std::string& reference, std::vector<FbxNode> lists) {
    lists.insert(lists.begin(), {{"Version", {P::integer(kind == "LayerElementSmoothing" ? 102 : 101)}},
                                 {"Name", {P::text(name)}},
                                 {"MappingInformationType", {P::text(mapping)}},
                                 {"ReferenceInformationType", {P::text(reference)}}});
    const auto is_layer = [](const FbxNode& child) { return child.name == "Layer"; };
    geometry.children.insert(std::ranges::find_if(geometry.children, is_layer),
                             {kind, {P::integer(number)}, std::move(lists)});
    auto layer = std::ranges::find_if(
        geometry.children, [&](const FbxNode& child) { return is_layer(child) && child.at(0).as_id() == number; });
    if (layer == geometry.children.end()) {
        layer = geometry.children.insert(layer, FbxNode{"Layer", {P::integer(number)}});
        layer->children.push_back({"Version", {P::integer(100)}});
    }
    FbxNode& element = layer->children.emplace_back(FbxNode{"LayerElement"});
    element.children.push_back({"Type", {P::text(kind)}});
    element.children.push_back({"TypedIndex", {P::integer(number)}});
}

template <class ValueAt>
P by_corner(const MeshObject& object, const ValueAt& value_at) {
    std::vector<double> values;
    for (const int corner : object.corners) {
        const auto value = value_at(corner);
        values.insert(values.end(), value.data(), value.data() + value.size());
    }
    return P::array(std::span<const double>(values));
}

void add_layers(FbxNode& geometry, const Mesh& mesh, const MeshObject& object, std::span<const Vec3f> normals) {
    const Surface& surface = *mesh.surface;
    const auto add_direct = [&](const std::string& kind, const std::string& list, const auto& value_at) {
        add_layer_element(geometry, "LayerElement" + kind, 0, "", "ByPolygonVertex", "Direct",
                          {{list, {by_corner(object, value_at)}}});
    };
    add_direct("Normal", "Normals", [&](int corner) { return normals[corner]; });
    add_layer_element(geometry, "LayerElementSmoothing", 0, "", "ByPolygon", "Direct",
                      {{"Smoothing", {P::array(smoothing_groups(surface, object, normals))}}});
    if (!mesh.tangents.empty() && !mesh.tangents[object.corners[0]].head<3>().isZero(0)) {
        add_direct("Binormal", "Binormals", [&](int corner) -> Vec3f {
            return mesh.tangents[corner].w() * normals[corner].cross(mesh.tangents[corner].head<3>());
        });
        add_direct("Tangent", "Tangents", [&](int corner) -> Vec3f { return mesh.tangents[corner].head<3>(); });
    }
    if (!surface.colours.empty())
        add_layer_element(
            geometry, "LayerElementColor", 0, "Color", "ByPolygonVertex", "IndexToDirect",
            {{"Colors",
              {by_corner(object,
                         [&](int corner) { return encoded_colour(surface.colours[surface.corners[corner]]); })}},
             {"ColorIndex", {P::array(all_indices(count_of(object.corners)))}}});
    for (int set = 0; set < surface.uv_set_count(); ++set) {
        const auto [places, indices] = shared_uvs(surface, object, set);
        const Eigen::VectorXd flat = Eigen::VectorXf::Map(places[0].data(), 2L * count_of(places)).cast<double>();
        add_layer_element(geometry, "LayerElementUV", set, uv_name(surface, set), "ByPolygonVertex", "IndexToDirect",
                          {{"UV", {P::array(std::span(flat.data(), flat.size()))}}, {"UVIndex", {P::array(indices)}}});
    }
}

P matrix_property(const Transform& transform) {
    return P::array(std::span(transform.data(), 16));
}

class ObjectWriter {
public:
    ObjectWriter(FbxNode& root, const Rig& rig, const FbxIds& ids)
        : root_(root), rig_(rig), surface_(*rig.mesh.surface), ids_(ids) {
        for (const FbxNode& object : root.child("Objects").children)
            next_id_ = std::max(next_id_, object.at(0).as_id() + 1);
    }

    void write(const MeshObject& object) {
        const std::string& name = surface_.parts[object.primitive.part];
        FbxNode& record = add("Model", name, "Model", "Mesh",
                              {{"Version", {P::integer(232)}},
                               {"Properties70"},
                               {"Shading", {{'C', "\1"}}},
                               {"Culling", {P::text("CullingOff")}}});
        record.set("RotationActive", "bool", "", "", {P::integer(1)});
        record.set("DefaultAttributeIndex", "int", "Integer", "", {P::integer(0)});
        record.set("InheritType", "enum", "", "", {P::integer(1)});
        const std::int64_t model = last_id();
        link(model, 0);
        const std::int64_t geometry = write_geometry(object, name, write_materials(object, model));
        link(geometry, model);
        if (!rig_.skeleton.empty() && std::ranges::count(surface_.still_parts, object.primitive.part) == 0)
            write_skin(object, geometry);
        write_morphs(object, geometry);
    }

    void write_bind_pose() {
        std::map<std::int64_t, Transform> frames;
        for (const FbxNode& object : root_.child("Objects").children) {
            if (object.name == "Model")
                frames.emplace(object.at(0).as_id(), Transform::Identity());
        }
        for (int bone = 0; bone < rig_.bone_count(); ++bone)
            frames[ids_.bones[bone]] = rig_.skeleton[bone].frame();
        FbxNode& pose = add("Pose", "BindPose", "Pose", "BindPose",
                            {{"Type", {P::text("BindPose")}},
                             {"Version", {P::integer(100)}},
                             {"NbPoseNodes", {P::integer(count_of(frames))}}});
        for (const auto& [id, frame] : frames)
            pose.children.push_back({"PoseNode", {}, {{"Node", {P::id(id)}}, {"Matrix", {matrix_property(frame)}}}});
    }

private:
    /// Returns each face's among the object's own, or only one if all are alike.
    std::vector<int> write_materials(const MeshObject& object, std::int64_t model) {
        std::vector<int> used;
        std::vector<int> slots;
        for (const int face : object.faces) {
            const int material = surface_.face_materials[face];
            slots.push_back(static_cast<int>(std::ranges::find(used, material) - used.begin()));
            if (slots.back() == count_of(used))
                link(material_id(used.emplace_back(material)), model);
        }
        slots.resize(used.size() == 1 ? 1 : slots.size());
        return slots;
    }

    std::int64_t write_geometry(const MeshObject& object, const std::string& name, std::span<const int> slots) {
        const Points positions = gather(rig_.mesh.positions, object.primitive.vertices);
        std::vector<int> corners = object.primitive.faces.corners;
        for (const int end : std::span(object.primitive.faces.face_starts).subspan(1))
            corners[end - 1] = -1 - corners[end - 1]; // How FBX ends a polygon.
        FbxNode& geometry = add("Geometry", name, "Geometry", "Mesh",
                                {{"Vertices", {P::array(std::span(positions.data(), positions.size()))}},
                                 {"PolygonVertexIndex", {P::array(corners)}},
                                 {"GeometryVersion", {P::integer(124)}}});
        add_layers(geometry, rig_.mesh, object, normals_);
        add_layer_element(geometry, "LayerElementMaterial", 0, "", slots.size() == 1 ? "AllSame" : "ByPolygon",
                          "IndexToDirect", {{"Materials", {P::array(slots)}}});
        return last_id();
    }

    /// Readers know a bone and its bind pose by a cluster, so the first skin has one for every bone. The others have
    /// only those that move them.
    void write_skin(const MeshObject& object, std::int64_t geometry) {
        struct Cluster {
            std::vector<int> vertices;
            std::vector<double> weights;
        };
        std::map<int, Cluster> clusters;
        if (!std::exchange(has_skin_, true)) {
            for (int bone = 0; bone < rig_.bone_count(); ++bone)
                clusters.try_emplace(bone);
        }
        for (int own = 0; own < count_of(object.primitive.vertices); ++own) {
            for (const auto& [bone, weight] : rig_.weights[object.primitive.vertices[own]]) {
                Cluster& cluster = clusters[bone];
                cluster.vertices.push_back(own);
                cluster.weights.push_back(weight);
            }
        }
        add("Deformer", "", "Deformer", "Skin",
            {{"Version", {P::integer(101)}},
             {"Link_DeformAcuracy", {P::real(50)}}, // Spelt as the format has it.
             {"SkinningType", {P::text("Linear")}}});
        const std::int64_t skin = last_id();
        link(skin, geometry);
        for (const auto& [bone, cluster] : clusters) {
            std::vector<FbxNode>& fields =
                add("Deformer", "", "SubDeformer", "Cluster",
                    {{"Version", {P::integer(100)}}, {"UserData", {P::text(""), P::text("")}}})
                    .children;
            if (!cluster.vertices.empty()) {
                fields.push_back({"Indexes", {P::array(cluster.vertices)}});
                fields.push_back({"Weights", {P::array(cluster.weights)}});
            }
            const Transform frame = rig_.skeleton[bone].frame();
            fields.push_back({"Transform", {matrix_property(frame.inverse(Eigen::Isometry))}});
            fields.push_back({"TransformLink", {matrix_property(frame)}});
            link(last_id(), skin);
            link(ids_.bones[bone], last_id());
        }
    }

    /// The reference holds until the next object is added.
    FbxNode& add(const std::string& kind, const std::string& name, const std::string& name_kind,
                 const std::string& subkind, std::vector<FbxNode> children) {
        return root_.child("Objects").children.emplace_back(
            FbxNode{kind, {P::id(next_id_++), fbx_name(name, name_kind), P::text(subkind)}, std::move(children)});
    }

    std::int64_t last_id() const { return next_id_ - 1; }

    void link(std::int64_t child, std::int64_t parent, const std::string& property = {}) {
        FbxNode& record = root_.child("Connections")
                              .children.emplace_back(
                                  FbxNode{"C", {P::text(property.empty() ? "OO" : "OP"), P::id(child), P::id(parent)}});
        if (!property.empty())
            record.properties.push_back(P::text(property));
    }

    /// Phong, with its numbers meant as Blender reads them.
    std::int64_t material_id(int index) {
        if (const auto known = materials_.find(index); known != materials_.end())
            return known->second;
        const Material& material = surface_.materials[index];
        FbxNode& record = add(
            "Material", material.name, "Material", "",
            {{"Version", {P::integer(102)}}, {"ShadingModel", {P::text("phong")}}, {"MultiLayer", {P::integer(0)}}});
        const auto colour = [&](const std::string& key, const auto& value) {
            record.set(key, "Color", "", "A", three_reals(value));
        };
        const auto number = [&](const std::string& key, double value) {
            record.set(key, "Number", "", "A", {P::real(value)});
        };
        const bool has_opacity_map = !material.texture(TextureSlot::Opacity).empty();
        const float glow = std::max(1.0F, material.emissive.maxCoeff());
        colour("DiffuseColor", material.colour);
        number("DiffuseFactor", 1);
        colour("AmbientColor", Vec3::Zero());
        colour("EmissiveColor", material.emissive / glow);
        number("EmissiveFactor", material.texture(TextureSlot::Emissive).empty() ? glow : material.emissive.maxCoeff());
        colour("TransparentColor", Vec3::Constant(has_opacity_map ? 0 : 1));
        number("TransparencyFactor", has_opacity_map ? 1 : 1 - material.colour.w());
        number("Opacity", material.colour.w());
        colour("SpecularColor", Vec3::Constant(0.8));
        number("SpecularFactor", 0.25);
        for (const char* key : {"Shininess", "ShininessExponent"})
            number(key, std::pow(10 * (1 - material.roughness), 2));
        colour("ReflectionColor", material.colour);
        number("ReflectionFactor", material.metallic);
        number("BumpFactor", material.texture(TextureSlot::Normal).strength);
        const std::int64_t id = materials_[index] = last_id();
        constexpr std::array<const char*, texture_slot_count> properties{"DiffuseColor",
                                                                         "NormalMap",
                                                                         "",
                                                                         "EmissiveColor",
                                                                         "AmbientColor",
                                                                         "TransparentColor",
                                                                         "ShininessExponent",
                                                                         "ReflectionFactor",
                                                                         "SpecularColor",
                                                                         "Bump"};
        if (surface_.uvs.empty())
            return id;
        for (int slot = 0; slot < texture_slot_count; ++slot) {
            if (!material.textures[slot].empty())
                link(texture_id(material.textures[slot]), id, properties[slot]);
        }
        return id;
    }

    std::int64_t texture_id(const Texture& texture) {
        const std::string name = image_names_.name_of(texture);
        const auto [video, is_new] = videos_.try_emplace(name, next_id_);
        if (is_new) {
            add("Video", name, "Video", "Clip",
                {{"Type", {P::text("Clip")}},
                 {"Properties70"},
                 {"UseMipMap", {P::integer(0)}},
                 {"Filename", {P::text(name)}},
                 {"RelativeFilename", {P::text(name)}},
                 {"Content", {P::raw(texture.bytes)}}})
                .set("Path", "KString", "XRefUrl", "", {P::text(name)});
        }
        FbxNode& record = add("Texture", name, "Texture", "",
                              {{"Type", {P::text("TextureVideoClip")}},
                               {"Version", {P::integer(202)}},
                               {"TextureName", {fbx_name(name, "Texture")}},
                               {"Properties70"},
                               {"Media", {fbx_name(name, "Video")}},
                               {"FileName", {P::text(name)}},
                               {"RelativeFilename", {P::text(name)}}});
        record.set("UVSet", "KString", "", "",
                   {P::text(uv_name(surface_, texture.uv_set < surface_.uv_set_count() ? texture.uv_set : 0))});
        record.set("UseMaterial", "bool", "", "", {P::integer(1)});
        for (const int axis : {0, 1})
            record.set(axis == 0 ? "WrapModeU" : "WrapModeV", "enum", "", "",
                       {P::integer(texture.wrap[axis] == Wrap::Clamp ? 1 : 0)});
        const Vec2 offset = offset_with_v_up(texture.transform);
        record.set("Translation", "Vector", "", "A", three_reals(Vec3(offset.x(), offset.y(), 0)));
        record.set("Rotation", "Vector", "", "A",
                   three_reals(Vec3(0, 0, texture.transform.rotation * 180 / std::numbers::pi)));
        record.set("Scaling", "Vector", "", "A", three_reals(texture.transform.scale.homogeneous().eval()));
        link(video->second, last_id());
        return last_id();
    }

    void write_morphs(const MeshObject& object, std::int64_t geometry) {
        std::int64_t deformer = 0;
        for (int index = 0; index < count_of(*rig_.mesh.morphs); ++index) {
            const MorphTarget& morph = (*rig_.mesh.morphs)[index];
            if (!morph.parts.empty() && std::ranges::count(morph.parts, object.primitive.part) == 0)
                continue;
            if (deformer == 0) {
                add("Deformer", "morphs", "Deformer", "BlendShape", {{"Version", {P::integer(100)}}});
                link(deformer = last_id(), geometry);
            }
            std::vector<int> vertices;
            std::vector<double> offsets;
            for (int i = 0; i < count_of(morph.vertices); ++i) {
                if (const int own = object.own_vertex(morph.vertices[i]); own >= 0) {
                    vertices.push_back(own);
                    offsets.insert(offsets.end(), morph.offsets[i].begin(), morph.offsets[i].end());
                }
            }
            vertices.resize(std::max<std::size_t>(1, vertices.size())); // Readers drop a target with none.
            offsets.resize(3 * vertices.size());
            add("Deformer", morph.name, "SubDeformer", "BlendShapeChannel",
                {{"Version", {P::integer(100)}},
                 {"DeformPercent", {P::real(100 * morph.weight)}},
                 {"FullWeights", {P::array(std::array{100.0})}}})
                .set("DeformPercent", "Number", "", "A", {P::real(100 * morph.weight)});
            const std::int64_t channel = last_id();
            link(channel, deformer);
            add("Geometry", morph.name, "Geometry", "Shape",
                {{"Version", {P::integer(100)}},
                 {"Indexes", {P::array(vertices)}},
                 {"Vertices", {P::array(offsets)}},
                 {"Normals", {P::array(std::vector<double>(offsets.size()))}}});
            link(last_id(), channel);
            write_morph_keys(index, channel);
        }
    }

    void write_morph_keys(int morph, std::int64_t channel) {
        for (int index = 0; index < count_of(rig_.clips); ++index) {
            const Clip& clip = rig_.clips[index];
            if (clip.keys[0].morph_weights.empty())
                continue;
            std::vector<float> percents(clip.keys.size());
            std::ranges::transform(clip.keys, percents.begin(),
                                   [&](const Key& key) { return 100 * key.morph_weights[morph]; });
            add("AnimationCurveNode", "DeformPercent", "AnimCurveNode", "", {})
                .set("d|DeformPercent", "Number", "", "A", {P::real(percents[0])});
            const std::int64_t group = last_id();
            link(group, ids_.layers[index]);
            link(group, channel, "DeformPercent");
            set_linear_keys(add("AnimationCurve", "", "AnimCurve", "",
                                {{"Default", {P::real(percents[0])}}, {"KeyVer", {P::integer(4009)}}}),
                            clip, percents);
            link(last_id(), group, "d|DeformPercent");
        }
    }

    FbxNode& root_;
    const Rig& rig_;
    const Surface& surface_;
    const FbxIds& ids_;
    bool has_skin_ = false;
    std::vector<Vec3f> normals_ = corner_normals(rig_.mesh);
    std::int64_t next_id_ = 1;
    std::map<int, std::int64_t> materials_;
    std::map<std::string, std::int64_t> videos_;
    ImageNames image_names_;
};

} // namespace

void add_fbx_objects(FbxNode& root, const Rig& rig, const FbxIds& ids) {
    ObjectWriter writer(root, rig, ids);
    for (const MeshObject& object : split_into_objects(rig.mesh))
        writer.write(object);
    if (!rig.skeleton.empty())
        writer.write_bind_pose();
}

void set_linear_keys(FbxNode& curve, const Clip& clip, std::span<const float> values) {
    constexpr std::int32_t linear = 0x6104;
    std::vector<std::int64_t> times(clip.keys.size());
    std::ranges::transform(clip.keys, times.begin(), fbx_ticks, &Key::time);
    curve.child("KeyTime").properties = {P::array(times)};
    curve.child("KeyValueFloat").properties = {P::array(values)};
    curve.child("KeyAttrFlags").properties = {P::array(std::array{linear})};
    curve.child("KeyAttrDataFloat").properties = {P::array(std::array<float, 4>{})};
    curve.child("KeyAttrRefCount").properties = {P::array(std::array{count_of(times)})};
}

FbxProperty fbx_name(const std::string& name, const std::string& kind) {
    return P::text(name + std::string("\0\1", 2) + kind);
}

std::int64_t fbx_ticks(double seconds) {
    return std::llround(seconds * fbx_ticks_per_second);
}

} // namespace marrow
