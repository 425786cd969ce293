#include "core/io/mesh/separate_maps.h"

#include "core/base/parallel.h"
#include "core/io/mesh/images.h"
#include "core/io/mesh/mesh_builder.h"
#include "core/io/text.h"

#include <algorithm>
#include <map>
#include <utility>

namespace marrow {
namespace {

using enum TextureSlot;

/// One channel of a new image.
struct Channel {
    const Texture* source = nullptr; ///< Null or empty for white.
    int component = 0;               ///< -1 for alpha if the image has any, and else its brightness; -2 for brightness.
    float factor = 1;
    bool is_colour = false; ///< The factor applies in linear light.
};

constexpr int alpha_or_brightness = -1;
constexpr int brightness = -2;

/// Makes images from the channels of others, each only once however many materials want it.
class ImageMixer {
public:
    /// Once `run` has been called, `result` has the image, laid on as the first source is.
    void order(Texture& result, const std::string& suffix, std::vector<Channel> channels) {
        std::vector<std::tuple<const char*, int, float>> key;
        Recipe recipe{suffix};
        for (const Channel& channel : channels) {
            const Texture& source =
                recipe.sources.emplace_back(channel.source != nullptr ? *channel.source : Texture());
            key.emplace_back(source.bytes.data(), channel.component, channel.factor);
        }
        recipe.channels = std::move(channels);
        const Texture like = *std::ranges::find_if_not(recipe.sources, &Texture::empty);
        const auto [entry, is_new] = indices_.try_emplace(key, recipes_.size());
        if (is_new)
            recipes_.push_back(std::move(recipe));
        orders_.push_back({&result, like, entry->second});
    }

    void run(const std::string& subject, Warnings& warnings) {
        std::vector<Texture> images(recipes_.size());
        parallel_for(count_of(recipes_), 1, [&](int index) { images[index] = mix(recipes_[index]); });
        for (auto& [result, like, index] : orders_) {
            if (images[index].empty())
                warnings.push_back(subject + ": the " + like.format + " image " + quote(like.name) +
                                   " cannot be converted, and is left out. Save it as PNG.");
            like.name += recipes_[index].suffix;
            like.format = images[index].format;
            like.bytes = images[index].bytes;
            *result = like.empty() ? Texture() : like;
        }
    }

private:
    struct Recipe {
        std::string suffix;
        std::vector<Texture> sources{};
        std::vector<Channel> channels{};
    };

    static Texture mix(const Recipe& recipe) {
        std::map<const char*, Image> decoded;
        Image result;
        for (const Texture& source : recipe.sources) {
            if (source.empty() || decoded.contains(source.bytes.data()))
                continue;
            std::optional<Image> image = decode_image(source);
            if (!image)
                return {};
            result = {std::max(result.width, image->width), std::max(result.height, image->height), {}};
            decoded[source.bytes.data()] = std::move(*image);
        }
        result.pixels.assign(std::size_t{1} * result.width * result.height, {255, 255, 255, 255});
        for (int k = 0; k < count_of(recipe.channels); ++k) {
            if (recipe.sources[k].empty())
                continue;
            Image& image = decoded[recipe.sources[k].bytes.data()];
            if (image.width != result.width || image.height != result.height)
                image = image.resized(result.width, result.height);
            fill_channel(image, recipe.channels[k], k, result);
        }
        return with_image({}, result,
                          count_of(recipe.channels) == 4 && !result.has_alpha() ? 3 : count_of(recipe.channels));
    }

    static void fill_channel(const Image& from, const Channel& channel, int k, Image& to) {
        std::array<std::uint8_t, 256> scaled{};
        for (int level = 0; level < count_of(scaled); ++level) {
            const Colour grey = Colour::Constant(static_cast<float>(level) / 255);
            const float value = channel.is_colour ? encoded_colour(channel.factor * linear_colour(grey))[0]
                                                  : std::min(1.0F, channel.factor * grey[0]);
            scaled[level] = static_cast<std::uint8_t>(std::lround(255 * value));
        }
        const int component = channel.component == alpha_or_brightness && from.has_alpha() ? 3 : channel.component;
        for (std::size_t i = 0; i < to.pixels.size(); ++i) {
            const auto& p = from.pixels[i];
            to.pixels[i][k] =
                scaled[component >= 0 ? p[component] : (54 * p[0] + 183 * p[1] + 19 * p[2]) / 256]; // Rec. 709.
        }
    }

    struct Order {
        Texture* result;
        Texture like;
        std::size_t recipe;
    };

    std::map<std::vector<std::tuple<const char*, int, float>>, std::size_t> indices_;
    std::vector<Recipe> recipes_;
    std::vector<Order> orders_;
};

std::vector<Channel> colour_channels(const Texture& source, const Colour& factors = Colour::Ones()) {
    return {{&source, 0, factors[0], true},
            {&source, 1, factors[1], true},
            {&source, 2, factors[2], true},
            {&source, 3, factors[3]}};
}

void bake_shared_transforms(Surface& surface) {
    for (int index = 0; index < count_of(surface.materials); ++index) {
        for (int set = 0; set < surface.uv_set_count(); ++set) {
            std::vector<Texture*> maps;
            for (Texture& texture : surface.materials[index].textures) {
                if (!texture.empty() && texture.uv_set == set)
                    maps.push_back(&texture);
            }
            const TextureTransform shared = maps.empty() ? TextureTransform() : maps[0]->transform;
            if (shared == TextureTransform() ||
                std::ranges::any_of(maps, [&](const Texture* map) { return map->transform != shared; }))
                continue;
            Uvs& uvs = set == 0 ? surface.uvs : surface.more_uvs[set - 1];
            const Eigen::Affine2f place = Eigen::Translation2f(offset_with_v_up(shared).cast<float>()) *
                                          Eigen::Rotation2Df(shared.rotation) * Eigen::Scaling(shared.scale);
            for (int face = 0; face < surface.face_count(); ++face) {
                if (surface.face_materials[face] != index)
                    continue;
                for (int corner = surface.face_starts[face]; corner < surface.face_starts[face + 1]; ++corner)
                    uvs[corner] = place * uvs[corner];
            }
            for (Texture* map : maps)
                map->transform = {};
        }
    }
}

} // namespace

void let_maps_replace_factors(Material& material) {
    const auto has = [&](TextureSlot slot) { return !material.texture(slot).empty(); };
    if (has(BaseColour))
        material.colour.head<3>().setOnes();
    if (has(Emissive))
        material.emissive.setOnes();
    material.colour.w() = has(Opacity) ? 1 : material.colour.w();
    material.roughness = has(Roughness) ? 1 : material.roughness;
    material.metallic = has(Metallic) ? 1 : material.metallic;
    material.alpha_mode = has(Opacity) || material.colour.w() < 1 ? "BLEND" : "OPAQUE";
}

TextureTransform from_v_up(const Vec2& offset, const Vec2& scale, double radians) {
    const Vec2 flipped(offset.x() - scale.y() * std::sin(radians), 1 - offset.y() - scale.y() * std::cos(radians));
    return {flipped.cwiseMax(-1e9).cwiseMin(1e9).cast<float>(), scale.cwiseMax(-1e9).cwiseMin(1e9).cast<float>(),
            static_cast<float>(std::fmod(radians, 1e9))};
}

Vec2 offset_with_v_up(const TextureTransform& transform) {
    const auto& [offset, scale, radians] = transform;
    return {offset.x() + scale.y() * std::sin(radians), 1 - offset.y() - scale.y() * std::cos(radians)};
}

std::vector<Material> with_packed_maps(std::vector<Material> materials, const std::string& subject,
                                       Warnings& warnings) {
    ImageMixer mixer;
    for (Material& material : materials) {
        const Texture opacity = std::exchange(material.texture(Opacity), {});
        const Texture roughness = std::exchange(material.texture(Roughness), {});
        const Texture metallic = std::exchange(material.texture(Metallic), {});
        Texture& base = material.texture(BaseColour);
        const bool packs_opacity = !opacity.empty() && opacity.bytes != base.bytes;
        if (packs_opacity)
            mixer.order(base, "", {{&base, 0}, {&base, 1}, {&base, 2}, {&opacity, alpha_or_brightness}});
        if (!roughness.empty() || !metallic.empty())
            mixer.order(material.texture(MetallicRoughness), "_packed",
                        {{}, {&roughness, brightness}, {&metallic, brightness}});
        for (Texture& texture : material.textures) {
            const bool is_held = texture.format == "png" || texture.format == "jpg" || texture.format == "webp" ||
                                 texture.format == "ktx2";
            if (!texture.empty() && !is_held && !(packs_opacity && &texture == &base) &&
                &texture != &material.texture(Height))
                mixer.order(texture, "", colour_channels(texture));
        }
    }
    mixer.run(subject, warnings);
    return materials;
}

Surface with_separate_maps(Surface surface, const std::string& subject, Warnings& warnings) {
    bake_shared_transforms(surface);
    ImageMixer mixer;
    std::vector<Material*> sharing_alpha;
    for (Material& material : surface.materials) {
        const auto is_white = [](const auto& factors) { return (factors.array() > 0.998F).all(); };
        Texture& base = material.texture(BaseColour);
        const bool is_clear = material.alpha_mode != "OPAQUE";
        material.colour.w() = is_clear ? material.colour.w() : 1;
        if (!base.empty() && is_clear && material.texture(Opacity).empty())
            sharing_alpha.push_back(&material);
        if (!base.empty() && !is_white(material.colour))
            mixer.order(base, "_tinted", colour_channels(base, std::exchange(material.colour, Colour::Ones())));
        if (Texture& glow = material.texture(Emissive);
            !glow.empty() && material.emissive.minCoeff() < material.emissive.maxCoeff()) {
            mixer.order(glow, "_tinted",
                        colour_channels(glow, (material.emissive / material.emissive.maxCoeff()).homogeneous()));
            material.emissive.setConstant(material.emissive.maxCoeff());
        }
        if (const Texture packed = std::exchange(material.texture(MetallicRoughness), {}); !packed.empty()) {
            mixer.order(material.texture(Roughness), "_roughness", {{&packed, 1, material.roughness}});
            if (material.metallic > 0)
                mixer.order(material.texture(Metallic), "_metallic", {{&packed, 2, material.metallic}});
        }
    }
    mixer.run(subject, warnings);
    for (Material* material : sharing_alpha) {
        if (material->texture(BaseColour).format != "jpg")
            material->texture(Opacity) = material->texture(BaseColour);
    }
    return surface;
}

} // namespace marrow
