#include "app/job.h"
#include "core/base/limits.h"
#include "core/jobs/opening.h"
#include "core/jobs/predicting.h"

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
        if (rigging_.names_standard_body())
            refuse({"--model"}, "predicts a free skeleton, so it does not go with a standard --body.");
        project_ = open_target(input(mesh_), nullptr, loading_, reading_warnings_);
        project_.detail = options_.detail;
        project_.learning.influences = options_.influences;
        if (!model_.empty())
            models_.skeleton = model_ == "none" ? Path() : input(model_);
    }

    void solve(RigObserver& observer) override {
        if (rigging_.asks_for_body()) {
            rig(observer);
            if (project_.rig->body != BodyKind::Free)
                warn_unused({"--model"}, "predicts a free skeleton, and had no effect on this standard one.");
            return;
        }
        PredictionResult result = predict_project(std::move(project_), models_, &observer);
        symmetric_ = result.symmetric;
        adopt(std::move(result));
    }

    std::string describe(Report& report) override {
        report["symmetric"] = symmetric_;
        return "Predicted " + std::to_string(project_.rig->bone_count()) +
               (symmetric_ ? " bones, paired left and right." : " bones.");
    }

    std::string mesh_;
    std::string model_;
    PredictOptions options_;

    bool symmetric_ = false;
};

} // namespace

std::unique_ptr<Command> make_predict_command() {
    return std::make_unique<PredictCommand>();
}

} // namespace marrow::app
