#include "app/job.h"

#include "app/terminal.h"
#include "core/autorig/autorig.h"
#include "core/io/load/paths.h"
#include "core/jobs/placing.h"

#include <chrono>
#include <iostream>
#include <utility>

namespace marrow::app {
namespace {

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
    arguments_.emplace(arguments);
    declare_own(arguments);
    outputs_.declare(arguments);
    arguments.text("--report", "FILE", report_path_, "Write figures and timings as JSON");
    rigging_.declare_finishing(arguments);
    arguments.choice("--up", up_, axis_choices(),
                     std::string("The up axis of the input (default ") + (up_ ? "y)" : "auto)"));
    declare_unit(arguments, "--", loading_.space, "the input");
    arguments.flag("--overwrite-input", overwrites_input_, "Let an output replace an input");
    arguments.flag("--progress", prints_progress_, "Print each step as a line, for another program to show");
    arguments.flag("-q,--quiet", quiet_, "Print only warnings and errors");
}

void Job::declare_registered(Arguments& arguments) {
    arguments.text("--registered", "FOLDER", registered_folder_,
                   "Write each raw scan on the template's vertices there, as OBJ");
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

void Job::adopt(JobResult result) {
    project_ = std::move(result.project);
    std::ranges::move(result.warnings, std::back_inserter(warnings_));
}

void Job::rig(RigObserver& observer) {
    adopt(rigging_.rig(std::move(project_), models_, observer));
}

void Job::refuse(Flags flags, const std::string& reason) const {
    for (const std::string& flag : flags) {
        if (was_given(flag))
            throw UsageError(flag + " " + reason);
    }
}

void Job::warn_unused(Flags flags, const std::string& reason) {
    for (const std::string& flag : flags) {
        if (was_given(flag))
            warnings_.push_back(
                {.kind = WarningKind::UnusedOption, .subject = character_name(project_), .cause = flag + " " + reason});
    }
}

void Job::check_outputs() const {
    if (outputs_.paths().empty() && report_path_.empty() && !was_given("--save-markers"))
        throw UsageError("Nothing would be written. Name a file with -o, such as -o rig.glb.");
    outputs_.check();
    for (const Path& output : outputs_.paths()) {
        if (output == to_path(report_path_))
            throw UsageError(report_path_ + ": is named both as an output and as the report.");
        files_.check(output);
    }
    if (!report_path_.empty())
        files_.check(to_path(report_path_));
}

void Job::read_upright() {
    if (is_automatic_) { // It turns the character itself, or not at all.
        rigging_.options.up = up_ ? std::optional(direction_of(*up_)) : std::nullopt;
        return read();
    }
    loading_.space.up = up_.value_or(UpAxis::Y);
    read();
    if (up_ || (project_.examples.empty() && project_.scans.empty()))
        return;
    const std::optional<UpAxis> found = find_up_axis(project_, models_);
    if (!found)
        return warnings_.push_back(
            {.kind = WarningKind::Body,
             .subject = character_name(project_),
             .cause = "It is neither a humanoid nor a quadruped, so which way is up cannot be told, and Y is taken.",
             .remedy = "If that is wrong, name the axis.",
             .flag = "--up"});
    found_up_ = "Up is along " + direction_name(direction_of(*found)) + ".";
    if (*found != UpAxis::Y) {
        loading_.space.up = *found;
        project_ = {};
        reading_warnings_.clear();
        warnings_.clear();
        read();
    }
}

void Job::stage_outputs() {
    stage_own(files_);
    rigging_.stage_markers(project_, files_, warnings_);
    if (!registered_folder_.empty())
        stage_registered_scans(project_, to_path(registered_folder_), files_, warnings_);
    outputs_.stage(project_, *arguments_, subject_files_, files_, warnings_);
}

void Job::run() {
    check_outputs();
    TerminalProgress progress(quiet_, prints_progress_);
    const CancellationScope scope(&progress);
    Stopwatch stopwatch;
    Report seconds;
    models_ = installed_models(program_folder());
    if (!rigging_.asks_for_body() &&
        (was_given("--markers") || was_given("--save-markers") || was_given("--separate-limbs") ||
         was_given("--face-bones") || rigging_.options.fingers == Fingers::On))
        throw UsageError(
            "--markers, --save-markers, --separate-limbs, --face-bones and --fingers are for a standard body. "
            "Add --body humanoid or --body auto.");
    if (!rigging_.asks_for_body() && !is_automatic_)
        refuse({"--ignore"}, "is for finding a body. Add --body auto, or use marrow rig.");
    if (!rigging_.markers_file.empty())
        input(rigging_.markers_file);
    read_upright();
    if (project_.reading_warnings.empty())
        project_.reading_warnings = reading_warnings_;
    add_warnings(warnings_, WarningKind::File, reading_warnings_);
    check_outputs(); // The inputs are known now.
    seconds["read"] = stopwatch.lap();
    solve(progress);
    progress.clear();
    Report report{{"version", MARROW_VERSION}};
    std::string summary = describe(report);
    for (const std::string& choice : {rigging_.describe(project_, report), found_up_})
        summary.insert(0, choice.empty() ? "" : choice + "\n");
    adopt(rigging_.finished(std::move(project_)));
    if (project_.rig)
        describe_rig(*project_.rig, report);
    outputs_.lighten(project_, progress);
    progress.clear();
    if (const std::vector<int> triangles = outputs_.light_triangles(); !triangles.empty()) {
        report["triangles"] = triangles;
        summary += "\nThe export has " + std::to_string(triangles[0]) + " triangles.";
    }
    seconds["solve"] = stopwatch.lap();
    stage_outputs();
    seconds["write"] = stopwatch.lap();
    report["seconds"] = seconds;
    describe_warnings(warnings_, project_.rig.get(), report);
    if (!report_path_.empty())
        files_.add(to_path(report_path_), to_json_text(report));
    const std::vector<Path> written = files_.commit();

    for (const Warning& warning : warnings_)
        std::cerr << "marrow: warning: " << describe_with_flag(warning) << "\n";
    if (!quiet_)
        std::cout << summary << "\nWrote " << to_text(written.front())
                  << (written.size() > 1 ? " and " + std::to_string(written.size() - 1) + " more" : "") << ".\n";
}

} // namespace marrow::app
