#include "app/job.h"
#include "core/io/landmark_file.h"
#include "core/io/model_file.h"
#include "core/transfer/character_transfer.h"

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
        arguments.choice<TransferRoute>(
            "--route", options_.route,
            {{"auto", TransferRoute::Auto}, {"surface", TransferRoute::Surface}, {"body", TransferRoute::Body}},
            "Match the two by a functional map or by their joints (default auto)");
        arguments.flag("--garment", is_garment_, "MESH is clothing that already sits on the rig's body");
    }

    void read() override {
        if (is_garment_ && (!landmarks_.empty() || options_.pointwise || options_.route != TransferRoute::Auto))
            throw UsageError("--garment leaves the skeleton where it is, so it goes with none of --landmarks, "
                             "--pointwise and --route.");
        options_.route = is_garment_ ? TransferRoute::Garment : options_.route;
        project_.transfer_source = std::make_shared<const Rig>(load_rig(input(rig_), {}, warnings_));
        project_.examples = one_example(load_mesh(input(mesh_), loading_, warnings_), mesh_);
        if (!landmarks_.empty())
            options_.landmarks = read_landmarks(input(landmarks_), project_.transfer_source->mesh.vertex_count(),
                                                project_.examples.mesh().vertex_count());
    }

    void solve(RigObserver& observer) override {
        TransferResult result = CharacterTransfer(project_.transfer_source, project_.examples.mesh(), mesh_,
                                                  load_body_network(installed_body_model(program_folder())), &observer)
                                    .run(options_, &observer);
        project_.rig = std::make_shared<const Rig>(std::move(result.rig));
        project_.landmarks = result.landmarks;
        confidence_ = result.confidence;
        if (!result.doubt.empty())
            warnings_.push_back(mesh_ + ": " + result.doubt);
        if (result.may_be_garment)
            warnings_.push_back(mesh_ + ": looks like clothing on the rig's body. If it is, add --garment.");
    }

    std::string describe(nlohmann::ordered_json& report) override {
        report["confidence"] = confidence_;
        report["landmarks"] = nlohmann::ordered_json::array();
        for (const auto& [source, target] : project_.landmarks)
            report["landmarks"].push_back({source, target});
        return "Transferred " + std::to_string(project_.rig->bone_count()) + " bones" +
               (project_.landmarks.empty() ? "" : " by " + std::to_string(project_.landmarks.size()) + " landmarks") +
               ", with a confidence of " + std::to_string(static_cast<int>(100 * confidence_)) + "%.";
    }

    std::string rig_;
    std::string mesh_;
    std::string landmarks_;
    TransferOptions options_;
    bool is_garment_ = false;
    double confidence_ = 0;
};

} // namespace

std::unique_ptr<Command> make_transfer_command() {
    return std::make_unique<TransferCommand>();
}

} // namespace marrow::app
