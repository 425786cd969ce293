// Finding and reading the images that mesh files refer to.

#include "core/base/error.h"
#include "core/io/mesh/mesh_builder.h"
#include "core/io/mesh/udim.h"
#include "core/io/text.h"

#include <algorithm>
#include <cctype>

namespace marrow {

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
    if (bytes.starts_with("\xABKTX 20"))
        return "ktx2";
    if (bytes.starts_with("v/1\x01"))
        return "exr";
    if (bytes.starts_with("8BPS"))
        return "psd";
    return bytes.starts_with("RIFF") ? "webp" : bytes.starts_with("DDS ") ? "dds" : "";
}

Texture load_texture(const Path& owner, const std::string& reference, Warnings& warnings) {
    if (Texture tiled = tiled_texture(owner, reference); !tiled.empty())
        return tiled;
    const Path path = find_referenced_file(owner, reference);
    try {
        // Only images are taken in, so that a mesh file cannot pull another file of this machine into an export.
        std::string bytes = read_file(path);
        if (std::string format = extension_of(path) == ".tga" ? "tga" : image_format(bytes); !format.empty())
            return {std::move(format), std::move(bytes), to_text(path.stem())};
    } catch (const InputError&) {
        // The mesh is still of use without it.
    }
    warnings.push_back(to_text(owner) + ": its texture " + quote(to_text(to_path(valid_utf8(reference)).filename())) +
                       " is missing or is no image, and is left out.");
    return {};
}

} // namespace marrow
