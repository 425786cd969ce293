#include "app/scan_flags.h"

#include "core/base/error.h"
#include "core/io/model_file.h"
#include "core/io/project/project_scans.h"

#include <nlohmann/json.hpp>

#include <set>

namespace marrow::app {

void ScanFlags::declare(Arguments& arguments) {
    arguments.text("--registered", "FOLDER", folder_, "Write each raw scan on the template's vertices there, as OBJ");
}

std::optional<Mesh> ScanFlags::register_scans(Project& project, std::optional<BodyKind> body, Warnings& warnings,
                                              RigObserver& observer) {
    if (needs_registration(project)) {
        const BodyNetwork network = load_body_network(installed_body_model(program_folder()));
        const Network free_skeleton = load_network(installed_model(program_folder()));
        project =
            with_scans_registered(std::move(project), network, &free_skeleton, {.body = body}, warnings, &observer);
    }
    registered_ = project;
    return project.learn_options().rest;
}

std::string ScanFlags::describe(nlohmann::ordered_json& report) const {
    if (registered_.scans.empty())
        return {};
    for (const RawScan& scan : registered_.scans)
        report["scans"].push_back(
            {{"name", scan.name}, {"registered", scan.failure.empty()}, {"gap_percent", scan.gap_percent.value_or(0)}});
    return "Registered " + std::to_string(std::ranges::count(registered_.scans, "", &RawScan::failure)) + " of " +
           std::to_string(registered_.scans.size()) + " scans.\n";
}

void ScanFlags::stage(const Space& space, StagedFiles& files, Warnings& warnings) const {
    if (folder_.empty())
        return;
    if (registered_.scans.empty())
        return warnings.push_back(folder_ + ": was not written, as the input already shares its vertices.");
    std::set<Path> taken;
    for (int index = 0; index < count_of(registered_.scans); ++index) {
        const Example& example = registered_.examples[index];
        if (!example.enabled)
            continue;
        const Path folder = to_path(folder_) / to_path(example.subject).filename();
        std::error_code error;
        if (std::filesystem::create_directories(folder, error); error)
            throw OutputError(folder_, "cannot be made: " + error.message(), "Name a folder where you may write.");
        const std::string stem = to_text(to_path(example.name).stem());
        Path file = folder / to_path(stem + ".obj");
        for (int number = 2; !taken.insert(file).second; ++number)
            file = folder / to_path(stem + "-" + std::to_string(number) + ".obj");
        Warnings repeated;
        stage_export(
            {reposed(registered_.examples.mesh(), as_scanned(example, registered_.scans[index]) * *example.positions),
             {},
             {}},
            file, {.space = space}, files, taken.size() == 1 ? warnings : repeated);
    }
}

} // namespace marrow::app
