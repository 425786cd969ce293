#include "core/base/limits.h"
#include "core/base/progress.h"
#include "core/io/bytes.h"
#include "core/io/mesh/face_colours.h"
#include "core/io/mesh/mesh_formats.h"
#include "core/io/mesh/udim.h"
#include "core/io/text.h"

#include <cmath>

namespace marrow {
namespace {

struct NumberType {
    std::string_view name;
    std::string_view alias;
    std::size_t size;
    double full_colour; ///< The value of a colour channel at its brightest.
    double (*read)(const char*, std::endian);
};

template <class Number>
constexpr NumberType type(std::string_view name, std::string_view alias, double full_colour) {
    return {name, alias, sizeof(Number), full_colour,
            [](const char* at, std::endian order) { return static_cast<double>(load<Number>(at, order)); }};
}

constexpr std::array number_types{
    type<std::int8_t>("char", "int8", 127),    type<std::uint8_t>("uchar", "uint8", 255),
    type<std::int16_t>("short", "int16", 255), type<std::uint16_t>("ushort", "uint16", 65535),
    type<std::int32_t>("int", "int32", 255),   type<std::uint32_t>("uint", "uint32", 255),
    type<std::int64_t>("long", "int64", 255),  type<std::uint64_t>("ulong", "uint64", 255),
    type<float>("float", "float32", 1),        type<double>("double", "float64", 1)};

struct Property {
    std::string_view name;
    const NumberType* type = nullptr;
    const NumberType* count_type = nullptr; ///< Only of a list.
};

struct Element {
    std::string_view name;
    std::int64_t count = 0;
    std::vector<Property> properties{};

    /// The index of the first property with one of these names, or -1.
    int find(std::initializer_list<std::string_view> names, bool list = false) const {
        const auto found = std::ranges::find_if(properties, [&](const Property& p) {
            return std::ranges::find(names, p.name) != names.end() && (p.count_type != nullptr) == list;
        });
        return found == properties.end() ? -1 : static_cast<int>(found - properties.begin());
    }
};

class PlyReader {
public:
    PlyReader(std::string_view bytes, const Path& path) : bytes_(bytes), text_(bytes, to_text(path)), path_(path) {}

    Mesh read(Warnings& warnings) {
        read_header();
        check_counts();
        tell_of_splats(warnings);
        for (const Element& element : elements_) {
            row_.resize(element.properties.size());
            if (element.name == "vertex")
                read_vertices(element);
            else if (element.name == "face" || element.name == "tristrips")
                read_faces(element);
            else if (!element.properties.empty())
                for (std::int64_t i = 0; i < element.count; ++i)
                    read_row(element, i);
        }
        mesh_.spread_to_corners(mesh_.surface.uvs.empty() ? uvs_ : std::vector<Eigen::Vector2f>(), normals_);
        for (const std::string& texture : textures_) {
            Material& material = mesh_.surface.materials.emplace_back(Material{.colour = Colour::Ones()});
            material.texture(TextureSlot::BaseColour) = load_texture(path_, texture, warnings);
        }
        apply_face_colours(mesh_, face_colours_, to_text(path_), warnings);
        return with_tiles_as_materials(mesh_.finish(to_text(path_)), warnings);
    }

private:
    [[noreturn]] void fail(const std::string& cause) const {
        if (!order_)
            text_.fail(cause);
        throw InputError(to_text(path_), cause, "Export the file again.");
    }

    const NumberType* number_type(std::string_view name) const {
        const auto* found =
            std::ranges::find_if(number_types, [&](const NumberType& t) { return t.name == name || t.alias == name; });
        if (found == number_types.end())
            text_.fail(quote(name) + " is no PLY number type");
        return found;
    }

    void read_header() {
        if (const std::string_view magic = text_.any_word(); magic != "ply" && magic != "PLY")
            text_.fail("it does not start with \"ply\"", "Check that the file has the right extension.");
        const bool crlf = text_.remaining().data() - bytes_.data() >= 2 && *(text_.remaining().data() - 2) == '\r';
        while (text_.next_line()) {
            const std::string_view keyword = text_.word();
            if (keyword == "end_header") {
                // Exactly one line ending, of the header's own kind: the data may start with either character.
                const std::size_t end =
                    std::min(bytes_.size(), bytes_.find_first_of("\r\n", keyword.data() - bytes_.data()));
                data_ = bytes_.substr(std::min(bytes_.size(), end + (crlf && bytes_.substr(end, 2) == "\r\n" ? 2 : 1)));
                text_.rest_of_line();
                return;
            }
            read_header_line(keyword);
        }
        text_.fail("the file ends inside its header, so it is cut short");
    }

    void read_header_line(std::string_view keyword) {
        if (keyword == "format") {
            const std::string_view format = text_.word();
            if (format == "binary_little_endian" || format == "binary_big_endian")
                order_ = format == "binary_big_endian" ? std::endian::big : std::endian::little;
            else if (format != "ascii")
                text_.fail(quote(format) + " is no PLY format");
        } else if (keyword == "element") {
            elements_.push_back({text_.word()});
            elements_.back().count = text_.integer();
        } else if (keyword == "property") {
            if (elements_.empty())
                text_.fail("a property comes before any element");
            Property& property = elements_.back().properties.emplace_back();
            std::string_view name = text_.word();
            if (name == "list") {
                property.count_type = number_type(text_.word());
                name = text_.word();
            }
            property.type = number_type(name);
            property.name = text_.word();
        } else if (keyword == "comment" && text_.word() == "TextureFile") {
            textures_.emplace_back(text_.rest_of_line());
        }
    }

    /// Before anything is allocated.
    void check_counts() {
        double least_bytes = 0;
        for (const Element& element : elements_) {
            double row = 0;
            for (const Property& property : element.properties)
                row += order_ ? static_cast<double>(
                                    (property.count_type != nullptr ? property.count_type : property.type)->size)
                              : 1;
            least_bytes += row * static_cast<double>(element.count);
            if (element.count < 0 || least_bytes > static_cast<double>(data_.size()))
                fail("the header's " + std::to_string(element.count) + " of " + quote(element.name) +
                     " are more than the file holds, so it is cut short or damaged");
            if (element.name == "vertex") {
                vertex_count_ += element.count;
                require_at_most(element.count, max_vertices, "vertices", to_text(path_));
            }
        }
    }

    void tell_of_splats(Warnings& warnings) const {
        const std::string remedy = "Make a mesh of it in the program that made it.";
        for (const Element& element : elements_) {
            if (element.find({"packed_position"}) >= 0)
                throw InputError(to_text(path_), "is a compressed Gaussian splat, and no mesh", remedy);
            if (element.name == "vertex" && element.find({"scale_0"}) >= 0 && element.find({"rot_0"}) >= 0)
                warnings.push_back(to_text(path_) +
                                   ": is a Gaussian splat, and no mesh. Only the middle of each splat is "
                                   "read, as a point cloud, and an export is no splat. " +
                                   remedy);
        }
    }

    static std::array<int, 3> colour_properties(const Element& element) {
        return {element.find({"red", "r", "diffuse_red"}), element.find({"green", "g", "diffuse_green"}),
                element.find({"blue", "b", "diffuse_blue"})};
    }

    Colour colour_in_row(const Element& element, const std::array<int, 3>& channels) const {
        const auto full = static_cast<float>(element.properties[channels[0]].type->full_colour);
        const auto at = [&](int channel) {
            return std::isnan(row_[channels[channel]][0]) ? 0 : narrow(row_[channels[channel]][0]);
        };
        return linear_colour(Colour(at(0), at(1), at(2), full) / full);
    }

    double read_number(const NumberType& number) {
        if (!order_) {
            const std::string_view word = text_.any_word();
            const std::optional<double> value = parse_number(word);
            return value ? *value : text_.number(word);
        }
        if (data_.size() < number.size)
            fail("the file ends before its data does, so it is cut short");
        const double value = number.read(data_.data(), *order_);
        data_.remove_prefix(number.size);
        return value;
    }

    void read_row(const Element& element, std::int64_t index) {
        if (index % 65536 == 0)
            poll_cancellation();
        for (std::size_t k = 0; k < row_.size(); ++k) {
            const Property& property = element.properties[k];
            const double count = property.count_type != nullptr ? read_number(*property.count_type) : 1;
            if (!(count >= 0 && count <= static_cast<double>(bytes_.size())))
                fail("a list is longer than the file can hold");
            row_[k].clear();
            while (static_cast<double>(row_[k].size()) < count)
                row_[k].push_back(read_number(*property.type));
        }
    }

    static float narrow(double value) { return static_cast<float>(std::clamp(value, -1e30, 1e30)); }

    void read_vertices(const Element& element) {
        const std::array position{element.find({"x"}), element.find({"y"}), element.find({"z"})};
        const std::array normal{element.find({"nx"}), element.find({"ny"}), element.find({"nz"})};
        const std::array uv{element.find({"s", "u", "texture_u"}), element.find({"t", "v", "texture_v"})};
        const std::array colour = colour_properties(element);
        if (std::ranges::min(position) < 0)
            fail("its vertices have no x, y and z");
        const auto at = [&](int property) { return narrow(row_[property][0]); };
        for (std::int64_t vertex = 0; vertex < element.count; ++vertex) {
            read_row(element, vertex);
            if (!mesh_.positions.emplace_back(row_[position[0]][0], row_[position[1]][0], row_[position[2]][0])
                     .allFinite())
                fail("vertex " + std::to_string(vertex) + " is not a finite number");
            if (std::ranges::min(normal) >= 0)
                normals_.emplace_back(at(normal[0]), at(normal[1]), at(normal[2]));
            if (std::ranges::min(uv) >= 0)
                uvs_.emplace_back(at(uv[0]), at(uv[1]));
            if (std::ranges::min(colour) >= 0)
                mesh_.surface.colours.push_back(colour_in_row(element, colour));
        }
    }

    int vertex_index(double value) const {
        if (!(value >= 0 && value < static_cast<double>(vertex_count_)) || value != std::floor(value))
            fail("the index " + format_number(value) + " is out of range");
        return static_cast<int>(value);
    }

    /// -1 ends a strip, and every other triangle is turned over.
    void add_strips(std::span<const double> indices) {
        for (std::size_t i = 0, run = 0; i < indices.size(); ++i) {
            run = indices[i] == -1 ? 0 : run + 1;
            if (run >= 3)
                mesh_.surface.add_face(std::array{vertex_index(indices[i - 1 - run % 2]),
                                                  vertex_index(indices[i - 2 + run % 2]), vertex_index(indices[i])});
        }
    }

    void read_faces(const Element& element) {
        const int indices = element.find({"vertex_indices", "vertex_index"}, true);
        const int uvs = element.find({"texcoord"}, true);
        const int texture = element.find({"texnumber"});
        const std::array colour = colour_properties(element);
        if (indices < 0 && element.count > 0)
            fail("its faces have no vertex_indices");
        Surface& surface = mesh_.surface;
        std::vector<int> face;
        for (std::int64_t i = 0; i < element.count; ++i) {
            read_row(element, i);
            if (element.name == "tristrips") {
                add_strips(row_[indices]);
            } else if (row_[indices].size() >= 3) {
                face.resize(row_[indices].size());
                std::ranges::transform(row_[indices], face.begin(), [&](double value) { return vertex_index(value); });
                if (uvs >= 0 && row_[uvs].size() == 2 * face.size()) {
                    surface.uvs.resize(surface.corners.size(), {0, 0});
                    for (std::size_t k = 0; k < face.size(); ++k)
                        surface.uvs.emplace_back(narrow(row_[uvs][2 * k]), narrow(row_[uvs][2 * k + 1]));
                }
                surface.add_face(face);
            }
            if (std::ranges::min(colour) >= 0)
                face_colours_.resize(surface.face_count(), colour_in_row(element, colour));
            if (!textures_.empty()) {
                const double number = texture < 0 ? 0 : row_[texture][0];
                surface.face_materials.resize(
                    surface.face_count(), number >= 0 && number < count_of(textures_) ? static_cast<int>(number) : 0);
            }
        }
    }

    std::string_view bytes_;
    std::string_view data_;
    TextScanner text_;
    const Path& path_;
    std::optional<std::endian> order_; ///< Nothing for text.
    std::vector<Element> elements_;
    std::vector<std::string> textures_;
    std::int64_t vertex_count_ = 0;
    std::vector<std::vector<double>> row_;
    MeshBuilder mesh_;
    std::vector<Colour> face_colours_;
    std::vector<Vec3f> normals_;
    std::vector<Eigen::Vector2f> uvs_;
};

} // namespace

Mesh parse_ply(std::string bytes, const Path& path, Warnings& warnings) {
    const std::string decoded = decode_text(std::move(bytes));
    return PlyReader(decoded, path).read(warnings);
}

} // namespace marrow
