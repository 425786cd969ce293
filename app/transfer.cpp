#include "app/job.h"
#include "core/jobs/opening.h"
#include "core/jobs/transferring.h"
#include "core/transfer/fitting_room.h"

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
            "Match the two by a functional map or by their joints and limbs (default auto)");
        arguments.flag("--garment", is_garment_, "MESH is clothing that already sits on the rig's body");
    }

    void read() override {
        if (is_garment_ && (!landmarks_.empty() || options_.pointwise || options_.route != TransferRoute::Auto))
            throw UsageError("--garment leaves the skeleton where it is, so it goes with none of --landmarks, "
                             "--pointwise and --route.");
        if (options_.route == TransferRoute::Body)
            refuse({"--pointwise"}, "places joints by the surface, so it does not go with --route body.");
        options_.route = is_garment_ ? TransferRoute::Garment : options_.route;
        const auto source = std::make_shared<const Rig>(load_rig(input(rig_), {}, reading_warnings_));
        project_ = open_target(input(mesh_), source, loading_, reading_warnings_);
        if (!landmarks_.empty())
            options_.landmarks = read_transfer_landmarks(project_, input(landmarks_));
    }

    void solve(RigObserver& observer) override {
        TransferredProject result =
            transfer_project(project_, *prepare_transfer(project_, models_, &observer), options_, &observer);
        confidence_ = result.transfer->confidence;
        adopt(std::move(result));
    }

    std::string describe(Report& report) override {
        report["confidence"] = confidence_;
        if (is_garment_)
            report["poking_percent"] = 100 * FittingRoom(project_.rig, project_.transfer_source).worst_share();
        report["landmarks"] = Report::array();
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
