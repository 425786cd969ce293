#include "core/io/gltf/gltf_writing.h"
#include "core/io/mesh/primitives.h"

namespace marrow {
namespace {

using Json = nlohmann::json;

template <class Value>
std::size_t append_attribute(Glb& glb, const std::vector<Value>& values, std::size_t width) {
    constexpr int vertex_data = 34962;
    const std::size_t accessor = append_accessor(glb, values, width);
    glb.document["bufferViews"].back()["target"] = vertex_data;
    return accessor;
}

/// @param value_at gives a vector of floats for each of `indices`.
template <class ValueAt>
std::size_t append_vectors(Glb& glb, std::span<const int> indices, const ValueAt& value_at) {
    constexpr std::size_t width = decltype(value_at(0))::RowsAtCompileTime;
    std::vector<float> values(width * indices.size());
    for (std::size_t i = 0; i < indices.size(); ++i)
        std::copy_n(value_at(indices[i]).data(), width, &values[width * i]);
    return append_attribute(glb, values, width);
}

void set_range(Json& accessor, const Eigen::AlignedBox3f& range) {
    accessor["min"] = {range.min().x(), range.min().y(), range.min().z()};
    accessor["max"] = {range.max().x(), range.max().y(), range.max().z()};
}

std::size_t append_indices(Glb& glb, const Primitive& primitive) {
    constexpr int index_data = 34963;
    const std::vector<int>& corners = primitive.faces.corners;
    // The largest 16-bit index would mean the end of a strip.
    const std::size_t accessor =
        primitive.vertices.size() <= std::numeric_limits<std::uint16_t>::max()
            ? append_accessor(glb, std::vector<std::uint16_t>(corners.begin(), corners.end()), 1)
            : append_accessor(glb, corners, 1);
    glb.document["bufferViews"].back()["target"] = index_data;
    return accessor;
}

void append_weights(Glb& glb, Json& attributes, const Primitive& primitive, const SkinWeights& weights) {
    constexpr int per_set = 4;
    for (int set = 0; set * per_set < weights.limit(); ++set) {
        std::vector<std::uint16_t> bones;
        std::vector<float> shares;
        bones.reserve(per_set * primitive.vertices.size());
        shares.reserve(bones.capacity());
        for (const int vertex : primitive.vertices) {
            const std::span<const Influence> own = weights[vertex];
            for (int k = set * per_set; k < (set + 1) * per_set; ++k) {
                const Influence influence = k < count_of(own) && own[k].weight > 0 ? own[k] : Influence{};
                bones.push_back(static_cast<std::uint16_t>(influence.bone));
                shares.push_back(influence.weight);
            }
        }
        if (set == 0 || std::ranges::max(shares) > 0) {
            attributes["JOINTS_" + std::to_string(set)] = append_attribute(glb, bones, per_set);
            attributes["WEIGHTS_" + std::to_string(set)] = append_attribute(glb, shares, per_set);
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
        attributes["TANGENT"] = append_attribute(glb, values, 4);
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
    const Json sparse{
        {"count", places.size()},
        {"indices",
         {{"bufferView", append_values(glb, places)}, {"componentType", gltf_component_type<std::uint32_t>}}},
        {"values", {{"bufferView", append_values(glb, values)}}}};
    Json accessor{{"componentType", gltf_component_type<float>},
                  {"count", primitive.vertices.size()},
                  {"type", "VEC3"},
                  {"sparse", sparse}};
    set_range(accessor, range);
    return append_entry(glb.document["accessors"], std::move(accessor));
}

/// For each vertex of each primitive. Those of all corners take six times the memory, so they are not kept.
std::vector<std::vector<Vec3f>> normals_of(const Mesh& mesh, std::span<const Primitive> primitives) {
    const std::vector<Vec3f> all = corner_normals(mesh);
    std::vector<std::vector<Vec3f>> normals(primitives.size());
    for (int index = 0; index < count_of(primitives) && !all.empty(); ++index) {
        normals[index].reserve(primitives[index].corners.size());
        for (const int corner : primitives[index].corners)
            normals[index].push_back(corner < 0 ? Vec3f::UnitY() : all[corner]);
    }
    return normals;
}

Json append_primitive(Glb& glb, const Mesh& mesh, const Primitive& primitive, std::span<const Vec3f> normals) {
    const Surface& surface = *mesh.surface;
    Json attributes;
    Eigen::AlignedBox3f range;
    attributes["POSITION"] = append_vectors(glb, primitive.vertices, [&](int vertex) {
        Vec3f position = mesh.positions.col(vertex).cast<float>();
        range.extend(position);
        return position;
    });
    set_range(glb.document["accessors"].back(), range);
    if (!normals.empty())
        attributes["NORMAL"] =
            append_vectors(glb, all_indices(count_of(normals)), [&](int own) -> Vec3f { return normals[own]; });
    for (int set = 0; set < surface.uv_set_count(); ++set)
        attributes["TEXCOORD_" + std::to_string(set)] = append_vectors(glb, primitive.corners, [&](int corner) {
            const Eigen::Vector2f& uv = surface.uv_set(set)[std::max(corner, 0)];
            return Eigen::Vector2f(uv.x(), 1 - uv.y()); // glTF counts from the image's top.
        });
    if (!surface.colours.empty())
        attributes["COLOR_0"] =
            append_vectors(glb, primitive.vertices, [&](int vertex) -> Colour { return surface.colours[vertex]; });
    append_tangents(glb, attributes, primitive, mesh);

    constexpr int points = 0;
    constexpr int triangles = 4;
    const bool is_cloud = primitive.faces.face_count() == 0;
    Json written{{"attributes", attributes}, {"material", primitive.material}, {"mode", is_cloud ? points : triangles}};
    if (!is_cloud)
        written["indices"] = append_indices(glb, primitive);
    return written;
}

/// @param written the record of each of `primitives`. @param meshes that of each object.
void append_morphs(Glb& glb, const Mesh& mesh, std::span<const Primitive> primitives, std::span<Json> written,
                   std::span<Json> meshes) {
    std::vector<int> entries(mesh.morphs->empty() ? 0 : mesh.vertex_count(), -1);
    for (const MorphTarget& morph : *mesh.morphs) {
        for (int i = 0; i < count_of(morph.vertices); ++i)
            entries[morph.vertices[i]] = i;
        std::vector<bool> has_it(meshes.size(), morph.parts.empty());
        for (const int part : morph.parts)
            has_it[part] = true;
        for (int index = 0; index < count_of(primitives); ++index) {
            if (!has_it[primitives[index].part])
                continue;
            Json target{{"POSITION", append_offsets(glb, primitives[index], entries, morph.offsets)}};
            if (!morph.normal_offsets.empty())
                target["NORMAL"] = append_offsets(glb, primitives[index], entries, morph.normal_offsets);
            written[index]["targets"].push_back(std::move(target));
        }
        for (int part = 0; part < count_of(meshes); ++part) {
            if (has_it[part]) {
                meshes[part]["weights"].push_back(morph.weight);
                meshes[part]["extras"]["targetNames"].push_back(morph.name);
            }
        }
        for (const int vertex : morph.vertices)
            entries[vertex] = -1;
    }
}

} // namespace

void append_meshes(Glb& glb, const Rig& rig, GltfNodes& nodes) {
    const Surface& surface = *rig.mesh.surface;
    const std::vector<Primitive> primitives = split_into_primitives(rig.mesh, true);
    const std::vector<std::vector<Vec3f>> normals = normals_of(rig.mesh, primitives);
    std::vector<bool> is_skinned(surface.parts.size(), !rig.skeleton.empty());
    for (const int part : surface.still_parts)
        is_skinned[part] = false;

    std::vector<Json> written;
    for (const Primitive& primitive : primitives) {
        written.push_back(append_primitive(glb, rig.mesh, primitive, normals[written.size()]));
        if (is_skinned[primitive.part])
            append_weights(glb, written.back()["attributes"], primitive, rig.weights);
    }
    std::vector<Json> meshes(surface.parts.size(), Json::object());
    append_morphs(glb, rig.mesh, primitives, written, meshes);
    for (int index = 0; index < count_of(primitives); ++index)
        meshes[primitives[index].part]["primitives"].push_back(std::move(written[index]));

    Json& gltf = glb.document;
    nodes.of_parts.assign(meshes.size(), -1);
    for (int part = 0; part < count_of(meshes); ++part) {
        if (!meshes[part].contains("primitives"))
            continue;
        meshes[part]["name"] = surface.parts[part];
        Json node{{"name", surface.parts[part]}, {"mesh", append_entry(gltf["meshes"], std::move(meshes[part]))}};
        if (is_skinned[part])
            node["skin"] = 0;
        nodes.of_parts[part] = static_cast<int>(append_entry(gltf["nodes"], std::move(node)));
        gltf["scenes"][0]["nodes"].push_back(nodes.of_parts[part]);
    }
}

} // namespace marrow
