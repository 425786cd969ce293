#include "core/io/assimp/fbx_materials.h"

#include "core/base/error.h"
#include "core/io/gltf/gltf_file.h"
#include "core/io/mesh/mesh_builder.h"
#include "core/io/mesh/separate_maps.h"
#include "core/io/text.h"

#include <numbers>

namespace marrow {
namespace {

using enum TextureSlot;

/// The last part of a property's name, as of "Maya|baseColor".
std::string short_name(const std::string& property) {
    return property.substr(property.rfind('|') + 1);
}

std::optional<TextureSlot> slot_of(const std::string& property) {
    static const std::map<std::string, TextureSlot> slots{{"DiffuseColor", BaseColour},
                                                          {"TEX_color_map", BaseColour},
                                                          {"baseColor", BaseColour},
                                                          {"base_color_map", BaseColour},
                                                          {"NormalMap", Normal},
                                                          {"TEX_normal_map", Normal},
                                                          {"normalCamera", Normal},
                                                          {"norm_map", Normal},
                                                          {"Bump", Height},
                                                          {"bump_map", Height},
                                                          {"EmissiveColor", Emissive},
                                                          {"EmissiveFactor", Emissive},
                                                          {"TEX_emissive_map", Emissive},
                                                          {"emissionColor", Emissive},
                                                          {"emit_color_map", Emissive},
                                                          {"AmbientColor", Occlusion},
                                                          {"TEX_ao_map", Occlusion},
                                                          {"ao_map", Occlusion},
                                                          {"TransparentColor", Opacity},
                                                          {"TransparencyFactor", Opacity},
                                                          {"opacity", Opacity},
                                                          {"cutout_map", Opacity},
                                                          {"opacity_map", Opacity},
                                                          {"ShininessExponent", Roughness},
                                                          {"Shininess", Roughness},
                                                          {"TEX_roughness_map", Roughness},
                                                          {"specularRoughness", Roughness},
                                                          {"roughness_map", Roughness},
                                                          {"ReflectionFactor", Metallic},
                                                          {"TEX_metallic_map", Metallic},
                                                          {"metalness", Metallic},
                                                          {"metalness_map", Metallic},
                                                          {"SpecularColor", Specular},
                                                          {"SpecularFactor", Specular},
                                                          {"specularColor", Specular},
                                                          {"refl_color_map", Specular}};
    const auto found = slots.find(short_name(property));
    return found == slots.end() ? std::nullopt : std::optional(found->second);
}

/// Stingray and 3ds Max keep a map connected while it is switched off. Stingray also connects its own lighting.
bool is_in_use(const FbxObject& material, const std::string& property) {
    if (!property.starts_with("Maya|TEX_"))
        return material.number(property + "_on", 1) != 0;
    return property.ends_with("_map") && material.number("Maya|use_" + short_name(property).substr(4), 1) != 0;
}

float fraction(double value) {
    return static_cast<float>(std::clamp(value, 0.0, 1.0));
}

Vec3f tint(const Vec3& colour, double brightest = 1) {
    return colour.cwiseMax(0).cwiseMin(brightest).cast<float>();
}

/// Returns how strongly an emissive map glows.
double read_factors(const FbxObject& source, Material& material) {
    const Vec3 grey = Vec3::Constant(0.8);
    const auto set = [&](const Vec3& colour, double opacity, double roughness, double metallic, const Vec3& glow,
                         double strength) {
        material.colour << tint(colour), fraction(opacity);
        material.roughness = fraction(roughness);
        material.metallic = fraction(metallic);
        material.emissive = tint(strength * glow, 1e6);
        return std::clamp(strength, 0.0, 1e6);
    };
    const auto number = [&](const std::string& key, double otherwise) { return source.number(key, otherwise); };
    const auto colour = [&](const std::string& key) { return source.vector(key, Vec3::Zero()); };
    if (source.property("Maya|base_color") != nullptr)
        return set(colour("Maya|base_color"), number("Maya|opacity", 1), number("Maya|roughness", 0.5),
                   number("Maya|metallic", 0), colour("Maya|emissive"), number("Maya|emissive_intensity", 1));
    if (source.property("Maya|baseColor") != nullptr)
        return set(number("Maya|base", 1) * colour("Maya|baseColor"),
                   source.vector("Maya|opacity", Vec3::Ones()).mean(), number("Maya|specularRoughness", 0.5),
                   number("Maya|metalness", 0), colour("Maya|emissionColor"), number("Maya|emission", 0));
    if (const std::string max = "3dsMax|Parameters|"; source.property(max + "base_color") != nullptr)
        return set(number(max + "base_weight", 1) * colour(max + "base_color"), 1 - number(max + "transparency", 0),
                   std::abs(number(max + "roughness_inv", 0) - number(max + "roughness", 0.5)),
                   number(max + "metalness", 0), colour(max + "emit_color"), number(max + "emission", 0));
    if (const std::string max = "3dsMax|main|"; source.property(max + "basecolor") != nullptr)
        return set(colour(max + "basecolor"), 1, number(max + "roughness", 0.5), number(max + "metalness", 0),
                   colour(max + "emit_color"), 1);
    // Maya sets the factor to one and means the colour; others set the factor and leave the colour alone.
    const double clear = number("TransparencyFactor", 0);
    const double opacity =
        clear > 0 && clear < 1 ? 1 - clear : number("Opacity", 1 - clear * colour("TransparentColor").mean());
    // The last two are Blender's use of Phong's numbers, which other programs leave at a plain dielectric.
    return set(source.vector("DiffuseColor", grey), opacity,
               1 - std::sqrt(std::max(0.0, number("Shininess", number("ShininessExponent", 20)))) / 10,
               colour("ReflectionColor").isApprox(colour("DiffuseColor")) && !colour("DiffuseColor").isZero()
                   ? number("ReflectionFactor", 0)
                   : 0,
               colour("EmissiveColor"), number("EmissiveFactor", 1));
}

/// The file texture within a layered one, or behind 3ds Max's nodes for normal maps and colour correction.
const FbxObject* innermost_texture(const FbxObject* texture) {
    constexpr int deepest = 4;
    for (int depth = 0; depth < deepest; ++depth) {
        const std::vector<const FbxObject*> inner = texture->children_of_kind("Texture");
        texture = inner.empty() ? texture : inner[0];
    }
    return texture;
}

/// Binary files hold it raw, and text files in pieces of base 64.
std::string content_of(const FbxObject& video) {
    const FbxNode& content = video.record->find("Content");
    if (content.at(0).type == 'R')
        return content.at(0).as_text();
    std::string bytes;
    for (const FbxProperty& piece : content.properties)
        bytes += decode_data_uri("data:," + piece.as_text()).value_or("");
    return bytes;
}

std::string file_name_of(const FbxObject& object) {
    for (const char* key : {"RelativeFilename", "FileName", "Filename"}) {
        if (std::string name = valid_utf8(object.record->find(key).at(0).as_text()); !name.empty()) {
            std::ranges::replace(name, '\\', '/');
            return name;
        }
    }
    return {};
}

} // namespace

Material FbxMaterials::read(const FbxObject& source, std::span<const std::string> uv_names) {
    Material material{.name = source.name()};
    const double glow = read_factors(source, material);
    for (const auto& [map, property] : source.children) {
        if ((map->kind() != "Texture" && map->kind() != "LayeredTexture") || !is_in_use(source, property))
            continue;
        const FbxObject* file_texture = innermost_texture(map);
        std::optional<TextureSlot> slot = slot_of(property);
        if (slot == Height && file_texture != map && map->kind() == "Texture")
            slot = Normal;
        if (map->children_of_kind("Texture").size() > 1)
            left_out_.emplace_back("further texture layers");
        if (!slot)
            left_out_.push_back("map for " + quote(short_name(property)));
        else if (material.texture(*slot).empty())
            material.texture(*slot) = texture(*file_texture, uv_names);
    }
    if (Texture& normals = material.texture(Normal); !normals.empty())
        normals.strength = static_cast<float>(std::clamp(source.number("BumpFactor", 1), -1e6, 1e6));
    let_maps_replace_factors(material);
    if (!material.texture(Emissive).empty())
        material.emissive = Vec3f::Constant(static_cast<float>(glow));
    return material;
}

Texture FbxMaterials::texture(const FbxObject& source, std::span<const std::string> uv_names) {
    Texture result = image(source);
    if (result.empty())
        return result;
    const auto set = std::ranges::find(uv_names, source.text("UVSet"));
    result.uv_set = set == uv_names.end() ? 0 : static_cast<int>(set - uv_names.begin());
    result.wrap = {source.number("WrapModeU", 0) == 0 ? Wrap::Repeat : Wrap::Clamp,
                   source.number("WrapModeV", 0) == 0 ? Wrap::Repeat : Wrap::Clamp};
    result.transform = from_v_up(source.vector("Translation", Vec3::Zero()).head<2>(),
                                 source.vector("Scaling", Vec3::Ones()).head<2>(),
                                 source.vector("Rotation", Vec3::Zero()).z() * std::numbers::pi / 180);
    return result;
}

Texture FbxMaterials::image(const FbxObject& source) {
    const std::string name = file_name_of(source);
    const auto [entry, is_new] = images_.try_emplace(name);
    if (!is_new && !name.empty())
        return entry->second;
    // An image that several textures use is embedded only with the first of them.
    std::vector<const FbxObject*> videos = source.children_of_kind("Video");
    std::ranges::copy_if(file_.of_kind("Video"), std::back_inserter(videos),
                         [&](const FbxObject* video) { return !name.empty() && file_name_of(*video) == name; });
    for (const FbxObject* video : videos) {
        if (std::string bytes = content_of(*video); !bytes.empty()) {
            const std::string format = image_format(bytes);
            return entry->second = {format.empty() ? "tga" : format, std::move(bytes), to_text(to_path(name).stem())};
        }
    }
    return entry->second = name.empty() ? Texture() : load_texture(file_.path(), name, warnings_);
}

} // namespace marrow
