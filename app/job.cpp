#include "app/job.h"

#include "core/base/limits.h"
#include "core/io/model_file.h"
#include "core/io/text.h"
#include "core/rig/skinning/skinning.h"

#include <iostream>
#include <utility>

namespace marrow::app {
namespace {

void declare_unit(Arguments& arguments, const std::string& prefix, Space& space, const std::string& whose) {
    arguments.choice<double>(prefix + "unit", space.metres_per_unit,
                             {{"m", 1}, {"cm", 0.01}, {"mm", 0.001}, {"in", 0.0254}, {"ft", 0.3048}},
                             "The unit of " + whose + " (default m)");
}

class Stopwatch {
public:
    /// The seconds since the last lap.
    double lap() {
        const auto now = std::chrono::steady_clock::now();
        return std::chrono::duration<double>(now - std::exchange(start_, now)).count();
    }

private:
    std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

} // namespace

void Job::declare(Arguments& arguments) {
    declare_own(arguments);
    arguments.repeated("-o,--output", "FILE", outputs_,
                       "Write .glb, .gltf, .vrm, .fbx, .dae, .py (Maya), .bvh, .marrow or .obj; repeatable");
    arguments.text("--report", "FILE", report_path_, "Write figures and timings as JSON");
    rigging_.declare_finishing(arguments);
    arguments.choice<std::optional<UpAxis>>("--up", up_,
                                            {{"auto", std::nullopt},
                                             {"x", UpAxis::X},
                                             {"y", UpAxis::Y},
                                             {"z", UpAxis::Z},
                                             {"-x", UpAxis::MinusX},
                                             {"-y", UpAxis::MinusY},
                                             {"-z", UpAxis::MinusZ}},
                                            std::string("The up axis of the input (default ") + (up_ ? "y)" : "auto)"));
    declare_unit(arguments, "--", loading_.space, "the input");
    arguments.choice<UpAxis>("--export-up", exporting_.space.up, {{"x", UpAxis::X}, {"y", UpAxis::Y}, {"z", UpAxis::Z}},
                             "The up axis of the output, except glTF (default y)");
    declare_unit(arguments, "--export-", exporting_.space, "the output, except glTF");
    arguments.integer("--export-influences", exporting_.influences, 1, max_influences,
                      "Export at most this many weights for a vertex");
    arguments.text("--export-clip", "NAME", exporting_.clip, "Export only this clip");
    arguments.flag("--root-motion", exporting_.root_motion, "Add a bone on the ground that carries the root's travel");
    arguments.flag("--twist-bones", exporting_.twist_bones, "Add helper bones that keep a twisted limb's volume");
    arguments.flag("--overwrite-input", overwrites_input_, "Let an output replace an input");
    arguments.flag("--progress", prints_progress_, "Print each step as a line, for another program to show");
    arguments.flag("-q,--quiet", quiet_, "Print only warnings and errors");
}

Path Job::input(const std::string& name) {
    Path path = to_path(name);
    if (!overwrites_input_)
        files_.protect({&path, 1});
    return path;
}

std::vector<Path> Job::inputs(const std::vector<std::string>& names) {
    std::vector<Path> paths(names.size());
    std::ranges::transform(names, paths.begin(), to_path);
    paths = expand_paths(paths);
    if (!overwrites_input_)
        files_.protect(paths);
    return paths;
}

void Job::check_outputs() const {
    if (outputs_.empty() && report_path_.empty())
        throw UsageError("Nothing would be written. Name a file with -o, such as -o rig.glb.");
    for (const std::string& output : outputs_) {
        if (!is_project(to_path(output)) && std::ranges::count(export_extensions(), extension_of(to_path(output))) == 0)
            throw UsageError(
                output +
                ": its extension names no format. Use .glb, .gltf, .vrm, .fbx, .dae, .py, .bvh, .marrow or .obj.");
        if (output == report_path_)
            throw UsageError(output + ": is named both as an output and as the report.");
        files_.check(to_path(output));
    }
    if (!report_path_.empty())
        files_.check(to_path(report_path_));
}

void Job::read_upright() {
    const auto up_of = [](UpAxis axis) -> Vec3 { return Space{axis}.to_standard().linear().row(1); };
    if (is_automatic_) { // It turns the character itself, or not at all.
        rigging_.options.up = up_ ? std::optional(up_of(*up_)) : std::nullopt;
        return read();
    }
    loading_.space.up = up_.value_or(UpAxis::Y);
    read();
    if (up_ || (project_.examples.empty() && project_.scans.empty()))
        return;
    const bool is_raw = project_.examples.empty();
    const std::string subject = is_raw ? project_.scans[0].name : project_.examples[0].name;
    const FoundBody found = find_body(is_raw ? *project_.scans[0].mesh
                                             : Mesh{project_.examples.positions(0), project_.examples.mesh().surface},
                                      subject, load_body_network(installed_body_model(program_folder())));
    if (!found.is_convincing())
        return warnings_.push_back(
            subject + ": is neither a humanoid nor a quadruped, so which way is up cannot be told, and Y is taken.");
    const Vec3 up = body_axes(found.joints).row(1);
    loading_.space.up = static_cast<UpAxis>(
        std::ranges::max(all_indices(6), {}, [&](int axis) { return up_of(static_cast<UpAxis>(axis)).dot(up); }));
    if (loading_.space.up != UpAxis::Y) {
        project_ = {};
        warnings_.clear();
        read();
    }
    found_up_ = "Up is along " + direction_name(up_of(loading_.space.up)) + ".";
}

void Job::stage_outputs() {
    stage_own(files_);
    for (const std::string& output : outputs_) {
        const Path path = to_path(output);
        if (is_project(path)) {
            files_.add(path, serialise_project(project_));
            continue;
        }
        stage_project_export(project_, path, exporting_, files_, warnings_);
        if (also_exports_first_subject_)
            stage_export(*project_.rig, path, exporting_, files_, warnings_);
    }
}

void Job::run() {
    check_outputs();
    TerminalProgress progress(quiet_, prints_progress_);
    const CancellationScope scope(&progress);
    Stopwatch stopwatch;
    nlohmann::ordered_json seconds;
    rigging_.check();
    if (!rigging_.markers_file.empty())
        input(rigging_.markers_file);
    read_upright();
    if (project_.reading_warnings.empty())
        project_.reading_warnings = warnings_;
    check_outputs(); // The inputs are known now.
    seconds["read"] = stopwatch.lap();
    solve(progress);
    progress.clear();
    nlohmann::ordered_json report{{"version", MARROW_VERSION}};
    std::string summary = describe(report);
    for (const std::string& choice : {rigging_.describe(report), found_up_})
        summary.insert(0, choice.empty() ? "" : choice + "\n");
    rigging_.finish(project_, project_.examples.empty() ? "" : project_.examples[0].name);
    if (project_.rig)
        describe_rig(*project_.rig, report);
    seconds["solve"] = stopwatch.lap();
    stage_outputs();
    seconds["write"] = stopwatch.lap();
    report["seconds"] = seconds;
    report["warnings"] = warnings_;
    if (!report_path_.empty())
        files_.add(to_path(report_path_), to_json_text(report));
    const std::vector<Path> written = files_.commit();

    for (const std::string& warning : warnings_)
        std::cerr << "marrow: warning: " << warning << "\n";
    if (!quiet_)
        std::cout << summary << "\nWrote " << to_text(written.front())
                  << (written.size() > 1 ? " and " + std::to_string(written.size() - 1) + " more" : "") << ".\n";
}

void describe_rig(const Rig& rig, nlohmann::ordered_json& report) {
    report["vertices"] = rig.mesh.vertex_count();
    report["bones"] = rig.bone_count();
    report["body"] = std::array{"free", "humanoid", "quadruped"}[static_cast<int>(rig.body)];
    report["influences"] = rig.weights.limit();
    report["clips"] = nlohmann::ordered_json::array();
    for (const Clip& clip : rig.clips)
        report["clips"].push_back(
            {{"name", clip.name}, {"keys", clip.keys.size()}, {"seconds", clip.keys.back().time}});
    for (const Bone& bone : rig.skeleton)
        report["skeleton"].push_back({{"name", bone.name},
                                      {"parent", bone.parent},
                                      {"role", to_text(bone.role)},
                                      {"joint", {bone.joint.x(), bone.joint.y(), bone.joint.z()}}});
}

double describe_fit(std::span<const Rig> rigs, std::span<const ExampleSet> examples, nlohmann::ordered_json& report) {
    double squares = 0;
    nlohmann::ordered_json rows;
    for (std::size_t subject = 0; subject < rigs.size(); ++subject) {
        const ExampleSet& own = examples[subject];
        const FitErrors errors = fit_errors(rigs[subject], own);
        squares += errors.overall * errors.overall * own.size();
        for (int i = 0; i < own.size(); ++i)
            rows.push_back({{"name", own[i].name}, {"rmse_percent", errors.of_example[i]}});
    }
    const double error = std::sqrt(squares / count_of(rows));
    report["rmse_percent"] = error;
    report["examples"] = rows;
    return error;
}

std::string to_json_text(const nlohmann::ordered_json& report) {
    return report.dump(2, ' ', false, nlohmann::json::error_handler_t::replace) + "\n";
}

} // namespace marrow::app
