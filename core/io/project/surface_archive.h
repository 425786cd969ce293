#pragma once

#include "core/io/project/archive.h"
#include "core/mesh/mesh.h"

namespace marrow {

/// Materials and morph targets in a project. What format 1 lacked takes its default when it is read.

/// Each image is stored with the first texture that has it, and later ones refer to it by its number among `images`.
nlohmann::json put_material(const Material& material, std::vector<SharedBytes>& images, ArchiveWriter& archive);
Material get_material(const nlohmann::json& json, std::vector<SharedBytes>& images, ArchiveReader& archive);

nlohmann::json put_metadata(const Metadata& metadata, std::vector<SharedBytes>& images, ArchiveWriter& archive);
Metadata get_metadata(const nlohmann::json& json, std::vector<SharedBytes>& images, ArchiveReader& archive);

nlohmann::json put_morphs(const MorphTargets& morphs, ArchiveWriter& archive);
MorphTargets get_morphs(const nlohmann::json& json, const Mesh& mesh, ArchiveReader& archive);

template <class Vector>
nlohmann::json to_list(const Vector& vector) {
    return std::vector<double>(vector.begin(), vector.end());
}

template <class Vector>
Vector from_list(const nlohmann::json& list) {
    Vector vector;
    for (int k = 0; k < vector.size(); ++k)
        vector[k] = static_cast<typename Vector::Scalar>(std::clamp(list.at(k).get<double>(), -1e30, 1e30));
    return vector;
}

inline bool all_within(std::span<const int> indices, int low, int end) {
    return std::ranges::all_of(indices, [&](int index) { return index >= low && index < end; });
}

template <class Value>
bool all_finite(const std::vector<Value>& values) {
    return std::ranges::all_of(values, [](const Value& value) { return value.allFinite(); });
}

} // namespace marrow
