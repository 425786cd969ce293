#include "core/base/error.h"
#include "core/base/limits.h"
#include "core/io/bytes.h"
#include "core/io/mesh/mesh_builder.h"
#include "core/io/mesh/mesh_formats.h"
#include "core/io/text.h"

namespace marrow {
namespace {

constexpr std::size_t header_size = 84;
constexpr std::size_t triangle_size = 50;

void read_binary(const std::string& bytes, std::size_t triangles, MeshBuilder& mesh) {
    for (std::size_t triangle = 0; triangle < triangles; ++triangle) {
        // The first three numbers are the face's normal, which its corners imply.
        const char* corner = &bytes[header_size + triangle * triangle_size + 12];
        for (int k = 0; k < 3; ++k, corner += 12)
            mesh.positions.emplace_back(load<float>(corner), load<float>(corner + 4), load<float>(corner + 8));
    }
}

void read_text(const std::string& decoded, const Path& path, MeshBuilder& mesh) {
    TextScanner text(decoded, to_text(path));
    bool closed = false;
    while (text.next_line()) {
        const std::string_view keyword = text.word();
        closed = keyword == "endsolid" || keyword == "ENDSOLID";
        if (keyword == "vertex" || keyword == "VERTEX") {
            for (double& coordinate : mesh.positions.emplace_back())
                coordinate = text.number();
        }
    }
    if (!closed || mesh.positions.size() % 3 != 0)
        text.fail("the file ends before its solid does, so it is cut short");
}

} // namespace

Mesh parse_stl(std::string bytes, const Path& path, Warnings& /*warnings*/) {
    MeshBuilder mesh;
    // Binary files may also start with "solid", so the size decides.
    const std::size_t triangles = bytes.size() < header_size ? 0 : load<std::uint32_t>(&bytes[header_size - 4]);
    if (triangles > 0 && bytes.size() >= header_size + triangles * triangle_size) {
        require_at_most(3 * triangles, max_vertices, "vertices", to_text(path));
        read_binary(bytes, triangles, mesh);
    } else if (const std::string text = decode_text(std::move(bytes)); text.find('\0') == std::string::npos) {
        read_text(text, path, mesh);
    } else {
        throw InputError(to_text(path),
                         "is too short for its " + std::to_string(triangles) + " triangles, so it is cut short",
                         "Export the file again.");
    }
    for (int first = 0; first < count_of(mesh.positions); first += 3)
        mesh.surface.add_face(std::array{first, first + 1, first + 2});
    return mesh.finish(to_text(path));
}

} // namespace marrow
