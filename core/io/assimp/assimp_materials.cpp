#include "core/io/assimp/assimp_materials.h"

#include "core/io/mesh/mesh_builder.h"
#include "core/io/text.h"

#include <assimp/GltfMaterial.h>
#include <assimp/scene.h>

namespace marrow {
namespace {

/// By TextureSlot. Assimp files glTF's metallic-roughness map under "unknown", and its occlusion under "light map".
constexpr std::array<aiTextureType, texture_slot_count> texture_types{
    aiTextureType_DIFFUSE,  aiTextureType_NORMALS, aiTextureType_UNKNOWN,           aiTextureType_EMISSIVE,
    aiTextureType_LIGHTMAP, aiTextureType_OPACITY, aiTextureType_DIFFUSE_ROUGHNESS, aiTextureType_METALNESS,
    aiTextureType_SPECULAR, aiTextureType_HEIGHT};

Texture import_texture(const aiString& reference, const aiScene& scene, const Path& path, Warnings& warnings) {
    const aiTexture* embedded = scene.GetEmbeddedTexture(reference.C_Str());
    if (embedded == nullptr || embedded->mHeight != 0)
        return load_texture(path, reference.C_Str(), warnings);
    std::string bytes(reinterpret_cast<const char*>(embedded->pcData), embedded->mWidth);
    const std::string format = image_format(bytes);
    return {format.empty() ? "tga" : format, std::move(bytes)};
}

float unit(float value) {
    return value >= 0 ? std::min(value, 1.0F) : 0;
}

} // namespace

Material import_material(const aiMaterial& source, const aiScene& scene, const Path& path, Warnings& warnings) {
    Material material;
    if (aiString name; source.Get(AI_MATKEY_NAME, name) == AI_SUCCESS && name.length > 0)
        material.name = valid_utf8(name.C_Str());
    aiColor4D colour(0.8F, 0.8F, 0.8F, 1);
    const bool physical = source.Get(AI_MATKEY_BASE_COLOR, colour) == AI_SUCCESS;
    if (!physical)
        source.Get(AI_MATKEY_COLOR_DIFFUSE, colour);
    material.colour = {unit(colour.r), unit(colour.g), unit(colour.b), unit(colour.a)};
    if (aiColor3D glow; source.Get(AI_MATKEY_COLOR_EMISSIVE, glow) == AI_SUCCESS)
        material.emissive = {unit(glow.r), unit(glow.g), unit(glow.b)};
    source.Get(AI_MATKEY_METALLIC_FACTOR, material.metallic);
    source.Get(AI_MATKEY_ROUGHNESS_FACTOR, material.roughness);
    material.metallic = unit(material.metallic);
    material.roughness = unit(material.roughness);
    source.Get(AI_MATKEY_TWOSIDED, material.double_sided);
    if (aiString mode; source.Get(AI_MATKEY_GLTF_ALPHAMODE, mode) == AI_SUCCESS &&
                       (mode == aiString("MASK") || mode == aiString("BLEND")))
        material.alpha_mode = mode.C_Str();
    for (int slot = 0; slot < texture_slot_count; ++slot) {
        if (aiString reference; source.GetTexture(texture_types[slot], 0, &reference) == AI_SUCCESS)
            material.textures[slot] = import_texture(reference, scene, path, warnings);
    }
    if (float opacity = 1; source.Get(AI_MATKEY_OPACITY, opacity) == AI_SUCCESS && opacity > 0 && opacity < 1) {
        material.colour.w() = opacity;
        material.alpha_mode = "BLEND";
    }
    // Outside glTF, a texture replaces the colour instead of tinting it.
    if (!physical && !material.texture(TextureSlot::BaseColour).bytes.empty())
        material.colour.head<3>().setOnes();
    return material;
}

aiMaterial* export_material(const Material& material, const std::function<std::string(const Texture&)>& refer) {
    auto result = std::make_unique<aiMaterial>();
    const aiString name(material.name);
    const aiString alpha_mode(material.alpha_mode);
    const aiColor4D colour(material.colour[0], material.colour[1], material.colour[2], material.colour[3]);
    const aiColor3D glow(material.emissive[0], material.emissive[1], material.emissive[2]);
    const int two_sided = material.double_sided ? 1 : 0;
    result->AddProperty(&name, AI_MATKEY_NAME);
    result->AddProperty(&alpha_mode, AI_MATKEY_GLTF_ALPHAMODE);
    result->AddProperty(&colour, 1, AI_MATKEY_BASE_COLOR);
    result->AddProperty(&colour, 1, AI_MATKEY_COLOR_DIFFUSE);
    result->AddProperty(&glow, 1, AI_MATKEY_COLOR_EMISSIVE);
    result->AddProperty(&material.metallic, 1, AI_MATKEY_METALLIC_FACTOR);
    result->AddProperty(&material.roughness, 1, AI_MATKEY_ROUGHNESS_FACTOR);
    result->AddProperty(&colour.a, 1, AI_MATKEY_OPACITY);
    result->AddProperty(&two_sided, 1, AI_MATKEY_TWOSIDED);
    for (int slot = 0; slot < texture_slot_count; ++slot) {
        const aiString reference(material.textures[slot].bytes.empty() ? "" : refer(material.textures[slot]));
        if (reference.length > 0)
            result->AddProperty(&reference, AI_MATKEY_TEXTURE(texture_types[slot], 0));
    }
    return result.release();
}

} // namespace marrow
