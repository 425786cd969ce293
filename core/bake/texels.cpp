#include "core/bake/texels.h"

#include <map>

namespace marrow {
namespace {

struct PageTuning {
    int pixels = 512;           ///< Of the trial.
    double most_overlap = 0.02; ///< Of the texels.
    double least_cover = 0.02;  ///< Of the square. UVs that cover less point into a palette.
    float beyond = 0.002F;      ///< How far UVs may leave the square by rounding.
    int most_pages = 8;
};

constexpr PageTuning page_tuning;

bool takes_maps(const Surface& surface, const Page& page) {
    const Texels texels = texels_of(surface, page, page_tuning.pixels);
    return texels.overlapped <= page_tuning.most_overlap * count_of(texels.all) &&
           count_of(texels.all) > page_tuning.least_cover * page_tuning.pixels * page_tuning.pixels;
}

} // namespace

Texels texels_of(const Surface& surface, const Page& page, int pixels) {
    constexpr double rounding = 1e-6;
    Texels texels;
    std::vector<bool> is_taken(std::size_t{1} * pixels * pixels);
    const auto take = [&](int x, int y, int triangle, const Vec3& barycentric) {
        if (is_taken[y * pixels + x])
            return false;
        is_taken[y * pixels + x] = true;
        texels.all.push_back({y * pixels + x, triangle, barycentric.cast<float>()});
        return true;
    };
    const auto within = [&](double place) { return static_cast<int>(std::clamp(place, 0.0, pixels - 1.0)); };
    std::vector<std::pair<int, Vec2>> missed;
    for (const int triangle : page) {
        Mat3 corners = Mat3::Ones();
        for (int i = 0; i < 3; ++i) {
            const Eigen::Vector2f& uv = surface.uvs[surface.triangle_corners[triangle][i]];
            corners.col(i).head<2>() = pixels * Vec2(uv.x(), 1 - uv.y());
        }
        const Mat3 to_barycentric = corners.inverse();
        const Vec3 low = corners.rowwise().minCoeff();
        const Vec3 high = corners.rowwise().maxCoeff();
        const std::size_t before = texels.all.size();
        for (int y = within(low.y()); y <= within(high.y()) && to_barycentric.allFinite(); ++y) {
            for (int x = within(low.x()); x <= within(high.x()); ++x) {
                const Vec3 barycentric = to_barycentric * Vec3(x + 0.5, y + 0.5, 1);
                if (barycentric.minCoeff() > -rounding && !take(x, y, triangle, barycentric) &&
                    barycentric.minCoeff() > rounding)
                    ++texels.overlapped;
            }
        }
        if (texels.all.size() == before)
            missed.emplace_back(triangle, corners.rowwise().mean().head<2>());
    }
    for (const auto& [triangle, middle] : missed)
        take(within(middle.x()), within(middle.y()), triangle, Vec3::Constant(1.0 / 3));
    return texels;
}

std::optional<std::vector<Page>> pages_of_uvs(const Surface& surface) {
    const auto is_outside = [](const Eigen::Vector2f& uv) {
        return !(uv.minCoeff() > -page_tuning.beyond && uv.maxCoeff() < 1 + page_tuning.beyond);
    };
    if (surface.uvs.empty() || std::ranges::any_of(surface.uvs, is_outside))
        return std::nullopt;
    if (Page all = all_indices(count_of(surface.triangles)); takes_maps(surface, all))
        return std::vector<Page>{std::move(all)};
    std::map<int, Page> by_material;
    for (int face = 0; face < count_of(surface.face_materials); ++face) {
        for (int triangle = surface.first_triangle(face); triangle < surface.first_triangle(face + 1); ++triangle)
            by_material[surface.face_materials[face]].push_back(triangle);
    }
    if (by_material.empty() || count_of(by_material) > page_tuning.most_pages)
        return std::nullopt;
    std::vector<Page> pages;
    for (auto& [material, page] : by_material) {
        if (!takes_maps(surface, page))
            return std::nullopt;
        pages.push_back(std::move(page));
    }
    return pages;
}

Image padded_image(std::span<const Texel> texels, std::span<const Colour> values, int pixels) {
    Image image{pixels, pixels, {}};
    image.pixels.resize(std::size_t{1} * pixels * pixels);
    std::vector<bool> is_filled(image.pixels.size());
    std::vector<int> front;
    front.reserve(image.pixels.size());
    for (int i = 0; i < count_of(texels); ++i) {
        for (int channel = 0; channel < 4; ++channel)
            image.pixels[texels[i].pixel][channel] =
                static_cast<std::uint8_t>(std::lround(255 * std::clamp(values[i][channel], 0.0F, 1.0F)));
        is_filled[front.emplace_back(texels[i].pixel)] = true;
    }
    for (int next = 0; next < count_of(front); ++next) {
        const int pixel = front[next];
        const int x = pixel % pixels;
        for (const int other :
             {x > 0 ? pixel - 1 : -1, x + 1 < pixels ? pixel + 1 : -1, pixel - pixels, pixel + pixels}) {
            if (other >= 0 && other < count_of(is_filled) && !is_filled[other]) {
                image.pixels[other] = image.pixels[pixel];
                is_filled[front.emplace_back(other)] = true;
            }
        }
    }
    return image;
}

} // namespace marrow
