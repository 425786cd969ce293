#include "core/io/mesh_builder.h"

#include "core/base/error.h"
#include "core/base/limits.h"
#include "core/io/text.h"

#include <algorithm>
#include <cctype>
#include <cmath>

namespace marrow {

void MeshBuilder::spread_to_corners(std::span<const Eigen::Vector2f> uvs, std::span<const Vec3f> vertex_normals) {
    for (const int vertex : surface.corners) {
        if (vertex < count_of(uvs))
            surface.uvs.push_back(uvs[vertex]);
        if (vertex < count_of(vertex_normals))
            normals.push_back(vertex_normals[vertex]);
    }
}

Mesh MeshBuilder::finish(const std::string& subject) {
    if (positions.empty())
        throw InputError(subject, "has no vertices", "Check that the file holds a mesh, and export it again.");
    require_at_most(positions.size(), max_vertices, "vertices", subject);
    require_at_most(surface.corners.size(), max_corners, "face corners", subject);
    const auto unusable =
        std::ranges::find_if(positions, [](const Vec3& p) { return !p.allFinite() || p.cwiseAbs().maxCoeff() > 1e30; });
    if (unusable != positions.end())
        throw InputError(subject, "vertex " + std::to_string(unusable - positions.begin()) + " is not a finite number",
                         "Mend or delete that vertex, and export the file again.");
    const auto fill_out = [](auto& list, std::size_t size, const auto& value) {
        if (!list.empty())
            list.resize(size, value);
        for (auto& entry : list)
            entry = entry.allFinite() ? entry : value;
    };
    fill_out(surface.uvs, surface.corners.size(), Eigen::Vector2f(0, 0));
    fill_out(surface.colours, positions.size(), Colour(1, 1, 1, 1));
    fill_out(normals, surface.corners.size(), Vec3f(0, 0, 0));
    Mesh mesh = make_mesh(Points::Map(positions[0].data(), 3, count_of(positions)), std::move(surface));

    const auto is_missing = [](const Vec3f& normal) { return normal.isZero(0); };
    if (std::ranges::any_of(normals, is_missing)) {
        const std::vector<Vec3f> smooth = corner_normals(mesh);
        for (std::size_t corner = 0; corner < normals.size(); ++corner)
            normals[corner] = is_missing(normals[corner]) ? smooth[corner] : normals[corner];
    }
    mesh.normals = std::move(normals);
    return mesh;
}

Colour linear_colour(const Colour& encoded) {
    Colour colour = encoded.cwiseMax(0).cwiseMin(1);
    for (float& c : colour.head<3>())
        c = c <= 0.04045F ? c / 12.92F : std::pow((c + 0.055F) / 1.055F, 2.4F);
    return colour.cwiseMin(1);
}

Colour encoded_colour(const Colour& linear) {
    Colour colour = linear.cwiseMax(0).cwiseMin(1);
    for (float& c : colour.head<3>())
        c = c <= 0.0031308F ? c * 12.92F : 1.055F * std::pow(c, 1 / 2.4F) - 0.055F;
    return colour;
}

Path find_referenced_file(const Path& owner, const std::string& reference) {
    std::string portable = valid_utf8(reference);
    std::ranges::replace(portable, '\\', '/');
    std::erase(portable, '"');
    const Path folder = owner.has_parent_path() ? owner.parent_path() : ".";
    std::error_code error;
    if (std::filesystem::is_regular_file(folder / to_path(portable), error))
        return folder / to_path(portable);
    const std::string wanted = to_text(to_path(portable).filename());
    const auto same_letter = [](unsigned char a, unsigned char b) {
        return a == b || (std::isalpha(a) != 0 && (a ^ b) == 0x20);
    };
    for (const Path& place : {folder, folder / "textures"}) {
        for (const auto& entry : std::filesystem::directory_iterator(place, error)) {
            if (std::ranges::equal(to_text(entry.path().filename()), wanted, same_letter) &&
                entry.is_regular_file(error))
                return entry.path();
        }
    }
    return {};
}

std::string image_format(const std::string& bytes) {
    if (bytes.starts_with("\x89PNG"))
        return "png";
    if (bytes.starts_with("\xFF\xD8\xFF"))
        return "jpg";
    if (bytes.starts_with("BM"))
        return "bmp";
    if (bytes.starts_with("II*") || bytes.starts_with(std::string_view("MM\0*", 4)))
        return "tif";
    return bytes.starts_with("RIFF") ? "webp" : bytes.starts_with("DDS ") ? "dds" : "";
}

Texture load_texture(const Path& owner, const std::string& reference, Warnings& warnings) {
    const Path path = find_referenced_file(owner, reference);
    try {
        // Only images are taken in, so that a mesh file cannot pull another file of this machine into an export.
        std::string bytes = read_file(path);
        if (std::string format = extension_of(path) == ".tga" ? "tga" : image_format(bytes); !format.empty())
            return {std::move(format), std::move(bytes)};
    } catch (const InputError&) {
        // The mesh is still of use without it.
    }
    warnings.push_back(to_text(owner) + ": its texture " + quote(to_text(to_path(valid_utf8(reference)).filename())) +
                       " is missing or is no image, and is left out.");
    return {};
}

} // namespace marrow
