#include "app/job.h"
#include "core/base/limits.h"
#include "core/io/landmark_file.h"
#include "core/io/motion/motion_files.h"
#include "core/io/text.h"
#include "core/jobs/animating.h"
#include "core/jobs/learning.h"
#include "core/jobs/opening.h"
#include "core/jobs/placing.h"
#include "core/jobs/transferring.h"

namespace marrow::app {
namespace {

/// Does with its files what a drop on the window does, but always makes a new rig.
class RigCommand : public Job {
public:
    RigCommand() : Job(true) {}

private:
    void declare_own(Arguments& arguments) override {
        arguments.positional("INPUT", inputs_,
                             "One mesh, poses or raw scans; subjects' folders in a folder; or a rig and a mesh. Motion "
                             "files are played on it");
        rigging_.declare_body(arguments);
        arguments.choice("--front", front_, axis_choices(), "The axis that the input faces (default auto)");
        arguments.count("--bones", learning_.bones,
                        "Exactly N bones, with extras beyond the standard ones (default auto)");
        arguments.number("--detail", detail_, 0, 1,
                         "How finely tails, skirts and free skeletons are jointed (default 0.5)");
        arguments.integer("--influences", learning_.influences, 1, max_influences,
                          "Most bones that move one vertex (default 4)");
        arguments.text("--rest", "FILE", rest_file_,
                       "The mesh to rig: a rest pose, or a base mesh to wrap onto the scans");
        arguments.text("--landmarks", "FILE", landmarks_file_,
                       "Pairs of vertices of that base mesh and of the first scan");
        declare_registered(arguments);
    }

    void read() override {
        if (inputs_.empty())
            throw UsageError("Name the character: one mesh, or several poses or scans of it, or their folder.");
        if (front_ && up() && direction_of(*front_).dot(direction_of(*up())) != 0)
            throw UsageError("--front and --up name the same axis. A character faces across its up.");
        rigging_.options.front = front_ ? std::optional(direction_of(*front_)) : std::nullopt;
        std::vector<Path> paths(inputs_.size());
        std::ranges::transform(inputs_, paths.begin(), to_path);
        const SortedFiles files = sort_files(paths, Folders::MorePoses);
        for (const Path& folder : files.subjects)
            inputs({to_text(folder)});
        if (files.subjects.empty())
            inputs(inputs_);
        if (files.subjects.empty() && files.source_rig.empty())
            project_ = open_for_rigging(files.meshes, loading_, reading_warnings_);
        else
            read_for_other_job(files);
        project_.learning.bones = learning_.bones;
        project_.learning.influences = learning_.influences;
        project_.detail = detail_;
        if (!rest_file_.empty())
            project_ = with_base_file(std::move(project_), input(rest_file_), reading_warnings_);
        if (project_.template_rig) {
            refuse({"--body", "--fingers", "--markers", "--bones", "--detail", "--separate-limbs", "--face-bones"},
                   "does not go with a rigged base mesh, whose own rig is kept. Give that mesh without its rig.");
            rigging_.options.stance = was_given("--stance") ? rigging_.options.stance : Stance::Keep;
        }
        if (!landmarks_file_.empty()) {
            if (!project_.scan_template)
                throw UsageError("--landmarks pairs a base mesh with the first scan. Give that mesh with --rest.");
            project_.scans[0].landmarks = read_landmarks(input(landmarks_file_), project_.scan_template->vertex_count(),
                                                         project_.scans[0].mesh->vertex_count());
            project_.scans[0].gap_percent.reset();
        }
        for (const Path& motion : files.motions)
            motions_.emplace_back(load_motion(motion, {}, reading_warnings_));
    }

    void read_for_other_job(const SortedFiles& files) {
        const bool is_transfer = files.subjects.empty();
        const std::string reason =
            is_transfer ? "does not go with a rig and a mesh, which make a transfer. Give the mesh alone."
                        : "does not go with several subjects. Give one subject's folder.";
        refuse(
            {"--body", "--fingers", "--markers", "--front", "--detail", "--separate-limbs", "--face-bones", "--ignore"},
            reason);
        if (is_transfer)
            refuse({"--bones", "--influences", "--rest"}, reason);
        loading_.space.up = up().value_or(UpAxis::Y);
        rigging_.options.stance = was_given("--stance") ? rigging_.options.stance : Stance::Keep;
        project_ = open_files(files, loading_, reading_warnings_);
        is_for_subjects_ = !is_transfer;
    }

    void solve(RigObserver& observer) override {
        if (project_.transfer_source)
            adopt(transfer_project(project_, *prepare_transfer(project_, models_, &observer), {}, &observer));
        else if (is_for_subjects_)
            adopt(learn_project(std::move(project_), models_, &observer));
        else
            rig(observer);
        if (!motions_.empty())
            adopt(animate_project(std::move(project_), motions_, {}, &observer));
    }

    std::string describe(Report& report) override {
        const std::string bones = describe_scans(project_, report) + "Rigged it with " +
                                  std::to_string(project_.rig->bone_count()) + " bones";
        if (project_.transfer_source)
            return bones + " from the rigged file.";
        if (!can_learn(project_))
            return bones + ".";
        const double error = describe_fit(project_, report);
        return bones + " from " + std::to_string(report["examples"].size()) + " examples, with an error of " +
               format_rounded(error) + "% of the mesh's size.";
    }

    std::vector<std::string> inputs_;
    std::string rest_file_;
    std::string landmarks_file_;
    std::optional<UpAxis> front_;
    LearnOptions learning_;
    double detail_ = 0.5;

    bool is_for_subjects_ = false;
    std::vector<MotionChoice> motions_;
};

} // namespace

std::unique_ptr<Command> make_rig_command() {
    return std::make_unique<RigCommand>();
}

} // namespace marrow::app
