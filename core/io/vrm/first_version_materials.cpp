#include "core/io/mesh/mesh_builder.h"
#include "core/io/vrm/first_version.h"

#include <numbers>
#include <set>

namespace marrow {
namespace {

using Json = nlohmann::json;

/// The values of one of Unity's materials.
class UnityMaterial {
public:
    explicit UnityMaterial(const Json& properties) : properties_(properties) {}

    std::string shader() const { return properties_.value("shader", ""); }
    bool is_toon() const { return shader() == "VRM/MToon"; }
    int queue() const { return properties_.value("renderQueue", 0); }

    double number(const char* key, double otherwise = 0) const {
        return object_in(properties_, "floatProperties").value(key, otherwise);
    }

    Json colour(const char* key, double otherwise, std::size_t channels = 3) const {
        return linear_from_unity(
            object_in(properties_, "vectorProperties").value(key, Json{otherwise, otherwise, otherwise, 1}), channels);
    }

    bool has_keyword(const char* word) const { return object_in(properties_, "keywordMap").value(word, false); }
    bool blends() const { return has_keyword("_ALPHABLEND_ON") || shader().starts_with("VRM/UnlitTransparent"); }
    bool cuts() const { return has_keyword("_ALPHATEST_ON") || shader() == "VRM/UnlitCutout"; }
    bool blends_with_depth() const { return blends() && (number("_ZWrite") == 1 || shader().ends_with("ZWrite")); }

    /// Sets `owner[key]` if the material has that texture. All but the matcap lie where the main one does.
    void refer(Json& owner, const char* key, const std::string& own_key) const {
        const int index = object_in(properties_, "textureProperties").value(own_key, -1);
        if (index < 0)
            return;
        owner[key] = {{"index", index}};
        const Json& place = list_in(object_in(properties_, "vectorProperties"), "_MainTex"); // Offset, then scale.
        if (place.size() == 4 && own_key != "_SphereAdd")                                    // Unity's v points up.
            owner[key]["extensions"]["KHR_texture_transform"] = {
                {"offset", {place[0], 1 - place[1].get<double>() - place[3].get<double>()}},
                {"scale", {place[2], place[3]}}};
    }

private:
    const Json& properties_;
};

/// VRM 1.0 keeps only the order of drawing: from 0 up to 9 for what writes depth, and from -9 up to 0 for what does
/// not.
int queue_offset(const UnityMaterial& own, const Json& all) {
    constexpr int most = 9;
    if (!own.blends())
        return 0;
    std::set<int> beyond;
    for (const Json& properties : all) {
        const UnityMaterial other(properties);
        if (other.blends() && other.blends_with_depth() == own.blends_with_depth() &&
            (own.blends_with_depth() ? other.queue() < own.queue() : other.queue() > own.queue()))
            beyond.insert(other.queue());
    }
    return std::min(most, count_of(beyond)) * (own.blends_with_depth() ? 1 : -1);
}

Json toon_shading(const UnityMaterial& unity, const Json& all) {
    // The old shade ends where the cosine to the light runs from `shift` to lerp(1, shift, toony). The new one is
    // given by that range's middle and width.
    const double from = unity.number("_ShadeShift");
    const double to = std::lerp(1.0, from, unity.number("_ShadeToony", 0.9));
    const auto outline = static_cast<std::size_t>(std::clamp(unity.number("_OutlineWidthMode"), 0.0, 2.0));
    constexpr std::array outline_modes{"none", "worldCoordinates", "screenCoordinates"};
    constexpr std::array outline_units{0.0, 0.01, 0.005}; // Centimetres, or percents of half the screen.
    Json toon{
        {"specVersion", "1.0"},
        {"transparentWithZWrite", unity.blends_with_depth()},
        {"renderQueueOffsetNumber", queue_offset(unity, all)},
        {"shadeColorFactor", unity.colour("_ShadeColor", 1)},
        {"shadingShiftFactor", std::clamp(-(from + to) / 2, -1.0, 1.0)},
        {"shadingToonyFactor", std::clamp(1 - (to - from) / 2, 0.0, 1.0)},
        {"giEqualizationFactor", std::clamp(1 - unity.number("_IndirectLightIntensity", 0.1), 0.0, 1.0)},
        {"rimLightingMixFactor", unity.number("_RimLightingMix")},
        {"parametricRimColorFactor", unity.colour("_RimColor", 0)},
        {"parametricRimFresnelPowerFactor", unity.number("_RimFresnelPower", 1)},
        {"parametricRimLiftFactor", unity.number("_RimLift")},
        {"outlineWidthMode", outline_modes[outline]},
        {"outlineWidthFactor", outline_units[outline] * unity.number("_OutlineWidth")},
        {"outlineColorFactor", unity.colour("_OutlineColor", 0)},
        {"outlineLightingMixFactor", unity.number("_OutlineColorMode") * unity.number("_OutlineLightingMix", 1)},
        {"uvAnimationScrollXSpeedFactor", unity.number("_UvAnimScrollX")},
        {"uvAnimationScrollYSpeedFactor", -unity.number("_UvAnimScrollY")},
        {"uvAnimationRotationSpeedFactor", 2 * std::numbers::pi * unity.number("_UvAnimRotation")}}; // From turns.
    for (const auto& [key, own_key] : {std::pair{"shadeMultiplyTexture", "_ShadeTexture"},
                                       {"matcapTexture", "_SphereAdd"},
                                       {"rimMultiplyTexture", "_RimTexture"},
                                       {"outlineWidthMultiplyTexture", "_OutlineWidthTexture"},
                                       {"uvAnimationMaskTexture", "_UvAnimMaskTexture"}})
        unity.refer(toon, key, own_key);
    toon["matcapFactor"] = std::vector(3, toon.contains("matcapTexture") ? 1 : 0);
    return toon;
}

} // namespace

Json linear_from_unity(const Json& colour, std::size_t channels) {
    Colour encoded = Colour::Ones();
    for (int channel = 0; channel < std::min(4, count_of(colour)); ++channel)
        encoded[channel] = colour.at(channel);
    const Colour linear = linear_colour(encoded.cwiseMax(0).cwiseMin(1));
    return std::vector<float>(linear.data(), linear.data() + channels);
}

void upgrade_material(const Json& properties, const Json& all, Json& material) {
    const UnityMaterial unity(properties);
    if (!unity.shader().starts_with("VRM/")) // It is shaded as its glTF says.
        return;
    Json& physical = material["pbrMetallicRoughness"];
    physical["baseColorFactor"] = unity.colour("_Color", 1, 4);
    physical["metallicFactor"] = 0;
    unity.refer(physical, "baseColorTexture", "_MainTex");
    material["alphaMode"] = unity.blends() ? "BLEND" : unity.cuts() ? "MASK" : "OPAQUE";
    material["alphaCutoff"] = unity.number("_Cutoff", 0.5);
    material["extensions"]["KHR_materials_unlit"] = Json::object(); // For programs that know no MToon.
    if (!unity.is_toon())
        return;
    material["doubleSided"] = unity.number("_CullMode", 2) == 0;
    material["emissiveFactor"] = unity.colour("_EmissionColor", 0);
    unity.refer(material, "emissiveTexture", "_EmissionMap");
    unity.refer(material, "normalTexture", "_BumpMap");
    if (material.contains("normalTexture"))
        material["normalTexture"]["scale"] = unity.number("_BumpScale", 1);
    material["extensions"]["VRMC_materials_mtoon"] = toon_shading(unity, all);
}

} // namespace marrow
