#include "app/job.h"
#include "app/scan_flags.h"
#include "core/base/limits.h"
#include "core/io/load/load_examples.h"
#include "core/io/text.h"
#include "core/rig/part_of_job.h"

#include <nlohmann/json.hpp>

namespace marrow::app {
namespace {

class RigCommand : public Job {
public:
    RigCommand() : Job(true) {}

private:
    void declare_own(Arguments& arguments) override {
        arguments.positional("INPUT", inputs_, "One mesh, poses or raw scans: files or a folder");
        rigging_.declare_body(arguments);
        arguments.count("--bones", learning_.bones,
                        "Exactly N bones, with extras beyond the standard ones (default auto)");
        arguments.number("--detail", detail_, 0, 1,
                         "How finely tails, skirts and free skeletons are jointed (default 0.5)");
        arguments.integer("--influences", learning_.influences, 1, max_influences,
                          "Most bones that move one vertex (default 4)");
        arguments.text("--rest", "FILE", rest_file_, "The mesh to rig, when there are several poses or scans");
        scans_.declare(arguments);
    }

    void read() override {
        if (inputs_.empty())
            throw UsageError("Name the character: one mesh, or several poses or scans of it, or their folder.");
        project_ = load_for_rigging(inputs(inputs_), loading_, warnings_);
        project_.learning = learning_;
        project_.detail = detail_;
        if (!rest_file_.empty() && project_.examples.empty() && !project_.scans.empty()) {
            project_.scan_template = std::make_shared<const Mesh>(load_mesh(input(rest_file_), loading_, warnings_));
        } else if (!rest_file_.empty()) {
            rest_ = load_matching_pose(input(rest_file_), project_.examples, loading_, warnings_);
            project_.rest_example = project_.examples.size();
            project_.examples.add({rest_file_, std::make_shared<const Points>(rest_->positions), false});
        }
    }

    void solve(RigObserver& observer) override {
        const double share = project_.scans.empty() ? 0 : 0.75;
        PartOfJob registering(&observer, 0, share);
        PartOfJob rigging(&observer, share, 1);
        if (!project_.scans.empty())
            rest_ = scans_.register_scans(project_, rigging_.options.body, warnings_, registering);
        rigging_.rig(project_, loading_.space, rest_, warnings_, rigging);
    }

    void stage_own(StagedFiles& files) override { scans_.stage(loading_.space, files, warnings_); }

    std::string describe(nlohmann::ordered_json& report) override {
        const ExampleSet examples = project_.active_examples();
        const std::string bones =
            scans_.describe(report) + "Rigged it with " + std::to_string(project_.rig->bone_count()) + " bones";
        if (examples.size() < 2)
            return bones + ".";
        const double error = describe_fit({project_.rig.get(), 1}, {&examples, 1}, report);
        return bones + " from " + std::to_string(examples.size()) + " examples, with an error of " +
               format_rounded(error) + "% of the mesh's size.";
    }

    std::vector<std::string> inputs_;
    std::string rest_file_;
    std::optional<Mesh> rest_;
    ScanFlags scans_;
    LearnOptions learning_;
    double detail_ = 0.5;
};

} // namespace

std::unique_ptr<Command> make_rig_command() {
    return std::make_unique<RigCommand>();
}

} // namespace marrow::app
