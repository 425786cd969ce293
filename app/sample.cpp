#include "app/command.h"

#include "core/base/error.h"
#include "core/io/export.h"
#include "resources/creatures/dragon.h"
#include "resources/creatures/hiker.h"
#include "resources/creatures/person.h"
#include "resources/creatures/samples.h"

#include <iostream>

namespace marrow::app {
namespace {

class SampleCommand : public Command {
    void declare(Arguments& arguments) override { arguments.required("FOLDER", folder_, "A new or empty folder"); }

    void run() override {
        const Path folder = to_path(folder_);
        std::error_code error;
        if (std::filesystem::exists(folder, error) && !std::filesystem::is_empty(folder, error))
            throw OutputError(folder_, "is not empty", "Name a new folder.");
        for (const char* name : {"poses", "scans"}) {
            if (std::filesystem::create_directories(folder / name, error); error)
                throw OutputError(folder_, "cannot be made: " + error.message(), "Name a folder where you may write.");
        }

        StagedFiles files;
        Warnings warnings;
        const ExampleSet examples = creatures::fox_examples();
        int count = 0;
        for (const Example& example : examples) {
            const Path file = folder / "poses" / ("fox-" + std::to_string(++count) + ".obj");
            stage_export({{*example.positions, examples.mesh().surface}, {}, {}}, file, {}, files, warnings);
        }
        stage_export({creatures::deer().mesh, {}, {}}, folder / "deer.obj", {}, files, warnings);
        stage_export({creatures::hiker(), {}, {}}, folder / "person.obj", {}, files, warnings);
        stage_export({creatures::person().mesh, {}, {}}, folder / "mannequin.obj", {}, files, warnings);
        stage_export({creatures::dragon(), {}, {}}, folder / "dragon.obj", {}, files, warnings);
        for (const RawScan& scan : creatures::textured_person_scans())
            stage_export({*scan.mesh, {}, {}}, folder / "scans" / (scan.name + ".obj"), {}, files, warnings);
        files.commit();
        std::cout << "Wrote " << count
                  << " poses of a fox, a deer, a dragon, a person, a mannequin and raw scans of that to " << folder_
                  << ".\n";
    }

    std::string folder_;
};

} // namespace

std::unique_ptr<Command> make_sample_command() {
    return std::make_unique<SampleCommand>();
}

} // namespace marrow::app
