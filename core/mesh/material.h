#pragma once

#include "core/base/geometry.h"
#include "core/base/shared_bytes.h"

#include <array>
#include <string>
#include <vector>

namespace marrow {

using Colour = Eigen::Vector4f; ///< Linear red, green, blue and opacity.

enum class Wrap { Repeat, Clamp, Mirror };

/// Where an image lies on a UV set: a place is scaled, then turned, then offset. As in glTF, v points down here.
struct TextureTransform {
    Eigen::Vector2f offset = {0, 0};
    Eigen::Vector2f scale = {1, 1};
    float rotation = 0; ///< Radians.

    bool operator==(const TextureTransform&) const = default;
};

/// An image file, still encoded, and how a material lays it on the surface.
struct Texture {
    std::string format; ///< The usual extension, such as "png"; empty if there is no texture.
    SharedBytes bytes;
    std::string name{}; ///< Of the image, without folder or extension; may be empty.
    int uv_set = 0;
    std::array<Wrap, 2> wrap{Wrap::Repeat, Wrap::Repeat}; ///< Along u and v.
    TextureTransform transform{};
    float strength = 1;           ///< Of a normal, height or occlusion map.
    std::array<int, 2> filters{}; ///< glTF's codes for magnifying and minifying; 0 leaves them to the viewer.

    bool empty() const { return bytes.empty(); }
    bool operator==(const Texture&) const = default;
};

/// The first five are glTF's. The others are single maps of FBX and OBJ, which stay apart until a format needs them
/// packed.
enum class TextureSlot {
    BaseColour,
    Normal,
    MetallicRoughness,
    Emissive,
    Occlusion,
    Opacity,
    Roughness,
    Metallic,
    Specular,
    Height
};
constexpr int texture_slot_count = 10;

/// What a glTF material holds beyond what Marrow interprets. It goes back into glTF as it came.
struct MaterialExtensions {
    std::string json;                ///< An object with "extensions" and "extras"; empty if there are none.
    std::vector<Texture> textures{}; ///< What the texture references in `json` count.

    bool operator==(const MaterialExtensions&) const = default;
};

/// Each map multiplies its factor, as in glTF.
struct Material {
    std::string name = "material";
    Colour colour = {0.8F, 0.8F, 0.8F, 1};
    Vec3f emissive = Vec3f::Zero(); ///< May be above one.
    float metallic = 0;
    float roughness = 0.6F;
    bool double_sided = false;
    std::string alpha_mode = "OPAQUE"; ///< As in glTF: OPAQUE, MASK or BLEND.
    std::array<Texture, texture_slot_count> textures{};
    float alpha_cutoff = 0.5F; ///< For MASK.
    bool unlit = false;
    MaterialExtensions extensions{};

    Texture& texture(TextureSlot slot) { return textures[static_cast<int>(slot)]; }
    const Texture& texture(TextureSlot slot) const { return textures[static_cast<int>(slot)]; }
    bool operator==(const Material&) const = default;
};

} // namespace marrow
