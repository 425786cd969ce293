#pragma once

#include "core/io/bytes.h"
#include "core/io/gltf/glb.h"

#include <vector>

/// Appending lists of numbers to a glTF file. Each function returns the index of what it added.
namespace marrow {

template <class Value>
constexpr int gltf_component_type = std::is_same_v<Value, float> ? 5126
                                    : sizeof(Value) == 4         ? 5125
                                                                 : 5123;

inline std::size_t append_entry(nlohmann::json& list, nlohmann::json entry) {
    list.push_back(std::move(entry));
    return list.size() - 1;
}

inline std::size_t append_view(Glb& glb, std::string_view bytes) {
    pad_to(glb.buffer, 4);
    const nlohmann::json view{{"buffer", 0}, {"byteOffset", glb.buffer.size()}, {"byteLength", bytes.size()}};
    glb.buffer.append(bytes);
    return append_entry(glb.document["bufferViews"], view);
}

template <class Value>
std::size_t append_values(Glb& glb, const std::vector<Value>& values) {
    return append_view(glb, {reinterpret_cast<const char*>(values.data()), values.size() * sizeof(Value)});
}

/// @param values floats, or unsigned integers of 16 or 32 bits. @param width how many make one element.
template <class Value>
std::size_t append_accessor(Glb& glb, const std::vector<Value>& values, std::size_t width) {
    const std::string type = width == 1 ? "SCALAR" : width == 16 ? "MAT4" : "VEC" + std::to_string(width);
    const std::size_t view = append_values(glb, values);
    return append_entry(glb.document["accessors"], {{"bufferView", view},
                                                    {"componentType", gltf_component_type<Value>},
                                                    {"count", values.size() / width},
                                                    {"type", type}});
}

} // namespace marrow
