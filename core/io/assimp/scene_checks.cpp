#include "core/io/assimp/scene_checks.h"

#include "core/base/error.h"
#include "core/base/limits.h"
#include "core/io/assimp/fbx_tree.h"
#include "core/io/bytes.h"
#include "core/io/gltf/glb.h"
#include "core/io/text.h"

#include <map>
#include <set>

namespace marrow {
namespace {

using Json = nlohmann::json;

[[noreturn]] void refuse(const std::string& subject, const std::string& cause) {
    throw InputError(subject, cause, "Export the file again.");
}

const Json& list(const Json& parent, const char* key) {
    static const Json none = Json::array();
    return parent.contains(key) ? parent.at(key) : none;
}

std::uint64_t component_size(const Json& accessor) {
    const int type = accessor.at("componentType");
    return type <= 5121 ? 1 : type <= 5123 ? 2 : 4;
}

void check_accessors(const Json& gltf, const std::string& subject) {
    static const std::map<std::string, std::uint64_t> widths{{"SCALAR", 1}, {"VEC2", 2}, {"VEC3", 3}, {"VEC4", 4},
                                                             {"MAT2", 4},   {"MAT3", 9}, {"MAT4", 16}};
    for (const Json& accessor : list(gltf, "accessors")) {
        const std::uint64_t count = accessor.at("count");
        require_at_most(count, max_corners, "values in one list", subject);
        if (!accessor.contains("bufferView") || count == 0)
            continue;
        const Json& view = gltf.at("bufferViews").at(accessor.at("bufferView").get<std::size_t>());
        const std::uint64_t size = component_size(accessor) * widths.at(accessor.at("type"));
        if (accessor.value("byteOffset", 0ULL) + (count - 1) * view.value("byteStride", size) + size >
            view.at("byteLength").get<std::uint64_t>())
            refuse(subject, "a count of " + std::to_string(count) + " is more than the file holds");
    }
}

/// Assimp drops such faces without a word. Only a GLB's own buffer is at hand here.
void check_indices(const Glb& glb, const Json& primitive, const std::string& subject) {
    const Json& accessors = glb.document.at("accessors");
    const Json& indices = accessors.at(primitive.at("indices").get<std::size_t>());
    if (!indices.contains("bufferView") || !primitive.at("attributes").contains("POSITION"))
        return;
    const std::uint64_t vertices =
        accessors.at(primitive.at("attributes").at("POSITION").get<std::size_t>()).at("count");
    const Json& view = glb.document.at("bufferViews").at(indices.at("bufferView").get<std::size_t>());
    const std::uint64_t size = component_size(indices);
    const std::uint64_t first = view.value("byteOffset", 0ULL) + indices.value("byteOffset", 0ULL);
    const std::uint64_t end = first + size * indices.at("count").get<std::uint64_t>();
    for (std::uint64_t at = first; view.at("buffer") == 0 && end <= glb.buffer.size() && at < end; at += size) {
        std::uint32_t index = 0;
        std::memcpy(&index, &glb.buffer[at], size);
        if (index >= vertices)
            refuse(subject, "the index " + std::to_string(index) + " is out of range");
    }
}

void check_skins(const Json& gltf, const std::string& subject) {
    for (const Json& skin : list(gltf, "skins")) {
        require_at_most(skin.at("joints").size(), max_bones, "bones", subject);
        if (skin.contains("inverseBindMatrices") &&
            gltf.at("accessors").at(skin.at("inverseBindMatrices").get<std::size_t>()).at("count") <
                skin.at("joints").size())
            refuse(subject, "a skin has fewer bind matrices than joints");
    }
}

void check_gltf(const Glb& glb, const std::string& subject) {
    try {
        check_accessors(glb.document, subject);
        check_skins(glb.document, subject);
        for (const Json& mesh : list(glb.document, "meshes")) {
            for (const Json& primitive : list(mesh, "primitives")) {
                if (primitive.contains("indices"))
                    check_indices(glb, primitive, subject);
            }
        }
    } catch (const Json::exception&) {
        refuse(subject, "a part of it is missing or refers to nothing");
    } catch (const std::out_of_range&) {
        refuse(subject, "a list in it has an unknown type");
    }
}

/// glTF refers to a joint by its number and lets names repeat, but Assimp refers to it by name. True if any changed.
bool rename_repeated_joints(Json& gltf) {
    std::set<std::size_t> joints;
    for (const Json& skin : list(gltf, "skins")) {
        for (const Json& joint : skin.at("joints")) {
            if (joint.is_number_unsigned() && joint < list(gltf, "nodes").size() && list(gltf, "nodes").is_array())
                joints.insert(joint.get<std::size_t>());
        }
    }
    std::set<std::string> taken;
    std::vector<std::size_t> repeats;
    for (const std::size_t joint : joints) {
        const Json& node = gltf["nodes"][joint];
        if (node.contains("name") && node["name"].is_string() && !node["name"].get<std::string>().empty() &&
            !taken.insert(node["name"].get<std::string>()).second)
            repeats.push_back(joint);
    }
    for (const std::size_t joint : repeats) {
        Json& name = gltf["nodes"][joint]["name"];
        const std::string given = name;
        for (int number = 2; !taken.insert(name.get<std::string>()).second; ++number)
            name = given + "_" + std::to_string(number);
    }
    return !repeats.empty();
}

} // namespace

std::string checked_scene_bytes(std::string bytes, const Path& path) {
    const std::string extension = extension_of(path);
    const std::string subject = to_text(path);
    if (extension == ".glb") {
        Glb glb = Glb::parse(bytes, subject);
        check_gltf(glb, subject);
        if (rename_repeated_joints(glb.document))
            return glb.to_glb();
    } else if (is_binary_fbx(bytes)) {
        parse_fbx(bytes, subject);
    } else {
        bytes = decode_text(std::move(bytes));
        if (extension == ".gltf") {
            Glb gltf{parse_json(bytes, subject), {}};
            check_gltf(gltf, subject);
            if (rename_repeated_joints(gltf.document))
                return gltf.document.dump();
        }
    }
    return bytes;
}

} // namespace marrow
