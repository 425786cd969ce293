#include "core/io/gltf/gltf_file.h"

#include "core/base/error.h"
#include "core/base/limits.h"
#include "core/io/bytes.h"
#include "core/io/gltf/gltf_unpacking.h"
#include "core/io/mesh/mesh_builder.h"
#include "core/io/scene/scene.h"
#include "core/io/text.h"

#include <charconv>

namespace marrow {
namespace {

using Json = nlohmann::json;

template <class Number>
double component(const char* at, bool is_normalised) {
    const auto value = static_cast<double>(load<Number>(at));
    return is_normalised && std::is_integral_v<Number> ? std::max(-1.0, value / std::numeric_limits<Number>::max())
                                                       : value;
}

using ComponentReader = double (*)(const char*, bool);

ComponentReader reader_of(int type) {
    switch (type) {
    case TINYGLTF_COMPONENT_TYPE_BYTE:
        return component<std::int8_t>;
    case TINYGLTF_COMPONENT_TYPE_UNSIGNED_BYTE:
        return component<std::uint8_t>;
    case TINYGLTF_COMPONENT_TYPE_SHORT:
        return component<std::int16_t>;
    case TINYGLTF_COMPONENT_TYPE_UNSIGNED_SHORT:
        return component<std::uint16_t>;
    case TINYGLTF_COMPONENT_TYPE_UNSIGNED_INT:
        return component<std::uint32_t>;
    case TINYGLTF_COMPONENT_TYPE_FLOAT:
        return component<float>;
    default:
        return nullptr;
    }
}

/// Takes out what tinygltf would refuse though it is valid, and what is read from the JSON instead.
Json structure_of(Json gltf) {
    for (const char* key : {"materials", "textures", "images", "samplers", "cameras", "extensions", "extras"})
        gltf.erase(key);
    for (Json& accessor : gltf["accessors"]) {
        if (accessor.contains("sparse") && accessor["sparse"].value("count", 0) == 0)
            accessor.erase("sparse");
    }
    for (Json& mesh : gltf["meshes"]) {
        for (Json& primitive : mesh["primitives"]) {
            // It follows these without a check, and the compressed ones lead nowhere yet. The JSON still has them.
            primitive.erase("indices");
            primitive["attributes"] = Json::object();
            primitive.erase("targets");
            primitive.erase("extensions"); // Debian's build would unpack Draco itself, and crash.
        }
    }
    for (Json& animation : gltf["animations"]) {
        Json& channels = animation["channels"];
        channels.erase(std::remove_if(channels.begin(), channels.end(),
                                      [](const Json& channel) { return !channel.at("target").contains("node"); }),
                       channels.end());
    }
    for (Json& skin : gltf["skins"])
        skin.emplace("inverseBindMatrices", -1);
    return gltf;
}

} // namespace

std::optional<std::string> decode_data_uri(const std::string& uri) {
    if (!uri.starts_with("data:"))
        return std::nullopt;
    // tinygltf knows only a few media types, and the bytes tell what they are anyway.
    std::vector<unsigned char> bytes;
    std::string type;
    tinygltf::DecodeDataURI(&bytes, type, "data:application/octet-stream;base64," + uri.substr(uri.find(',') + 1), 0,
                            false);
    return std::string(bytes.begin(), bytes.end());
}

std::string decode_uri(const std::string& uri) {
    std::string text;
    for (std::size_t at = 0; at < uri.size(); ++at) {
        unsigned char code = 0;
        const bool is_escape = uri[at] == '%' && at + 2 < uri.size() &&
                               std::from_chars(&uri[at + 1], &uri[at + 3], code, 16).ptr == &uri[at + 3];
        text += is_escape ? static_cast<char>(code) : uri[at];
        at += is_escape ? 2 : 0;
    }
    return text;
}

GltfFile::GltfFile(std::string bytes, const Path& path, const std::function<void(Json&)>& prepare) : path_(path) {
    Glb glb = bytes.starts_with("glTF") || extension_of(path) != ".gltf"
                  ? Glb::parse(bytes, to_text(path))
                  : Glb{parse_json(decode_text(std::move(bytes)), to_text(path)), {}};
    std::string().swap(bytes);
    json_ = std::move(glb.document);
    if (const std::string version = json_.value("asset", Json::object()).value("version", "2");
        !version.starts_with('2'))
        throw InputError(to_text(path), "is glTF " + quote(version) + ", and Marrow reads glTF 2",
                         "Export it again as glTF 2.0.");
    order_nodes();
    prepare(json_);
    load_model(glb.buffer);
    unpack_meshopt(*this, model_);
    unpack_draco(*this, model_);
}

void GltfFile::order_nodes() {
    const Json& nodes = list_in(json_, "nodes");
    parents_.assign(nodes.size(), -1);
    for (int node = 0; node < count_of(nodes); ++node) {
        for (const int child : list_in(nodes[node], "children")) {
            if (at(parents_, child) >= 0)
                refuse("a node has two parents");
            parents_[child] = node;
        }
    }
    node_order_ = checked_node_order(parents_, to_text(path_));
}

void GltfFile::load_model(const std::string& own_buffer) {
    Json structure = structure_of(json_);
    structure.erase("buffers");
    const std::string text = structure.dump(-1, ' ', false, Json::error_handler_t::replace);
    std::string error;
    std::string remark;
    if (!tinygltf::TinyGLTF().LoadASCIIFromString(&model_, &error, &remark, text.data(), text.size(), ""))
        refuse("a part of it is missing or wrong (" + valid_utf8(error.substr(0, error.find('\n'))) + ")");
    if (model_.nodes.size() != parents_.size())
        refuse("its list of nodes is damaged");
    for (int mesh = 0; mesh < count_of(model_.meshes); ++mesh) {
        const Json& given = json_.at("meshes").at(mesh).at("primitives");
        for (int index = 0; index < count_of(model_.meshes[mesh].primitives); ++index) {
            tinygltf::Primitive& primitive = model_.meshes[mesh].primitives[index];
            primitive.indices = given.at(index).value("indices", -1);
            given.at(index).at("attributes").get_to(primitive.attributes);
            list_in(given.at(index), "targets").get_to(primitive.targets);
        }
    }
    for (const Json& buffer : list_in(json_, "buffers")) {
        const std::string uri = buffer.value("uri", "");
        std::optional<std::string> bytes = decode_data_uri(uri);
        if (!bytes && !uri.empty()) {
            const Path file = find_referenced_file(path_, decode_uri(uri));
            if (file.empty() && !buffer.contains("extensions"))
                throw InputError(to_text(path_), "its data file " + quote(decode_uri(uri)) + " is missing",
                                 "Put it beside the .gltf file, or export a .glb.");
            bytes = file.empty() ? "" : read_file(file);
        }
        const std::string_view data = bytes ? *bytes : model_.buffers.empty() ? std::string_view(own_buffer) : "";
        model_.buffers.emplace_back().data.assign(data.begin(), data.end());
    }
}

void GltfFile::refuse(const std::string& cause) const {
    throw InputError(to_text(path_), cause, "Export the file again.");
}

std::string_view GltfFile::view(int index) const {
    const tinygltf::BufferView& range = at(model_.bufferViews, index);
    const std::vector<unsigned char>& data = at(model_.buffers, range.buffer).data;
    if (range.byteOffset > data.size() || range.byteLength > data.size() - range.byteOffset)
        refuse("its data is shorter than it says, so it is cut short");
    return {reinterpret_cast<const char*>(data.data()) + range.byteOffset, range.byteLength};
}

template <class Value>
std::vector<Value> GltfFile::read(const tinygltf::Accessor& accessor) const {
    const std::size_t width = tinygltf::GetNumComponentsInType(accessor.type);
    require_at_most(accessor.count, max_corners, "values in one list", to_text(path_));
    // Calls `take` with the index and the value of each component in a run of elements.
    const auto each = [&](int from, std::size_t offset, std::size_t count, int type, std::size_t components,
                          bool is_normalised, const auto& take) {
        const ComponentReader reader = reader_of(type);
        if (reader == nullptr)
            refuse("a list in it has an unknown type");
        const std::string_view bytes = view(from);
        const std::size_t size = tinygltf::GetComponentSizeInBytes(type);
        const std::size_t stride = std::max(model_.bufferViews[from].byteStride, size * components);
        if (count > 0 && (offset > bytes.size() || (count - 1) * stride + size * components > bytes.size() - offset))
            refuse("a count of " + std::to_string(count) + " is more than the file holds");
        for (std::size_t i = 0; i < count; ++i) {
            for (std::size_t k = 0; k < components; ++k)
                take(i * components + k, reader(&bytes[offset + i * stride + k * size], is_normalised));
        }
    };
    const auto narrowed = [](double value) {
        return std::is_integral_v<Value> && !(value >= 0 && value < 4e9) ? std::numeric_limits<Value>::max()
                                                                         : static_cast<Value>(value);
    };
    std::vector<Value> values;
    if (accessor.bufferView >= 0) {
        values.reserve(std::min(accessor.count * width, view(accessor.bufferView).size()));
        each(accessor.bufferView, accessor.byteOffset, accessor.count, accessor.componentType, width,
             accessor.normalized, [&](std::size_t, double value) { values.push_back(narrowed(value)); });
    } else {
        require_at_most(accessor.count, max_vertices, "values in one list", to_text(path_));
        values.resize(accessor.count * width);
    }
    if (const auto& sparse = accessor.sparse; sparse.isSparse) {
        std::vector<std::size_t> places;
        const auto count = static_cast<std::uint32_t>(sparse.count);
        each(sparse.indices.bufferView, sparse.indices.byteOffset, count, sparse.indices.componentType, 1, false,
             [&](std::size_t, double place) {
                 if (!(place >= 0 && place < static_cast<double>(accessor.count)))
                     refuse("the index " + format_number(place) + " is out of range");
                 places.push_back(static_cast<std::size_t>(place));
             });
        each(sparse.values.bufferView, sparse.values.byteOffset, count, accessor.componentType, width,
             accessor.normalized,
             [&](std::size_t i, double value) { values[places[i / width] * width + i % width] = narrowed(value); });
    }
    return values;
}

Eigen::MatrixXf GltfFile::values(int accessor, int rows) const {
    const tinygltf::Accessor& source = at(model_.accessors, accessor);
    const int width = tinygltf::GetNumComponentsInType(source.type);
    if (rows != 0 && width != rows)
        refuse("a list in it has the wrong type");
    const std::vector<float> flat = read<float>(source);
    return Eigen::MatrixXf::Map(flat.data(), width, static_cast<Eigen::Index>(source.count));
}

std::vector<std::uint32_t> GltfFile::indices(int accessor) const {
    return read<std::uint32_t>(at(model_.accessors, accessor));
}

} // namespace marrow
