#include "core/base/error.h"
#include "core/base/limits.h"
#include "core/io/mesh/mesh_builder.h"
#include "core/io/mesh/mesh_formats.h"
#include "core/io/text.h"

namespace marrow {
namespace {

/// What follows each vertex's position, by the letters before "OFF".
struct Extras {
    bool normal = false;
    bool colour = false;
    bool uv = false;
};

void read_vertices(TextScanner& text, std::int64_t count, Extras extras, MeshBuilder& mesh, std::vector<Vec3f>& normals,
                   std::vector<Eigen::Vector2f>& uvs) {
    for (std::int64_t vertex = 0; vertex < count; ++vertex) {
        if (!text.next_line())
            text.fail("the file ends after " + std::to_string(vertex) + " of " + std::to_string(count) +
                      " vertices, so it is cut short");
        for (double& coordinate : mesh.positions.emplace_back())
            coordinate = text.number();
        std::vector<float> rest;
        while (!text.at_end_of_line())
            rest.push_back(static_cast<float>(text.number()));
        const int first_colour = extras.normal ? 3 : 0;
        const int channels = count_of(rest) - first_colour - (extras.uv ? 2 : 0);
        if (channels < (extras.colour ? 3 : 0))
            text.fail("a vertex has fewer numbers than the header says");
        if (extras.normal)
            normals.emplace_back(rest[0], rest[1], rest[2]);
        if (extras.uv)
            uvs.emplace_back(rest[rest.size() - 2], rest.back());
        if (extras.colour) {
            Colour colour(rest[first_colour], rest[first_colour + 1], rest[first_colour + 2], 1);
            const bool bytes = colour.maxCoeff() > 1.5F || (channels > 3 && rest[first_colour + 3] > 1.5F);
            colour.head<3>() /= bytes ? 255 : 1;
            mesh.surface.colours.push_back(linear_colour(colour));
        }
    }
}

void read_faces(TextScanner& text, std::int64_t count, MeshBuilder& mesh) {
    std::vector<int> face;
    for (std::int64_t read = 0; read < count; ++read) {
        if (!text.next_line())
            text.fail("the file ends after " + std::to_string(read) + " of " + std::to_string(count) +
                      " faces, so it is cut short");
        face.clear();
        for (std::int64_t corners = text.integer(); corners > 0; --corners) {
            const std::int64_t vertex = text.integer();
            if (vertex < 0 || vertex >= count_of(mesh.positions))
                text.fail("the index " + std::to_string(vertex) + " is out of range");
            face.push_back(static_cast<int>(vertex));
        }
        if (face.size() >= 3)
            mesh.surface.add_face(face);
    }
}

} // namespace

Mesh parse_off(std::string bytes, const Path& path, Warnings& /*warnings*/) {
    const std::string decoded = decode_text(std::move(bytes));
    TextScanner text(decoded, to_text(path));
    const std::string_view first = text.any_word();
    const std::size_t keyword = first.find("OFF");
    const std::string_view letters = first.substr(0, keyword);
    if (keyword == std::string_view::npos || letters.find_first_not_of("STCN") != std::string_view::npos)
        text.fail("it does not start with OFF", "Check that the file has the right extension.");
    // Some data sets run the first count into the keyword.
    const std::int64_t vertices =
        text.integer(first.size() > keyword + 3 ? first.substr(keyword + 3) : text.any_word());
    const std::int64_t faces = text.integer(text.any_word());
    const auto room = static_cast<std::int64_t>(decoded.size());
    if (vertices < 0 || faces < 0 || vertices > room || faces > room)
        text.fail("the counts " + std::to_string(vertices) + " and " + std::to_string(faces) +
                  " are more than the file can hold, so it is cut short or damaged");
    require_at_most(vertices, max_vertices, "vertices", to_text(path));

    const auto has = [&](char letter) { return letters.find(letter) != std::string_view::npos; };
    MeshBuilder mesh;
    std::vector<Vec3f> normals;
    std::vector<Eigen::Vector2f> uvs;
    read_vertices(text, vertices, {has('N'), has('C'), has('T')}, mesh, normals, uvs);
    read_faces(text, faces, mesh);
    mesh.spread_to_corners(uvs, normals);
    return mesh.finish(to_text(path));
}

} // namespace marrow
