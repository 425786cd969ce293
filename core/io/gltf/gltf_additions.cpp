#include "core/io/gltf/gltf_additions.h"

#include "core/io/assimp/assimp_export.h"
#include "core/io/bytes.h"
#include "core/rig/shape_space.h"

namespace marrow {
namespace {

using Json = nlohmann::json;

constexpr int unsigned_short = 5123;
constexpr int unsigned_int = 5125;
constexpr int single_float = 5126;

template <class Value>
std::size_t append_values(Glb& glb, const std::vector<Value>& values) {
    return append_view(glb, {reinterpret_cast<const char*>(values.data()), values.size() * sizeof(Value)});
}

std::size_t append_entry(Json& list, Json entry) {
    list.push_back(std::move(entry));
    return list.size() - 1;
}

/// @param width how many values make one element.
template <class Value>
std::size_t append_accessor(Glb& glb, const std::vector<Value>& values, std::size_t width) {
    return append_entry(glb.document["accessors"],
                        {{"bufferView", append_values(glb, values)},
                         {"componentType", std::is_floating_point_v<Value> ? single_float : unsigned_short},
                         {"count", values.size() / width},
                         {"type", width == 1 ? "SCALAR" : "VEC" + std::to_string(width)}});
}

template <class Value>
std::size_t append_attribute(Glb& glb, const std::vector<Value>& values) {
    constexpr int vertex_data = 34962;
    const std::size_t accessor = append_accessor(glb, values, 4);
    glb.document["bufferViews"].back()["target"] = vertex_data;
    return accessor;
}

void append_further_weights(Glb& glb, Json& attributes, const Primitive& primitive, const SkinWeights& weights) {
    for (int set = 1; set * gltf_weights_per_set < weights.limit(); ++set) {
        std::vector<std::uint16_t> bones;
        std::vector<float> shares;
        for (const int vertex : primitive.vertices) {
            for (int k = set * gltf_weights_per_set; k < (set + 1) * gltf_weights_per_set; ++k) {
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

/// Not for an object that had none while others had.
void append_tangents(Glb& glb, Json& attributes, const Primitive& primitive, const Mesh& mesh) {
    if (mesh.tangents.empty())
        return;
    std::vector<float> values;
    bool has_any = false;
    for (const int corner : primitive.corners) {
        const Eigen::Vector4f& tangent = mesh.tangents[std::max(corner, 0)];
        const bool is_given = tangent.head<3>().norm() > 0.5F;
        const Vec3f along = is_given ? tangent.head<3>().normalized() : Vec3f::UnitX();
        has_any = has_any || (is_given && corner >= 0);
        values.insert(values.end(), {along.x(), along.y(), along.z(), tangent.w() < 0 ? -1.0F : 1.0F});
    }
    if (has_any)
        attributes["TANGENT"] = append_attribute(glb, values);
}

/// Sparse, since most targets move a small part of a mesh. @param entries each vertex's among `offsets`, or -1.
std::size_t append_offsets(Glb& glb, const Primitive& primitive, std::span<const int> entries,
                           std::span<const Vec3f> offsets) {
    std::vector<std::uint32_t> places;
    std::vector<Vec3f> values;
    if (!offsets.empty()) {
        for (int place = 0; place < count_of(primitive.vertices); ++place) {
            if (const int entry = entries[primitive.vertices[place]]; entry >= 0) {
                places.push_back(place);
                values.push_back(offsets[entry]);
            }
        }
    }
    if (places.empty()) { // Some readers cannot do without any data.
        places.push_back(0);
        values.emplace_back(0, 0, 0);
    }
    Eigen::AlignedBox3f range(values.size() < primitive.vertices.size() ? Vec3f::Zero() : values[0]);
    for (const Vec3f& value : values)
        range.extend(value);
    const Json sparse{{"count", places.size()},
                      {"indices", {{"bufferView", append_values(glb, places)}, {"componentType", unsigned_int}}},
                      {"values", {{"bufferView", append_values(glb, values)}}}};
    return append_entry(glb.document["accessors"], {{"componentType", single_float},
                                                    {"count", primitive.vertices.size()},
                                                    {"type", "VEC3"},
                                                    {"sparse", sparse},
                                                    {"min", {range.min().x(), range.min().y(), range.min().z()}},
                                                    {"max", {range.max().x(), range.max().y(), range.max().z()}}});
}

bool belongs_to(const MorphTarget& morph, int part) {
    return morph.parts.empty() || std::ranges::count(morph.parts, part) > 0;
}

} // namespace

std::size_t append_view(Glb& glb, std::string_view bytes) {
    pad_to(glb.buffer, 4);
    const Json view{{"buffer", 0}, {"byteOffset", glb.buffer.size()}, {"byteLength", bytes.size()}};
    glb.buffer.append(bytes);
    return append_entry(glb.document["bufferViews"], view);
}

void append_vertex_data(Glb& glb, const Rig& rig, std::span<const Primitive> primitives, const GltfNodes& nodes) {
    const auto mesh_of = [&](int part) -> Json& {
        return glb.document.at("meshes").at(glb.document["nodes"][nodes.of_parts[part]].at("mesh").get<std::size_t>());
    };
    std::vector<std::size_t> seen(nodes.of_parts.size());
    std::vector<Json*> written;
    for (const Primitive& primitive : primitives) {
        Json& own = *written.emplace_back(&mesh_of(primitive.part).at("primitives").at(seen[primitive.part]++));
        own["material"] = primitive.material;
        append_tangents(glb, own["attributes"], primitive, rig.mesh);
        if (own["attributes"].contains("JOINTS_0"))
            append_further_weights(glb, own["attributes"], primitive, rig.weights);
    }
    for (const MorphTarget& morph : *rig.mesh.morphs) {
        std::vector<int> entries(rig.mesh.vertex_count(), -1);
        for (int i = 0; i < count_of(morph.vertices); ++i)
            entries[morph.vertices[i]] = i;
        for (int index = 0; index < count_of(primitives); ++index) {
            if (!belongs_to(morph, primitives[index].part))
                continue;
            Json target{{"POSITION", append_offsets(glb, primitives[index], entries, morph.offsets)}};
            if (!morph.normal_offsets.empty())
                target["NORMAL"] = append_offsets(glb, primitives[index], entries, morph.normal_offsets);
            (*written[index])["targets"].push_back(std::move(target));
        }
        for (int part = 0; part < count_of(nodes.of_parts); ++part) {
            if (nodes.of_parts[part] >= 0 && belongs_to(morph, part)) {
                mesh_of(part)["weights"].push_back(morph.weight);
                mesh_of(part)["extras"]["targetNames"].push_back(morph.name);
            }
        }
    }
}

void append_clip(Glb& glb, const Skeleton& skeleton, const MorphTargets& morphs, const Clip& clip,
                 const GltfNodes& nodes) {
    if (clip.keys.empty() || skeleton.empty())
        return;
    std::vector<float> times;
    for (const Key& key : clip.keys)
        times.push_back(
            std::max(static_cast<float>(key.time), times.empty() ? 0 : std::nextafter(times.back(), INFINITY)));
    const std::size_t input = append_accessor(glb, times, 1);
    glb.document["accessors"][input].update(
        {{"min", Json::array({times.front()})}, {"max", Json::array({times.back()})}});
    Json animation{{"name", clip.name}};
    if (clip.kind != ClipKind::Motion)
        animation["extras"]["marrow_kind"] = clip.kind == ClipKind::Body ? "body" : "pose";
    const auto add_channel = [&](int node, const char* path, const std::vector<float>& values, std::size_t width) {
        const std::size_t sampler =
            append_entry(animation["samplers"], {{"input", input}, {"output", append_accessor(glb, values, width)}});
        animation["channels"].push_back({{"sampler", sampler}, {"target", {{"node", node}, {"path", path}}}});
    };
    for (const int bone : bones_keyed_by(clip, skeleton)) {
        const std::vector<LocalTransform> keys = continuous_keys(skeleton, bone, clip);
        const auto add_part = [&](const char* path, const auto& part) {
            std::vector<float> values;
            for (const LocalTransform& key : keys) {
                for (const double value : part(key))
                    values.push_back(static_cast<float>(value));
            }
            add_channel(nodes.of_bones[bone], path, values, values.size() / keys.size());
        };
        add_part("translation", [&](const LocalTransform& key) -> Vec3 { return key.translation / nodes.bone_unit; });
        add_part("rotation", [](const LocalTransform& key) { return Eigen::Vector4d(key.rotation.coeffs()); });
        add_part("scale", [](const LocalTransform& key) { return key.scale; });
    }
    for (int part = 0; part < count_of(nodes.of_parts); ++part) {
        std::vector<float> weights;
        for (const Key& key : clip.keys) {
            for (int morph = 0; morph < count_of(key.morph_weights); ++morph) {
                if (belongs_to(morphs[morph], part))
                    weights.push_back(key.morph_weights[morph]);
            }
        }
        if (!weights.empty() && nodes.of_parts[part] >= 0)
            add_channel(nodes.of_parts[part], "weights", weights, 1);
    }
    glb.document["animations"].push_back(std::move(animation));
}

} // namespace marrow
