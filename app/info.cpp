#include "app/command.h"
#include "app/report.h"
#include "core/anatomy/role_finding.h"
#include "core/io/load/load_asset.h"
#include "core/io/load/paths.h"
#include "core/io/motion/motion_files.h"
#include "core/io/text.h"
#include "core/io/vrm/avatar.h"

#include <iostream>

namespace marrow::app {
namespace {

Report describe_motion(const Path& path) {
    Warnings warnings;
    MotionSource motion = load_motion(path, {}, warnings);
    Rig rig{{}, std::move(motion.skeleton), {}, std::move(motion.clips)};
    rig.body = recognise_roles(rig.skeleton);
    Report report{{"file", to_text(path)}};
    describe_rig(rig, report);
    report.erase("influences");
    report["warnings"] = warnings;
    return report;
}

Report describe_character(const Path& path) {
    Warnings warnings;
    const Asset asset = load_character(path, {}, warnings);
    const Surface& surface = *asset.mesh.surface;
    const Vec3 size = bounds(asset.mesh.positions).sizes();
    Report report{{"file", to_text(path)},
                  {"vertices", asset.mesh.vertex_count()},
                  {"faces", surface.face_count()},
                  {"triangles", surface.triangles.size()},
                  {"size", {size.x(), size.y(), size.z()}},
                  {"parts", surface.parts},
                  {"materials", Report::array()},
                  {"textures", 0},
                  {"uvs", !surface.uvs.empty()},
                  {"uv_sets", surface.uv_set_count()},
                  {"normals", !asset.mesh.normals.empty()},
                  {"colours", !surface.colours.empty()},
                  {"morph_targets", asset.mesh.morphs->size()}};
    for (const Material& material : surface.materials) {
        report["materials"].push_back(material.name);
        report["textures"] =
            report["textures"].get<int>() +
            std::ranges::count_if(material.textures, [](const Texture& t) { return !t.bytes.empty(); });
    }
    if (is_project(path))
        report["examples"] = load_project(path).examples.size();
    if (asset.rig)
        describe_rig(*asset.rig, report);
    if (const std::string credits = credit_line(surface.metadata, {}); !credits.empty())
        report["credits"] = credits;
    report["warnings"] = warnings;
    return report;
}

Report describe_file(const Path& path) {
    try {
        return is_motion_format(path) ? describe_motion(path) : describe_character(path);
    } catch (const InputError&) {
        if (is_motion_format(path) || !is_motion_only(path))
            throw;
        return describe_motion(path);
    }
}

std::string in_words(const Report& value) {
    if (value.contains("description"))
        return value.at("description");
    if (value.is_object())
        return value.at("name").get<std::string>() + " (" + value.at("keys").dump() + " keys)";
    if (!value.is_array())
        return value.is_string()         ? value.get<std::string>()
               : value.is_boolean()      ? (value.get<bool>() ? "yes" : "no")
               : value.is_number_float() ? format_rounded(value)
                                         : value.dump();
    std::string text;
    for (const Report& entry : value)
        text += (text.empty() ? "" : ", ") + in_words(entry);
    return text;
}

void print(const Report& report) {
    std::cout << in_words(report.at("file")) << "\n";
    for (const auto& [key, value] : report.items()) {
        if (key != "file" && key != "skeleton" && !value.empty())
            std::cout << "  " << key << std::string(15 - key.size(), ' ') << in_words(value) << "\n";
    }
    std::vector<std::size_t> depths;
    for (const Report& bone : report.value("skeleton", Report::array())) {
        const int parent = bone.at("parent");
        depths.push_back(parent < 0 ? 0 : depths[parent] + 1);
        std::cout << (depths.size() == 1 ? "  skeleton\n" : "") << std::string(4 + 2 * depths.back(), ' ')
                  << in_words(bone.at("name")) << "\n";
    }
}

class InfoCommand : public Command {
    void declare(Arguments& arguments) override {
        arguments.positional("FILE", files_, "Meshes, rigs, motions, projects or folders");
        arguments.flag("--json", as_json_, "Print JSON");
    }

    void run() override {
        if (files_.empty())
            throw UsageError("Name a file to describe.");
        std::vector<Path> paths(files_.size());
        std::ranges::transform(files_, paths.begin(), to_path);
        Report all = Report::array();
        for (const Path& path : expand_paths(paths)) {
            all.push_back(describe_file(path));
            if (!as_json_)
                print(all.back());
        }
        if (as_json_)
            std::cout << to_json_text(all);
    }

    std::vector<std::string> files_;
    bool as_json_ = false;
};

} // namespace

std::unique_ptr<Command> make_info_command() {
    return std::make_unique<InfoCommand>();
}

} // namespace marrow::app
