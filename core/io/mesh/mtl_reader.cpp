#include "core/io/mesh/mtl_reader.h"

#include "core/base/error.h"
#include "core/io/mesh/mesh_builder.h"
#include "core/io/mesh/separate_maps.h"
#include "core/io/scene/scene.h"
#include "core/io/text.h"

#include <map>

namespace marrow {
namespace {

using enum TextureSlot;

class LibraryReader {
public:
    LibraryReader(const Path& library, Warnings& warnings)
        : library_(library), warnings_(warnings), text_(decode_text(read_file(library))),
          line_(text_, to_text(library)) {}

    void read(std::vector<Material>& materials) {
        auto current = materials.end();
        while (line_.next_line()) {
            const std::string keyword = lower_case(line_.word());
            if (keyword == "newmtl") {
                current = std::ranges::find(materials, valid_utf8(line_.rest_of_line()), &Material::name);
                has_opacity_ = false;
            } else if (current != materials.end()) {
                read_statement(keyword, *current);
            }
        }
        std::ranges::for_each(materials, let_maps_replace_factors);
        warn_of_left_out(left_out_, to_text(library_), warnings_);
    }

private:
    float number(double highest = 1) { return static_cast<float>(std::clamp(line_.number(), 0.0, highest)); }

    Vec3f colour(double highest) {
        Vec3f value = Vec3f::Constant(number(highest));
        for (int k = 1; k < 3 && !line_.at_end_of_line(); ++k)
            value[k] = number(highest);
        return value;
    }

    void read_statement(const std::string& keyword, Material& material) {
        // Blender writes its roughness map as map_Ns, its metal as map_refl, and its normals as map_Bump.
        static const std::map<std::string, TextureSlot> maps{
            {"map_kd", BaseColour}, {"map_ke", Emissive},  {"norm", Normal},       {"map_kn", Normal},
            {"map_bump", Normal},   {"bump", Height},      {"map_d", Opacity},     {"map_ks", Specular},
            {"map_ns", Roughness},  {"map_pr", Roughness}, {"map_refl", Metallic}, {"refl", Metallic},
            {"map_pm", Metallic},   {"map_ao", Occlusion}};
        if (keyword == "kd") {
            material.colour.head<3>() = colour(1);
        } else if (keyword == "ke") {
            material.emissive = colour(1e6);
        } else if (keyword == "d") {
            material.colour.w() = number();
            has_opacity_ = true;
        } else if (keyword == "tr" && !has_opacity_) {
            const float clear = number();
            material.colour.w() = clear < 1 ? 1 - clear : 1; // Scanners write 1, and do not mean an invisible scan.
        } else if (keyword == "ns") {
            material.roughness = 1 - std::sqrt(number(1000) / 1000);
        } else if (keyword == "pr" || keyword == "pm") {
            (keyword == "pr" ? material.roughness : material.metallic) = number();
        } else if (const auto slot = maps.find(keyword); slot != maps.end()) {
            material.texture(slot->second) = read_map();
        } else if ((keyword.starts_with("map_") && keyword != "map_ka") || keyword == "disp" || keyword == "decal") {
            left_out_.push_back("map " + quote(keyword));
        }
    }

    /// Options such as "-s 1 1 1", and then a file's name.
    Texture read_map() {
        std::map<std::string, std::vector<double>> options;
        std::vector<double>* values = nullptr;
        TextScanner ahead = line_;
        for (std::string_view word = ahead.word(); !ahead.at_end_of_line(); word = ahead.word()) {
            const std::optional<double> value =
                word == "on" || word == "off" ? std::optional(word == "on" ? 1.0 : 0.0) : parse_number(word);
            if (value && values != nullptr && std::isfinite(*value))
                values->push_back(*value);
            else if (word.starts_with('-'))
                values = &options[std::string(word)];
            else
                break;
            if (word == "-imfchan" || word == "-type")
                ahead.word();
            line_ = ahead;
        }
        const auto option = [&](const char* name, std::size_t index, double otherwise) {
            return index < options[name].size() ? options[name][index] : otherwise;
        };
        const std::string name(line_.rest_of_line());
        if (!images_.contains(name))
            images_[name] = load_texture(library_, name, warnings_);
        Texture texture = images_[name];
        if (!texture.empty()) {
            texture.transform =
                from_v_up({option("-o", 0, 0), option("-o", 1, 0)}, {option("-s", 0, 1), option("-s", 1, 1)}, 0);
            texture.wrap.fill(option("-clamp", 0, 0) == 0 ? Wrap::Repeat : Wrap::Clamp);
            texture.strength = static_cast<float>(std::clamp(option("-bm", 0, 1), -1e6, 1e6));
        }
        return texture;
    }

    const Path& library_;
    Warnings& warnings_;
    std::string text_;
    TextScanner line_;
    bool has_opacity_ = false;
    std::map<std::string, Texture> images_;
    std::vector<std::string> left_out_;
};

} // namespace

void read_material_library(const Path& library, std::vector<Material>& materials, Warnings& warnings) {
    LibraryReader(library, warnings).read(materials);
}

} // namespace marrow
