#include "core/io/mesh/images.h"

#include <png.h>
#include <stb/stb_image.h>
#include <webp/decode.h>

#include <algorithm>
#include <cstring>

namespace marrow {
namespace {

constexpr int largest_side = 16384; ///< Of a GPU's textures. A header that claims more is damaged.

std::optional<Image> decode_webp(const Texture& texture) {
    const auto* bytes = reinterpret_cast<const std::uint8_t*>(texture.bytes.data());
    Image image;
    if (WebPGetInfo(bytes, texture.bytes.size(), &image.width, &image.height) == 0)
        return std::nullopt;
    image.pixels.resize(std::size_t{1} * image.width * image.height);
    if (WebPDecodeRGBAInto(bytes, texture.bytes.size(), image.pixels[0].data(), 4 * image.pixels.size(),
                           4 * image.width) == nullptr)
        return std::nullopt;
    return image;
}

} // namespace

Image Image::resized(int new_width, int new_height) const {
    if (new_width == width && new_height == height)
        return *this;
    Image result{new_width, new_height, {}};
    result.pixels.reserve(std::size_t{1} * new_width * new_height);
    for (std::int64_t y = 0; y < new_height; ++y) {
        for (std::int64_t x = 0; x < new_width; ++x)
            result.pixels.push_back(pixels[y * height / new_height * width + x * width / new_width]);
    }
    return result;
}

bool Image::has_alpha() const {
    return std::ranges::any_of(pixels, [](const auto& pixel) { return pixel[3] != 255; });
}

bool can_decode(const Texture& texture) {
    const auto* bytes = reinterpret_cast<const std::uint8_t*>(texture.bytes.data());
    int width = 0;
    int height = 0;
    int channels = 0;
    const int is_read = texture.format == "webp" ? WebPGetInfo(bytes, texture.bytes.size(), &width, &height)
                                                 : stbi_info_from_memory(bytes, static_cast<int>(texture.bytes.size()),
                                                                         &width, &height, &channels);
    return is_read != 0 && std::max(width, height) <= largest_side;
}

std::optional<Image> decode_image(const Texture& texture) {
    if (texture.format == "webp")
        return decode_webp(texture);
    const auto* bytes = reinterpret_cast<const stbi_uc*>(texture.bytes.data());
    Image image;
    int channels = 0;
    if (stbi_info_from_memory(bytes, count_of(texture.bytes), &image.width, &image.height, &channels) == 0 ||
        std::max(image.width, image.height) > largest_side)
        return std::nullopt;
    const std::unique_ptr<stbi_uc, void (*)(void*)> decoded(
        stbi_load_from_memory(bytes, count_of(texture.bytes), &image.width, &image.height, &channels, 4),
        stbi_image_free);
    if (!decoded || image.width * image.height == 0)
        return std::nullopt;
    image.pixels.resize(std::size_t{1} * image.width * image.height);
    std::memcpy(image.pixels.data(), decoded.get(), 4 * image.pixels.size());
    return image;
}

Texture with_image(Texture like, const Image& image, int channels) {
    std::vector<std::uint8_t> packed(image.pixels.size() * channels);
    for (std::size_t pixel = 0; pixel < image.pixels.size(); ++pixel)
        std::copy_n(image.pixels[pixel].begin(), channels, &packed[pixel * channels]);
    png_image png{};
    png.version = PNG_IMAGE_VERSION;
    png.width = image.width;
    png.height = image.height;
    png.format = channels == 1 ? PNG_FORMAT_GRAY : channels == 3 ? PNG_FORMAT_RGB : PNG_FORMAT_RGBA;
    png.flags = PNG_IMAGE_FLAG_FAST;
    png_alloc_size_t size = PNG_IMAGE_PNG_SIZE_MAX(png);
    std::string bytes(size, '\0');
    if (png_image_write_to_memory(&png, bytes.data(), &size, 0, packed.data(), 0, nullptr) == 0)
        throw std::bad_alloc();
    like.format = "png";
    like.bytes = bytes.substr(0, size);
    return like;
}

} // namespace marrow
