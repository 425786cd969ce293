#include "app/job.h"
#include "core/predict/diffusion_weights.h"

#include <algorithm>

namespace marrow::app {
namespace {

class ConvertCommand : public Job {
    void declare_own(Arguments& arguments) override {
        arguments.required("FILE", file_, "A project, a rigged file or a mesh");
        arguments.flag("--diffuse-weights", diffuses_,
                       "Give the skeleton new weights, by diffusion through the volume");
    }

    void read() override {
        project_ = open_as_project(input(file_), loading_, warnings_);
        if (diffuses_ && !project_.rig)
            throw InputError(file_, "has no skeleton to find weights for", "Use marrow predict, which makes both.");
    }

    void solve(RigObserver& observer) override {
        if (!diffuses_)
            return;
        const auto diffused = [&](const std::shared_ptr<const Rig>& rig) {
            return std::make_shared<const Rig>(with_diffused_weights(*rig, &observer));
        };
        std::ranges::transform(project_.subject_rigs, project_.subject_rigs.begin(), diffused);
        project_.rig = project_.subject_rigs.empty() ? diffused(project_.rig) : project_.subject_rigs[0];
    }

    std::string describe(nlohmann::ordered_json& report) override {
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
