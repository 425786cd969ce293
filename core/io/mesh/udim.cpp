#include "core/io/mesh/udim.h"

#include "core/io/mesh/mesh_builder.h"
#include "core/io/text.h"

#include <map>

namespace marrow {
namespace {

/// The bytes of such a texture are the path of the file that refers to it, a NUL, and the reference.
constexpr std::string_view tiles_format = "tiles";

struct UvTile {
    int u = 0;
    int v = 0;

    int number() const { return 1001 + u + 10 * v; }
};

const Texture* first_tiled(const Material& material) {
    const auto* found = std::ranges::find(material.textures, tiles_format, &Texture::format);
    return found == material.textures.end() ? nullptr : found;
}

UvTile tile_of(const Surface& surface, int face, int uv_set) {
    constexpr float columns = 10;
    constexpr float rows = 100;
    Eigen::Vector2f middle = Eigen::Vector2f::Zero();
    for (int corner = surface.face_starts[face];
         uv_set < surface.uv_set_count() && corner < surface.face_starts[face + 1]; ++corner)
        middle += surface.uv_set(uv_set)[corner] / surface.face_size(face);
    return {static_cast<int>(std::clamp(middle.x(), 0.0F, columns - 1)),
            static_cast<int>(std::clamp(middle.y(), 0.0F, rows - 1))};
}

Material material_of_tile(Material material, const UvTile& tile, Warnings& warnings) {
    material.name += " " + std::to_string(tile.number());
    for (Texture& texture : material.textures) {
        if (texture.format != tiles_format)
            continue;
        const std::string both = texture.bytes.str();
        std::string name = both.substr(both.find('\0') + 1);
        for (const auto& [token, value] :
             {std::pair<std::string, std::string>{"<udim>", std::to_string(tile.number())},
              {"<uvtile>", "u" + std::to_string(tile.u + 1) + "_v" + std::to_string(tile.v + 1)}}) {
            for (std::size_t at = 0; (at = lower_case(name).find(token)) != std::string::npos;)
                name.replace(at, token.size(), value);
        }
        Texture image = load_texture(to_path(both.substr(0, both.find('\0'))), name, warnings);
        texture.format = std::move(image.format);
        texture.bytes = std::move(image.bytes);
        texture.name = std::move(image.name);
        texture.wrap.fill(Wrap::Repeat); // Which brings the tile's square onto the image.
    }
    return material;
}

} // namespace

Texture tiled_texture(const Path& owner, const std::string& reference) {
    const std::string name = lower_case(reference);
    if (name.find("<udim>") == std::string::npos && name.find("<uvtile>") == std::string::npos)
        return {};
    return {std::string(tiles_format), to_text(owner) + '\0' + reference};
}

Mesh with_tiles_as_materials(Mesh mesh, Warnings& warnings) {
    const Surface& given = *mesh.surface;
    if (std::ranges::none_of(given.materials,
                             [](const Material& material) { return first_tiled(material) != nullptr; }))
        return mesh;
    auto surface = std::make_shared<Surface>(given);
    surface->materials.clear();
    surface->face_materials.resize(given.face_count());
    std::map<std::pair<int, int>, int> made;
    for (int face = 0; face < given.face_count(); ++face) {
        int& index = surface->face_materials[face];
        const Material& material = given.materials[index];
        const Texture* tiled = first_tiled(material);
        const UvTile tile = tiled != nullptr ? tile_of(given, face, tiled->uv_set) : UvTile();
        const auto [entry, is_new] = made.try_emplace({index, tile.number()}, count_of(made));
        if (is_new)
            surface->materials.push_back(tiled != nullptr ? material_of_tile(material, tile, warnings) : material);
        index = entry->second;
    }
    mesh.surface = std::move(surface);
    return mesh;
}

} // namespace marrow
