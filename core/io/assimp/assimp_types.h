#pragma once

#include "core/base/geometry.h"

#include <assimp/scene.h>

#include <algorithm>

/// Between Assimp's types and ours.
namespace marrow {

inline Vec3 from_assimp(const aiVector3D& v) {
    return {v.x, v.y, v.z};
}

inline Quat from_assimp(const aiQuaternion& q) {
    return Quat(q.w, q.x, q.y, q.z).normalized();
}

inline Transform from_assimp(const aiMatrix4x4& m) {
    Transform result = Transform::Identity();
    for (unsigned row = 0; row < 3; ++row) {
        for (unsigned column = 0; column < 4; ++column)
            result(row, column) = m[row][column];
    }
    return result;
}

inline aiVector3D to_assimp(const Vec3f& v) {
    return {v.x(), v.y(), v.z()};
}

inline aiMatrix4x4 to_assimp(const Transform& transform) {
    aiMatrix4x4 result;
    for (unsigned row = 0; row < 3; ++row) {
        for (unsigned column = 0; column < 4; ++column)
            result[row][column] = static_cast<float>(transform(row, column));
    }
    return result;
}

/// A copy of `values` that an Assimp structure will own and delete.
template <class Value>
Value* owned_array(const std::vector<Value>& values) {
    if (values.empty())
        return nullptr;
    auto* array = new Value[values.size()];
    std::ranges::copy(values, array);
    return array;
}

template <class Value>
void assign(Value*& array, unsigned& count, const std::vector<Value>& values) {
    array = owned_array(values);
    count = static_cast<unsigned>(values.size());
}

} // namespace marrow
