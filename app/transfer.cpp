#include "core/transfer/transfer.h"
#include "app/job.h"
#include "core/io/landmark_file.h"

namespace marrow::app {
namespace {

class TransferCommand : public Job {
    void declare_own(Arguments& arguments) override {
        arguments.required("RIG", rig_, "A rigged file or a project");
        arguments.required("MESH", mesh_, "The mesh or point cloud to rig");
        arguments.text("--landmarks", "FILE", landmarks_,
                       "Lines of \"source-vertex target-vertex\", from 0; found if not given");
        arguments.flag("--pointwise", options_.pointwise,
                       "Place joints by the pointwise map instead of the functional regressor");
    }

    void read() override {
        project_.transfer_source = std::make_shared<const Rig>(load_rig(input(rig_), {}, warnings_));
        project_.examples = one_example(load_mesh(input(mesh_), loading_, warnings_), mesh_);
        if (!landmarks_.empty())
            options_.landmarks = read_landmarks(input(landmarks_), project_.transfer_source->mesh.vertex_count(),
                                                project_.examples.mesh().vertex_count());
    }

    void solve(RigObserver& observer) override {
        TransferResult result =
            RigTransfer(project_.transfer_source, project_.examples.mesh(), mesh_, &observer).run(options_, &observer);
        project_.rig = std::make_shared<const Rig>(std::move(result.rig));
        project_.landmarks = result.landmarks;
        confidence_ = result.confidence;
        if (!result.doubt.empty())
            warnings_.push_back(mesh_ + ": " + result.doubt);
    }

    std::string describe(nlohmann::ordered_json& report) override {
        report["confidence"] = confidence_;
        for (const auto& [source, target] : project_.landmarks)
            report["landmarks"].push_back({source, target});
        return "Transferred " + std::to_string(project_.rig->bone_count()) + " bones by " +
               std::to_string(project_.landmarks.size()) + " landmarks, with a confidence of " +
               std::to_string(static_cast<int>(100 * confidence_)) + "%.";
    }

    std::string rig_;
    std::string mesh_;
    std::string landmarks_;
    TransferOptions options_;
    double confidence_ = 0;
};

} // namespace

std::unique_ptr<Command> make_transfer_command() {
    return std::make_unique<TransferCommand>();
}

} // namespace marrow::app
