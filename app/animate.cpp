#include "app/job.h"
#include "core/animate/built_in_motions.h"
#include "core/io/motion/motion_files.h"
#include "core/io/text.h"
#include "core/jobs/animating.h"
#include "core/jobs/opening.h"

namespace marrow::app {
namespace {

class AnimateCommand : public Job {
    void declare_own(Arguments& arguments) override {
        arguments.required("RIG", rig_, "A rigged file or a project");
        arguments.positional("MOTION", motions_,
                             "BVH, FBX or glTF files; or walk, run, trot, idle, wave or range-of-motion");
        arguments.text("--take", "NAME", take_, "Of a file with several clips, use only this one");
        arguments.text("--clip", "NAME", options_.clip, "The new clip's name (default the motion's own)");
        arguments.text("--map", "FILE", map_file_, "A JSON bone map, in place of the one that is found");
        arguments.text("--save-map", "FILE", saved_map_, "Write the bone map that was used, to edit it");
        arguments.flag("--in-place", options_.retargeting.in_place, "Take out the travel across the ground");
    }

    void read() override {
        if (motions_.empty())
            throw UsageError("Name a motion: a file, or a built-in one such as walk.");
        if (std::ranges::all_of(motions_, is_built_in_motion))
            refuse({"--take", "--map", "--save-map"}, "is for a motion file, and none was given.");
        project_ = open_rigged(input(rig_), loading_, reading_warnings_);
        choices_.clear();
        std::size_t clips = 0;
        for (const std::string& motion : motions_) {
            choices_.push_back(is_built_in_motion(motion) ? MotionChoice(motion)
                                                          : load_motion(input(motion), take_, reading_warnings_));
            clips += is_built_in_motion(motion) ? 1 : std::get<MotionSource>(choices_.back()).clips.size();
        }
        if (!options_.clip.empty() && clips > 1)
            throw UsageError("--clip names one clip, but there are " + std::to_string(clips) +
                             ". Give one motion, and choose from it with --take.");
        if (!map_file_.empty())
            options_.retargeting.map = read_bone_map(input(map_file_));
    }

    void solve(RigObserver& observer) override {
        AnimatedProject result = animate_project(std::move(project_), choices_, options_, &observer);
        added_ = result.clips;
        used_map_ = result.map;
        adopt(std::move(result));
    }

    std::string describe(Report& report) override {
        report["map"] = used_map_;
        return "Added " +
               (added_.size() == 1 ? "the clip " + quote(added_[0]) : std::to_string(added_.size()) + " clips") + ".";
    }

    void stage_own(StagedFiles& files) override {
        if (!saved_map_.empty())
            files.add(to_path(saved_map_), bone_map_text(used_map_));
    }

    std::string rig_;
    std::vector<std::string> motions_;
    std::vector<MotionChoice> choices_;
    std::string take_;

    std::string map_file_;
    std::string saved_map_;
    AnimationOptions options_;
    BoneMap used_map_;
    std::vector<std::string> added_;
};

} // namespace

std::unique_ptr<Command> make_animate_command() {
    return std::make_unique<AnimateCommand>();
}

} // namespace marrow::app
