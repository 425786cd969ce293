#include "app/job.h"
#include "core/base/limits.h"
#include "core/io/load/load_frames.h"
#include "core/io/text.h"
#include "core/jobs/animating.h"

namespace marrow::app {
namespace {

class FitCommand : public Job {
    void declare_own(Arguments& arguments) override {
        arguments.required("RIG", rig_, "A rigged file or a project");
        arguments.positional("FRAME", frame_names_, "Meshes or point clouds, folders of them, or one animated file");
        arguments.text("--clip", "NAME", options_.clip,
                       "The clip to make, which replaces one of that name (default motion)");
        arguments.text("--landmarks", "FILE", landmarks_, "Lines of \"rig-vertex first-frame-vertex\", from 0");
        arguments.number("--smooth", options_.smoothing, 0, 1, "Smoothing in time (default 0)");
    }

    void read() override {
        if (frame_names_.empty() || options_.clip.empty())
            throw UsageError("Name the frames after the rig, and give the clip a name.");
        project_ = open_as_project(input(rig_), {}, reading_warnings_);
        if (!project_.rig)
            throw InputError(rig_, "has no skin: no skeleton moves its mesh",
                             "Choose a rigged glTF, GLB, FBX, Collada or project file.");
        if (project_.subject_rigs.size() > 1)
            reading_warnings_.push_back(
                rig_ + ": only its first subject's rig is fitted. The others are written as they were.");
        loading_.most_frames = max_examples;
        frames_ = load_frames(inputs(frame_names_), loading_, reading_warnings_);
        if (!landmarks_.empty())
            input(landmarks_);
    }

    void solve(RigObserver& observer) override {
        FittedProject result = fit_project(std::move(project_), 0, frames_, options_, to_path(landmarks_), &observer);
        motion_ = std::move(result.motion);
        adopt(std::move(result));
    }

    std::string describe(Report& report) override {
        double squares = 0;
        int kept = 0;
        Report rows;
        report["lost_frames"] = Report::array();
        for (int frame = 0; frame < count_of(frames_); ++frame) {
            const bool lost = motion_.clip.keys[frame].lost;
            rows.push_back(
                {{"name", frames_[frame].name}, {"rmse_percent", motion_.errors_percent[frame]}, {"lost", lost}});
            if (lost) {
                report["lost_frames"].push_back(frame);
            } else {
                squares += motion_.errors_percent[frame] * motion_.errors_percent[frame];
                ++kept;
            }
        }
        report["rmse_percent"] = std::sqrt(squares / kept);
        report["tracked"] = motion_.tracked;
        report["frames"] = rows;
        return "Fitted " + std::to_string(kept) + " of " + std::to_string(frames_.size()) +
               " frames, with an error of " + format_rounded(std::sqrt(squares / kept)) + "% of the mesh's size.";
    }

    std::string rig_;
    std::vector<std::string> frame_names_;
    std::string landmarks_;
    MotionOptions options_;
    std::vector<MotionFrame> frames_;
    FittedMotion motion_;
};

} // namespace

std::unique_ptr<Command> make_fit_command() {
    return std::make_unique<FitCommand>();
}

} // namespace marrow::app
