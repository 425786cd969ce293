#include "core/io/gltf/gltf_materials.h"
#include "core/io/gltf/gltf_writing.h"

namespace marrow {
namespace {

using Json = nlohmann::json;

template <class Vector>
Json to_list(const Vector& vector) {
    return std::vector<float>(vector.begin(), vector.end());
}

/// The index of `entry` in the list, which gets it if it is new.
std::size_t place_in(Json& list, const Json& entry) {
    const std::size_t place = std::find(list.begin(), list.end(), entry) - list.begin();
    if (place == list.size())
        list.push_back(entry);
    return place;
}

class MaterialWriter {
public:
    MaterialWriter(Glb& glb, int uv_sets) : glb_(glb), uv_sets_(uv_sets) {}

    Json write(const Material& material) {
        Json json = material.extensions.json.empty() ? Json::object() : Json::parse(material.extensions.json);
        if (json.contains("extensions"))
            write_extension_textures(json["extensions"], material.extensions.textures);
        json["name"] = material.name;
        Json& physical = json["pbrMetallicRoughness"] = {{"baseColorFactor", to_list(material.colour)},
                                                         {"metallicFactor", material.metallic},
                                                         {"roughnessFactor", material.roughness}};
        refer(physical, "baseColorTexture", material.texture(TextureSlot::BaseColour));
        refer(physical, "metallicRoughnessTexture", material.texture(TextureSlot::MetallicRoughness));
        refer(json, "normalTexture", material.texture(TextureSlot::Normal), "scale");
        refer(json, "emissiveTexture", material.texture(TextureSlot::Emissive));
        refer(json, "occlusionTexture", material.texture(TextureSlot::Occlusion), "strength");
        if (const Texture& specular = material.texture(TextureSlot::Specular); is_usable(specular))
            refer(json["extensions"]["KHR_materials_specular"], "specularColorTexture", specular);
        const float glow = std::max(1.0F, material.emissive.maxCoeff());
        if (!material.emissive.isZero(0))
            json["emissiveFactor"] = to_list((material.emissive / glow).eval());
        if (glow > 1)
            json["extensions"]["KHR_materials_emissive_strength"]["emissiveStrength"] = glow;
        if (material.unlit)
            json["extensions"]["KHR_materials_unlit"] = Json::object();
        if (material.alpha_mode == "MASK")
            json["alphaCutoff"] = material.alpha_cutoff;
        json["alphaMode"] = material.alpha_mode;
        json["doubleSided"] = material.double_sided;
        const Json extensions = json.value("extensions", Json::object());
        for (const auto& [name, content] : extensions.items())
            declare_extension(glb_.document, name);
        return json;
    }

private:
    bool is_usable(const Texture& texture) const { return !texture.empty() && uv_sets_ > 0; }

    void write_extension_textures(Json& extensions, std::span<const Texture> textures) {
        for_each_texture_reference(extensions, [&](Json& reference) {
            const std::size_t index =
                reference["index"].is_number_unsigned() ? reference["index"].get<std::size_t>() : textures.size();
            if (index < textures.size() && is_usable(textures[index]))
                reference.update(this->reference(textures[index]));
            else
                reference = nullptr;
        });
        Json cleaned = Json::object();
        cleaned.merge_patch(extensions); // Which drops the nulls.
        extensions = std::move(cleaned);
    }

    void refer(Json& owner, const char* key, const Texture& texture, const char* strength = nullptr) {
        if (!is_usable(texture))
            return;
        owner[key] = reference(texture);
        if (strength != nullptr && texture.strength != 1)
            owner[key][strength] = texture.strength;
    }

    Json reference(const Texture& texture) {
        Json& gltf = glb_.document;
        Json sampler{{"wrapS", gltf_wrap_codes[static_cast<int>(texture.wrap[0])]},
                     {"wrapT", gltf_wrap_codes[static_cast<int>(texture.wrap[1])]}};
        for (const int which : {0, 1}) {
            if (texture.filters[which] != 0)
                sampler[which == 0 ? "magFilter" : "minFilter"] = texture.filters[which];
        }
        Json entry{{"sampler", place_in(gltf["samplers"], sampler)}};
        if (const std::string needs = texture.format == "webp"   ? "EXT_texture_webp"
                                      : texture.format == "ktx2" ? "KHR_texture_basisu"
                                                                 : "";
            needs.empty()) {
            entry["source"] = image(texture);
        } else {
            entry["extensions"][needs]["source"] = image(texture);
            declare_extension(gltf, needs);
            place_in(gltf["extensionsRequired"], needs);
        }
        Json json{{"index", place_in(gltf["textures"], entry)},
                  {"texCoord", texture.uv_set < uv_sets_ ? texture.uv_set : 0}};
        if (const auto& [offset, scale, rotation] = texture.transform; texture.transform != TextureTransform()) {
            json["extensions"]["KHR_texture_transform"] = {
                {"offset", to_list(offset)}, {"scale", to_list(scale)}, {"rotation", rotation}};
            declare_extension(gltf, "KHR_texture_transform");
        }
        return json;
    }

    std::size_t image(const Texture& texture) {
        const std::size_t index = std::ranges::find(images_, texture.bytes) - images_.begin();
        if (index == images_.size()) {
            images_.push_back(texture.bytes);
            append_image(glb_, texture);
        }
        return index;
    }

    Glb& glb_;
    int uv_sets_;
    std::vector<SharedBytes> images_;
};

} // namespace

std::size_t append_image(Glb& glb, const Texture& texture) {
    Json entry{{"bufferView", append_view(glb, texture.bytes)},
               {"mimeType", "image/" + (texture.format == "jpg" ? "jpeg" : texture.format)}};
    if (!texture.name.empty())
        entry["name"] = texture.name;
    glb.document["images"].push_back(std::move(entry));
    return glb.document["images"].size() - 1;
}

void append_materials(Glb& glb, std::span<const Material> materials, int uv_sets) {
    MaterialWriter writer(glb, uv_sets);
    Json list = Json::array();
    for (const Material& material : materials)
        list.push_back(writer.write(material));
    glb.document["materials"] = std::move(list);
}

} // namespace marrow
