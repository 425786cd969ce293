#include "app/output_flags.h"

#include "core/base/limits.h"
#include "core/io/engines/frame_rate.h"
#include "core/io/text.h"
#include "core/jobs/twist_bones.h"

#include <map>

namespace marrow::app {

void declare_unit(Arguments& arguments, const std::string& prefix, Space& space, const std::string& whose) {
    arguments.choice<double>(prefix + "unit", space.metres_per_unit,
                             {{"m", 1}, {"cm", 0.01}, {"mm", 0.001}, {"in", 0.0254}, {"ft", 0.3048}},
                             "The unit of " + whose + " (default m)");
}

void OutputFlags::declare(Arguments& arguments) {
    arguments.repeated("-o,--output", "FILE", outputs_,
                       "Write .glb, .gltf, .vrm, .fbx, .dae, .py (Maya), .bvh, .marrow or .obj; repeatable");
    std::vector<std::pair<std::string, const ExportPreset*>> presets;
    for (const ExportPreset& preset : export_presets)
        presets.emplace_back(preset.flag_word(), &preset);
    arguments.choice("--preset", preset_, presets,
                     "The axes, unit, weights, bones, names and stance that this program likes");
    arguments.choice<UpAxis>("--export-up", options_.space.up, {{"x", UpAxis::X}, {"y", UpAxis::Y}, {"z", UpAxis::Z}},
                             "The up axis of the output, except glTF (default y)");
    declare_unit(arguments, "--export-", options_.space, "the output, except glTF");
    arguments.integer("--export-influences", options_.influences, 1, max_influences,
                      "Export at most this many weights for a vertex");
    arguments.text("--export-clip", "NAME", options_.clip, "Export only this clip");
    arguments.integer("--triangles", lightening_.triangles, fewest_triangles, 2 * max_vertices,
                      "Reduce the exported mesh to at most this many triangles");
    arguments.integer("--bake", lightening_.bake_pixels, smallest_map, largest_map,
                      "Bake colour and normal maps of this many pixels a side, on new UVs if it has none");
    arguments.integer("--lods", lightening_.added_levels, 0, most_added_levels,
                      "Add this many levels of detail, each with half the triangles");
    arguments.flag("--root-motion", options_.root_motion, "Add a bone on the ground that carries the root's travel");
    arguments.flag("--root-turn", options_.root_turn, "Add that bone, and let it carry the body's turns too");
    arguments.flag("--twist-bones", options_.twist_bones, "Add helper bones that keep a twisted limb's volume");
    arguments.integer("--fps", options_.frame_rate, 1, fastest_frame_rate,
                      "Export the clips at this many frames a second");
    arguments.text("--author", "TEXT", options_.author, "Name the author in a VRM, glTF or FBX file");
    arguments.repeated("--allow", "USE", allowed_,
                       "Let others use a new VRM so: wearing, commerce, modification or redistribution; repeatable");
}

std::vector<Path> OutputFlags::paths() const {
    std::vector<Path> paths;
    for (const std::string& output : outputs_) {
        Path& path = paths.emplace_back(to_path(output));
        if (preset_ != nullptr && !path.has_extension())
            path += preset_->extension;
    }
    return paths;
}

AvatarTerms OutputFlags::terms() const {
    static const std::map<std::string, bool AvatarTerms::*> uses{
        {"wearing", &AvatarTerms::anyone_may_wear},
        {"commerce", &AvatarTerms::allows_commercial_use},
        {"modification", &AvatarTerms::allows_modification},
        {"redistribution", &AvatarTerms::allows_redistribution}};
    AvatarTerms terms;
    for (const std::string& use : allowed_) {
        if (!uses.contains(use))
            throw UsageError("--allow takes wearing, commerce, modification or redistribution, and not " + quote(use) +
                             ".");
        terms.*uses.at(use) = true;
    }
    return terms;
}

void OutputFlags::check() const {
    if (terms() != AvatarTerms() && std::ranges::count(paths(), ".vrm", extension_of) == 0)
        throw UsageError("--allow sets the terms of a VRM. Add one with -o avatar.vrm.");
    for (const Path& path : paths()) {
        if (!is_project(path) && std::ranges::count(export_extensions(), extension_of(path)) == 0)
            throw UsageError(
                to_text(path) +
                ": its extension names no format. Use .glb, .gltf, .vrm, .fbx, .dae, .py, .bvh, .marrow or .obj.");
    }
}

ExportOptions OutputFlags::options_for(const Project& project, const Path& path, const Arguments& arguments) const {
    ExportOptions options = options_;
    options.author = valid_utf8(options.author);
    options.terms = terms();
    if (preset_ == nullptr)
        return options;
    const ExportOptions liked = preset_options(*preset_, project.rig ? *project.rig : Rig(), extension_of(path));
    const auto unless_given = [&](const char* flag, auto& value, const auto& presets) {
        if (!arguments.was_given(flag))
            value = presets;
    };
    unless_given("--export-up", options.space.up, liked.space.up);
    unless_given("--export-unit", options.space.metres_per_unit, liked.space.metres_per_unit);
    unless_given("--export-influences", options.influences, liked.influences);
    unless_given("--root-motion", options.root_motion, liked.root_motion);
    unless_given("--names", options.naming, liked.naming);
    unless_given("--stance", options.stance, liked.stance);
    unless_given("--twist-bones", options.twist_bones, liked.twist_bones);
    options.skeleton = liked.skeleton;
    options.face_bones = liked.face_bones;
    options.springs = liked.springs;
    return options;
}

void OutputFlags::lighten(const Project& project, Monitor& monitor) {
    const auto gets_light_mesh = [](const Path& path) { return !is_project(path) && extension_of(path) != ".bvh"; };
    if (lightening_.is_asked() && std::ranges::any_of(paths(), gets_light_mesh))
        light_ = lighten_project(project, lightening_, &monitor);
}

void OutputFlags::stage(const Project& project, const Arguments& arguments, SubjectFiles subject_files,
                        StagedFiles& files, std::vector<Warning>& warnings) const {
    const bool exports = !std::ranges::all_of(paths(), is_project);
    const bool saves_twist_bones = options_.twist_bones && !exports && !outputs_.empty();
    const JobResult saved = saves_twist_bones ? add_twist_bones_to(project) : JobResult();
    warnings.insert(warnings.end(), saved.warnings.begin(), saved.warnings.end());
    if (light_)
        warnings.insert(warnings.end(), light_->warnings.begin(), light_->warnings.end());
    for (const Path& path : paths()) {
        const Project& whole = saves_twist_bones ? saved.project : project;
        stage_project(light_ && !is_project(path) ? light_->project : whole, path,
                      options_for(project, path, arguments), files, warnings, subject_files);
    }
    if (exports) {
        if (preset_ != nullptr && project.rig && !preset_advice(*preset_, *project.rig).empty())
            warnings.push_back({.cause = preset_advice(*preset_, *project.rig)});
        return;
    }
    for (const std::string flag :
         {"--preset", "--export-up", "--export-unit", "--export-influences", "--export-clip", "--root-motion",
          "--root-turn", "--twist-bones", "--triangles", "--bake", "--lods", "--fps", "--author"}) {
        if (arguments.was_given(flag) && !(saves_twist_bones && flag == "--twist-bones"))
            warnings.push_back({.kind = WarningKind::UnusedOption,
                                .cause = flag + " is for an export, and none was asked for.",
                                .remedy = "Give it again when you export."});
    }
}

} // namespace marrow::app
