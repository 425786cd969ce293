#include "core/base/error.h"
#include "core/base/limits.h"
#include "core/io/mesh/mesh_builder.h"
#include "core/io/mesh/mesh_formats.h"
#include "core/io/mesh/mtl_reader.h"
#include "core/io/mesh/plain_material.h"
#include "core/io/mesh/udim.h"
#include "core/io/text.h"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <map>

namespace marrow {
namespace {

class ObjReader {
public:
    ObjReader(std::string_view text, const Path& path) : text_(text), line_(text, to_text(path)), path_(path) {}

    Mesh read(Warnings& warnings) {
        while (line_.next_line())
            read_statement(line_.word());
        if (furthest_use_ && highest_vertex_ >= count_of(mesh_.positions))
            furthest_use_->fail("a face uses vertex " + std::to_string(highest_vertex_ + 1) + ", but there are only " +
                                std::to_string(mesh_.positions.size()));
        read_polypaint(warnings);
        for (Material& material : mesh_.surface.materials)
            material.colour = plain_material(mesh_.surface).colour;
        for (const std::string& library : libraries_)
            load_library(library, warnings);
        if (has_lines_)
            warnings.push_back(to_text(path_) + ": Marrow does not carry its loose edges and curves.");
        return with_tiles_as_materials(mesh_.finish(to_text(path_)), warnings);
    }

private:
    Vec3 vector() {
        Vec3 value;
        for (double& coordinate : value)
            coordinate = line_.number();
        return value;
    }

    void read_statement(std::string_view keyword) {
        if (keyword == "v") {
            read_vertex();
        } else if (keyword == "vt") {
            const double u = line_.number();
            uvs_.emplace_back(u, line_.at_end_of_line() ? 0 : line_.number());
        } else if (keyword == "vn") {
            // Exporters write NaN at degenerate faces, and such a normal is easily made again.
            Vec3f& normal = normals_.emplace_back();
            for (float& coordinate : normal)
                coordinate = static_cast<float>(std::clamp(parse_number(line_.word()).value_or(0), -1e9, 1e9));
        } else if (keyword == "f") {
            read_face();
        } else if (keyword == "usemtl") {
            material_ = valid_utf8(line_.rest_of_line());
        } else if (keyword == "o") {
            part_ = valid_utf8(line_.rest_of_line());
            names_objects_ = true;
        } else if (keyword == "g" && !names_objects_) {
            // Within named objects, groups are only materials or selections. Maya lists an object's parents after it.
            const std::string_view group = line_.word();
            part_ = group.empty() ? "mesh" : valid_utf8(group);
        } else if (keyword == "l" || keyword == "curv") {
            has_lines_ = true;
        } else if (keyword == "mtllib") {
            name_libraries(line_.rest_of_line());
        } else if (keyword.starts_with("v\xC2\xA0") || keyword.starts_with("f\xC2\xA0") ||
                   keyword.find('\0') != std::string_view::npos) {
            line_.fail(quote(keyword) + " is not OBJ text");
        }
    }

    /// ZBrush writes its vertex colours in comments, as mask, red, green and blue in hexadecimal.
    void read_polypaint(Warnings& warnings) {
        constexpr std::string_view mark = "#MRGB ";
        constexpr std::size_t digits = 8;
        std::vector<Colour> colours;
        for (std::size_t at = 0; (at = text_.find(mark, at)) != std::string_view::npos;) {
            std::uint32_t code = 0;
            for (at += mark.size();
                 at + digits <= text_.size() &&
                 std::from_chars(&text_[at], &text_[at] + digits, code, 16).ptr == &text_[at] + digits;
                 at += digits)
                colours.push_back(
                    linear_colour(Eigen::Vector4<std::uint32_t>(code >> 16U & 255U, code >> 8U & 255U, code & 255U, 255)
                                      .cast<float>() /
                                  255));
        }
        if (colours.size() == mesh_.positions.size())
            mesh_.surface.colours = std::move(colours);
        else if (!colours.empty())
            warnings.push_back(to_text(path_) + ": its polypaint has " + std::to_string(colours.size()) +
                               " colours for " + std::to_string(mesh_.positions.size()) +
                               " vertices, so it is left out.");
    }

    void read_vertex() {
        mesh_.positions.push_back(vector());
        if (count_of(mesh_.positions) > max_vertices)
            require_at_most(mesh_.positions.size(), max_vertices, "vertices", to_text(path_));
        Colour colour = Colour::Ones();
        int extras = 0;
        for (; extras < 4 && !line_.at_end_of_line(); ++extras)
            colour[extras] = static_cast<float>(line_.number());
        if (extras >= 3) {
            colour.head<3>() /= colour.head<3>().maxCoeff() > 1.5F ? 255 : 1;
            mesh_.surface.colours.resize(mesh_.positions.size() - 1, Colour::Ones());
            mesh_.surface.colours.push_back(linear_colour(colour));
        }
    }

    /// From 0. Negative numbers count back from the latest.
    int index(std::string_view word, int count) const {
        const std::int64_t number = line_.integer(word);
        if (number == 0 || number < -count || number > max_corners)
            line_.fail("the index " + std::string(word) + " is out of range");
        return static_cast<int>(number > 0 ? number - 1 : count + number);
    }

    /// Takes the index before the next slash off `corner`, and appends the value that it names to `out`.
    template <class Value>
    void read_attribute(std::string_view& corner, const std::vector<Value>& values, std::vector<Value>& out) {
        const std::string_view word = take_field(corner);
        if (word.empty() || values.empty())
            return;
        const int found = index(word, count_of(values));
        if (found >= count_of(values))
            line_.fail("the index " + std::string(word) + " is out of range");
        out.resize(mesh_.surface.corners.size() + face_.size() - 1, Value::Zero());
        out.push_back(values[found]);
    }

    static std::string_view take_field(std::string_view& corner) {
        const std::string_view field = corner.substr(0, corner.find('/'));
        corner.remove_prefix(std::min(corner.size(), field.size() + 1));
        return field;
    }

    void read_face() {
        face_.clear();
        for (std::string_view corner = line_.word(); !corner.empty(); corner = line_.word()) {
            face_.push_back(index(take_field(corner), count_of(mesh_.positions)));
            // A face may come before its vertices, so the verdict waits for the end of the file.
            if (face_.back() >= count_of(mesh_.positions) && face_.back() > highest_vertex_) {
                highest_vertex_ = face_.back();
                furthest_use_ = line_;
            }
            read_attribute(corner, uvs_, mesh_.surface.uvs);
            read_attribute(corner, normals_, mesh_.normals);
        }
        if (face_.size() < 3)
            line_.fail(line_.remaining().empty() ? "the file ends inside a face, so it is cut short"
                                                 : "a face has fewer than three corners");
        Surface& surface = mesh_.surface;
        surface.add_face(face_);
        surface.face_materials.push_back(
            material_indices_.try_emplace(material_, count_of(material_indices_)).first->second);
        surface.face_parts.push_back(part_indices_.try_emplace(part_, count_of(part_indices_)).first->second);
        if (surface.materials.size() < material_indices_.size())
            surface.materials.push_back({.name = material_});
        if (surface.parts.size() < part_indices_.size())
            surface.parts.push_back(part_);
    }

    /// The format parts names by blanks, but most exporters write one name with its blanks as they are.
    void name_libraries(std::string_view names) {
        const std::string lowered = lower_case(names);
        if (!find_referenced_file(path_, std::string(names)).empty()) {
            libraries_.emplace_back(names);
            return;
        }
        constexpr std::string_view extension = ".mtl";
        for (std::size_t start = 0; (start = names.find_first_not_of(" \t\"", start)) != std::string_view::npos;) {
            const std::size_t found = lowered.find(extension, start);
            const std::size_t end = found == std::string::npos ? names.size() : found + extension.size();
            libraries_.emplace_back(names.substr(start, end - start));
            start = end;
        }
    }

    void load_library(const std::string& name, Warnings& warnings) {
        const Path library = find_referenced_file(path_, name);
        try {
            if (library.empty())
                warnings.push_back(to_text(path_) + ": its material library " + quote(name) +
                                   " is missing, so plain materials are used.");
            else
                read_material_library(library, mesh_.surface.materials, warnings);
        } catch (const InputError& error) {
            warnings.push_back(error.problem() + " The rest of these materials is left out.");
        }
    }

    std::string_view text_;
    TextScanner line_;
    const Path& path_;
    MeshBuilder mesh_;
    std::vector<Eigen::Vector2f> uvs_;
    std::vector<Vec3f> normals_;
    std::vector<int> face_;
    std::string material_ = "material";
    std::string part_ = "mesh";
    std::map<std::string, int> material_indices_;
    std::map<std::string, int> part_indices_;
    std::vector<std::string> libraries_;
    bool names_objects_ = false;
    bool has_lines_ = false;
    int highest_vertex_ = -1;
    std::optional<TextScanner> furthest_use_;
};

} // namespace

Mesh parse_obj(std::string bytes, const Path& path, Warnings& warnings) {
    std::string text = decode_text(std::move(bytes));
    // ZBrush ends a file with one NUL. A long run of them is a file that was never written to its end.
    if (const std::size_t end = text.find_last_not_of(std::string_view("\0\r\n", 3)) + 1;
        std::ranges::count(std::string_view(text).substr(end), '\0') < 3)
        std::ranges::replace(text.begin() + static_cast<std::ptrdiff_t>(end), text.end(), '\0', '\n');
    return ObjReader(text, path).read(warnings);
}

} // namespace marrow
