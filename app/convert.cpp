#include "app/job.h"
#include "core/jobs/predicting.h"

namespace marrow::app {
namespace {

class ConvertCommand : public Job {
    void declare_own(Arguments& arguments) override {
        arguments.required("FILE", file_, "A project, a rigged file or a mesh");
        arguments.flag("--diffuse-weights", diffuses_,
                       "Give the skeleton new weights, by diffusion through the volume");
    }

    void read() override { project_ = open_as_project(input(file_), loading_, reading_warnings_); }

    void solve(RigObserver& observer) override {
        if (diffuses_)
            adopt(diffuse_project(std::move(project_), &observer));
    }

    std::string describe(Report& report) override {
        const int vertices = (project_.rig ? project_.rig->mesh : project_.examples.mesh()).vertex_count();
        report["vertices"] = vertices;
        return "Read " + std::to_string(vertices) + " vertices and " +
               std::to_string(project_.rig ? project_.rig->bone_count() : 0) + " bones.";
    }

    std::string file_;
    bool diffuses_ = false;
};

} // namespace

std::unique_ptr<Command> make_convert_command() {
    return std::make_unique<ConvertCommand>();
}

} // namespace marrow::app
