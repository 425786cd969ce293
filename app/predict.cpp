#include "core/predict/predict.h"
#include "app/job.h"
#include "core/base/limits.h"
#include "core/io/model_file.h"

namespace marrow::app {
namespace {

class PredictCommand : public Job {
    void declare_own(Arguments& arguments) override {
        arguments.required("MESH", mesh_, "One upright character");
        rigging_.declare_body(arguments);
        arguments.number("--detail", options_.detail, 0, 1, "From a few long bones to many short ones (default 0.5)");
        arguments.integer("--influences", options_.influences, 1, max_influences,
                          "Most bones that move one vertex (default 4)");
        arguments.text("--model", "FILE|none", model_,
                       "Another trained network; none takes joints from the distance field alone");
    }

    void read() override {
        project_.examples = one_example(load_mesh(input(mesh_), loading_, warnings_), mesh_);
        project_.detail = options_.detail;
        if (model_ != "none")
            network_ = load_network(model_.empty() ? installed_model(program_folder()) : input(model_));
    }

    void solve(RigObserver& observer) override {
        project_.learning.influences = options_.influences;
        if (rigging_.asks_for_body())
            return rigging_.rig(project_, loading_.space, {}, warnings_, observer);
        Prediction prediction =
            predict_rig(project_.examples.mesh(), mesh_, network_ ? &*network_ : nullptr, options_, &observer);
        project_.rig = std::make_shared<const Rig>(std::move(prediction.rig));
        symmetric_ = prediction.symmetric;
    }

    std::string describe(nlohmann::ordered_json& report) override {
        report["symmetric"] = symmetric_;
        return "Predicted " + std::to_string(project_.rig->bone_count()) +
               (symmetric_ ? " bones, paired left and right." : " bones.");
    }

    std::string mesh_;
    std::string model_;
    PredictOptions options_;
    std::optional<Network> network_;
    bool symmetric_ = false;
};

} // namespace

std::unique_ptr<Command> make_predict_command() {
    return std::make_unique<PredictCommand>();
}

} // namespace marrow::app
