#include "core/io/gltf/gltf_unpacking.h"

#include "core/base/error.h"
#include "core/base/limits.h"

#include <draco/compression/decode.h>
#include <meshoptimizer.h>

namespace marrow {
namespace {

using Json = nlohmann::json;

const Json* extension_in(const Json& owner, std::initializer_list<const char*> names) {
    for (const char* name : names) {
        if (owner.contains("extensions") && owner["extensions"].contains(name))
            return &owner["extensions"][name];
    }
    return nullptr;
}

/// Adds a buffer of zeros, and makes `view` the whole of it.
unsigned char* give_buffer(tinygltf::Model& model, tinygltf::BufferView& view, std::size_t bytes) {
    view.buffer = count_of(model.buffers);
    view.byteOffset = 0;
    view.byteLength = bytes;
    model.buffers.emplace_back().data.resize(bytes);
    return model.buffers.back().data.data();
}

/// Makes an accessor `count` plain values of 4 bytes each, and returns where they go.
unsigned char* give_values(const GltfFile& file, tinygltf::Model& model, int index, int type, std::size_t count) {
    const std::size_t width = tinygltf::GetNumComponentsInType(file.at(model.accessors, index).type);
    tinygltf::Accessor& accessor = model.accessors[index];
    accessor.bufferView = count_of(model.bufferViews);
    accessor.byteOffset = 0;
    accessor.componentType = type;
    accessor.count = count;
    return give_buffer(model, model.bufferViews.emplace_back(), 4 * width * count);
}

void unpack_view(const GltfFile& file, const Json& packing, tinygltf::Model& model, int index) {
    const std::size_t count = packing.at("count");
    const std::size_t stride = packing.at("byteStride");
    const std::string mode = packing.at("mode");
    const std::string filter = packing.value("filter", "NONE");
    const bool is_sound =
        mode == "ATTRIBUTES"
            ? stride % 4 == 0 && stride > 0 && stride <= 256 && (filter != "OCTAHEDRAL" || stride <= 8) &&
                  (filter != "QUATERNION" || stride == 8)
            : (stride == 2 || stride == 4) && filter == "NONE" && (mode != "TRIANGLES" || count % 3 == 0);
    require_at_most(count, max_corners, "values in one list", to_text(file.path()));
    if (!is_sound)
        file.refuse("its meshopt compression is damaged");
    require_memory(static_cast<double>(count * stride), to_text(file.path()));
    tinygltf::BufferView& view = model.bufferViews[index];
    view.buffer = packing.at("buffer");
    view.byteOffset = packing.value("byteOffset", std::size_t());
    view.byteLength = packing.at("byteLength");
    const std::string packed(file.view(index));
    unsigned char* plain = give_buffer(model, view, count * stride);
    using Decoder = int (*)(void*, std::size_t, std::size_t, const unsigned char*, std::size_t);
    const Decoder decode = mode == "ATTRIBUTES"  ? meshopt_decodeVertexBuffer
                           : mode == "TRIANGLES" ? Decoder(meshopt_decodeIndexBuffer)
                                                 : Decoder(meshopt_decodeIndexSequence);
    if (decode(plain, count, stride, reinterpret_cast<const unsigned char*>(packed.data()), packed.size()) != 0 ||
        filter == "COLOR")
        throw InputError(to_text(file.path()), "its meshopt compression is damaged, or newer than Marrow reads",
                         "Export it again without compression.");
    if (filter == "OCTAHEDRAL")
        meshopt_decodeFilterOct(plain, count, stride);
    else if (filter == "QUATERNION")
        meshopt_decodeFilterQuat(plain, count, stride);
    else if (filter == "EXPONENTIAL")
        meshopt_decodeFilterExp(plain, count, stride);
}

float largest_of(int component_type) {
    const bool is_signed =
        component_type == TINYGLTF_COMPONENT_TYPE_BYTE || component_type == TINYGLTF_COMPONENT_TYPE_SHORT;
    const int bits = 8 * tinygltf::GetComponentSizeInBytes(component_type) - (is_signed ? 1 : 0);
    return std::ldexp(1.0F, bits) - 1;
}

void unpack_primitive(const GltfFile& file, const Json& packing, tinygltf::Model& model,
                      const tinygltf::Primitive& primitive) {
    const std::string_view packed = file.view(packing.at("bufferView"));
    draco::DecoderBuffer buffer;
    buffer.Init(packed.data(), packed.size());
    auto decoded = draco::Decoder().DecodeMeshFromBuffer(&buffer);
    if (!decoded.ok())
        file.refuse("its Draco compression is damaged");
    const draco::Mesh& mesh = *decoded.value();
    require_at_most(mesh.num_points(), max_vertices, "vertices", to_text(file.path()));
    if (primitive.indices >= 0) {
        unsigned char* plain = give_values(file, model, primitive.indices, TINYGLTF_COMPONENT_TYPE_UNSIGNED_INT,
                                           std::size_t{3} * mesh.num_faces());
        for (draco::FaceIndex face(0); face < mesh.num_faces(); ++face, plain += 12)
            std::memcpy(plain, mesh.face(face).data(), 12);
    }
    for (const auto& [name, id] : packing.at("attributes").items()) {
        const draco::PointAttribute* attribute = mesh.GetAttributeByUniqueId(id);
        const auto index = primitive.attributes.find(name);
        if (attribute == nullptr || index == primitive.attributes.end())
            file.refuse("its Draco compression is damaged");
        const tinygltf::Accessor before = file.at(model.accessors, index->second);
        const int width = tinygltf::GetNumComponentsInType(before.type);
        // Draco scales integers to fractions only if its own flag says so, and exporters set glTF's alone.
        const bool needs_scaling =
            before.normalized && !attribute->normalized() && attribute->data_type() != draco::DT_FLOAT32;
        // It may keep them in a wider type too, so the accessor's says what counts as one.
        const float scale = needs_scaling ? 1 / largest_of(before.componentType) : 1;
        unsigned char* plain =
            give_values(file, model, index->second, TINYGLTF_COMPONENT_TYPE_FLOAT, mesh.num_points());
        for (draco::PointIndex point(0); point < mesh.num_points(); ++point, plain += 4L * width) {
            Eigen::Matrix<float, 16, 1> value = Eigen::Matrix<float, 16, 1>::Zero();
            attribute->ConvertValue(attribute->mapped_index(point), static_cast<std::int8_t>(width), value.data());
            value *= scale;
            std::memcpy(plain, value.data(), std::size_t{4} * width);
        }
    }
}

} // namespace

void unpack_meshopt(const GltfFile& file, tinygltf::Model& model) {
    for (int view = 0; view < count_of(model.bufferViews); ++view) {
        if (const Json* packing = extension_in(file.json().at("bufferViews").at(view),
                                               {"EXT_meshopt_compression", "KHR_meshopt_compression"}))
            unpack_view(file, *packing, model, view);
    }
}

void unpack_draco(const GltfFile& file, tinygltf::Model& model) {
    for (int mesh = 0; mesh < count_of(model.meshes); ++mesh) {
        for (int index = 0; index < count_of(model.meshes[mesh].primitives); ++index) {
            if (const Json* packing = extension_in(file.json().at("meshes").at(mesh).at("primitives").at(index),
                                                   {"KHR_draco_mesh_compression"}))
                unpack_primitive(file, *packing, model, model.meshes[mesh].primitives[index]);
        }
    }
}

} // namespace marrow
