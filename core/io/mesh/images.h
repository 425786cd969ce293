#pragma once

#include "core/mesh/material.h"

#include <optional>

namespace marrow {

/// Decoded pixels: red, green, blue and alpha, from the top row down.
struct Image {
    int width = 0;
    int height = 0;
    std::vector<std::array<std::uint8_t, 4>> pixels;

    /// Stretches or shrinks the image, without smoothing.
    Image resized(int new_width, int new_height) const;

    bool has_alpha() const;
};

/// PNG, JPEG, WebP, TGA, BMP or PSD. Nothing for another format, or a damaged image.
std::optional<Image> decode_image(const Texture& texture);

/// Whether `decode_image` knows its format and its header is sound. It reads no pixels.
bool can_decode(const Texture& texture);

/// `like` with these pixels, as PNG. @param channels 1 writes red alone as grey, and 3 leaves out alpha.
Texture with_image(Texture like, const Image& image, int channels);

} // namespace marrow
