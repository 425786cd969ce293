#include "core/io/gltf/gltf_materials.h"

#include "core/base/error.h"
#include "core/base/limits.h"
#include "core/io/mesh/mesh_builder.h"
#include "core/io/text.h"

#include <map>

namespace marrow {
namespace {

using Json = nlohmann::json;

float number_in(const Json& parent, const char* key, double otherwise, double low = 0, double high = 1) {
    return static_cast<float>(std::clamp(parent.value(key, otherwise), low, high));
}

template <class Vector>
Vector vector_in(const Json& parent, const char* key, Vector otherwise, double low = 0, double high = 1) {
    if (!parent.contains(key))
        return otherwise;
    for (int k = 0; k < otherwise.size(); ++k)
        otherwise[k] = static_cast<float>(std::clamp(parent.at(key).at(k).get<double>(), low, high));
    return otherwise;
}

class MaterialReader {
public:
    MaterialReader(const GltfFile& file, Warnings& warnings) : file_(file), warnings_(warnings) {}

    Material read(const Json& source) {
        const Json& physical = object_in(source, "pbrMetallicRoughness");
        Json extensions = object_in(source, "extensions");
        Material material{.name = source.value("name", "material"),
                          .colour = vector_in(physical, "baseColorFactor", Colour(1, 1, 1, 1)),
                          .emissive = vector_in(source, "emissiveFactor", Vec3f(0, 0, 0)) *
                                      number_in(object_in(extensions, "KHR_materials_emissive_strength"),
                                                "emissiveStrength", 1, 0, 1e9),
                          .metallic = number_in(physical, "metallicFactor", 1),
                          .roughness = number_in(physical, "roughnessFactor", 1),
                          .double_sided = source.value("doubleSided", false),
                          .alpha_cutoff = number_in(source, "alphaCutoff", 0.5, 0, 1e9),
                          .unlit = extensions.erase("KHR_materials_unlit") > 0};
        if (const std::string mode = source.value("alphaMode", ""); mode == "MASK" || mode == "BLEND")
            material.alpha_mode = mode;
        material.texture(TextureSlot::BaseColour) = texture(object_in(physical, "baseColorTexture"));
        material.texture(TextureSlot::MetallicRoughness) = texture(object_in(physical, "metallicRoughnessTexture"));
        material.texture(TextureSlot::Normal) = texture(object_in(source, "normalTexture"));
        material.texture(TextureSlot::Emissive) = texture(object_in(source, "emissiveTexture"));
        material.texture(TextureSlot::Occlusion) = texture(object_in(source, "occlusionTexture"));
        if (extensions.contains("KHR_materials_pbrSpecularGlossiness") && !physical.contains("baseColorFactor") &&
            !physical.contains("baseColorTexture"))
            approximate_glossy(extensions["KHR_materials_pbrSpecularGlossiness"], material);
        extensions.erase("KHR_materials_emissive_strength");

        Json kept = Json::object();
        for_each_texture_reference(extensions, [&](Json& reference) {
            material.extensions.textures.push_back(texture(reference));
            reference["index"] = material.extensions.textures.size() - 1;
        });
        if (!extensions.empty())
            kept["extensions"] = std::move(extensions);
        if (source.contains("extras"))
            kept["extras"] = source["extras"];
        material.extensions.json = kept.empty() ? "" : kept.dump();
        return material;
    }

    const Texture& image(std::size_t index) {
        const auto [entry, is_new] = images_.try_emplace(index);
        if (!is_new)
            return entry->second;
        const Json& source = file_.json().at("images").at(index);
        const std::string uri = source.value("uri", "");
        std::optional<std::string> bytes =
            source.contains("bufferView") ? std::string(file_.view(source["bufferView"])) : decode_data_uri(uri);
        if (!bytes) {
            entry->second = load_texture(file_.path(), decode_uri(uri), warnings_);
        } else if (std::string format = image_format(*bytes); !format.empty()) {
            entry->second = {std::move(format), std::move(*bytes)};
        } else {
            warnings_.push_back(to_text(file_.path()) + ": its image " + std::to_string(index + 1) +
                                " is in no known format, and is left out.");
        }
        entry->second.name = source.value("name", entry->second.name);
        return entry->second;
    }

private:
    /// For the programs and formats that know only metal and roughness. The extension itself is kept too.
    void approximate_glossy(const Json& glossy, Material& material) {
        material.colour = vector_in(glossy, "diffuseFactor", Colour(1, 1, 1, 1));
        material.texture(TextureSlot::BaseColour) = texture(object_in(glossy, "diffuseTexture"));
        material.metallic = 0;
        constexpr float usual_gloss = 0.4F; // Of a map, which the extension alone holds.
        material.roughness = 1 - number_in(glossy, "glossinessFactor", 1) *
                                     (glossy.contains("specularGlossinessTexture") ? usual_gloss : 1);
    }

    Texture texture(const Json& reference) {
        if (!reference.contains("index"))
            return {};
        const Json& source = file_.json().at("textures").at(reference["index"].get<std::size_t>());
        const Json* holder = &source;
        for (const Json& extension : object_in(source, "extensions")) // WebP and KTX, with no plain image beside.
            holder = holder->contains("source") ? holder : &extension;
        Texture result = holder->contains("source") ? image(holder->at("source")) : Texture();
        if (result.empty())
            return {};
        const Json sampler = source.contains("sampler")
                                 ? file_.json().at("samplers").at(source["sampler"].get<std::size_t>())
                                 : Json::object();
        for (const int axis : {0, 1}) {
            const int code = sampler.value(axis == 0 ? "wrapS" : "wrapT", 0);
            result.wrap[axis] = code == gltf_wrap_codes[1]   ? Wrap::Clamp
                                : code == gltf_wrap_codes[2] ? Wrap::Mirror
                                                             : Wrap::Repeat;
        }
        result.filters = {sampler.value("magFilter", 0), sampler.value("minFilter", 0)};
        const Json& placing = object_in(object_in(reference, "extensions"), "KHR_texture_transform");
        constexpr double largest = 1e9;
        result.uv_set = std::clamp(placing.value("texCoord", reference.value("texCoord", 0)), 0, max_uv_sets - 1);
        result.transform = {vector_in(placing, "offset", Eigen::Vector2f(0, 0), -largest, largest),
                            vector_in(placing, "scale", Eigen::Vector2f(1, 1), -largest, largest),
                            number_in(placing, "rotation", 0, -largest, largest)};
        result.strength =
            number_in(reference, reference.contains("scale") ? "scale" : "strength", 1, -largest, largest);
        return result;
    }

    const GltfFile& file_;
    Warnings& warnings_;
    std::map<std::size_t, Texture> images_;
};

} // namespace

std::vector<Material> read_gltf_materials(const GltfFile& file, Warnings& warnings) {
    MaterialReader reader(file, warnings);
    std::vector<Material> materials;
    for (const Json& source : list_in(file.json(), "materials"))
        materials.push_back(reader.read(source));
    return materials;
}

Texture read_gltf_image(const GltfFile& file, std::size_t index, Warnings& warnings) {
    return MaterialReader(file, warnings).image(index);
}

void for_each_texture_reference(Json& extensions, const std::function<void(Json&)>& change) {
    for (const auto& [key, value] : extensions.items()) {
        // By the convention of every Khronos extension, and of VRM's.
        if (value.is_object() && value.contains("index") && lower_case(key).find("texture") != std::string::npos)
            change(value);
        else if (value.is_structured())
            for_each_texture_reference(value, change);
    }
}

} // namespace marrow
