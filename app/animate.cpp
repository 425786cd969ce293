#include "core/animate/animate.h"
#include "app/job.h"
#include "core/animate/built_in_motions.h"
#include "core/animate/clip_edits.h"
#include "core/io/motion/motion_files.h"
#include "core/io/text.h"

namespace marrow::app {
namespace {

class AnimateCommand : public Job {
    void declare_own(Arguments& arguments) override {
        arguments.required("RIG", rig_, "A rigged file or a project");
        arguments.positional("MOTION", motions_,
                             "BVH, FBX or glTF files; or walk, run, trot, idle, wave or range-of-motion");
        arguments.text("--take", "NAME", take_, "Of a file with several clips, use only this one");
        arguments.text("--clip", "NAME", clip_, "The new clip's name (default the motion's own)");
        arguments.text("--map", "FILE", map_file_, "A JSON bone map, in place of the one that is found");
        arguments.text("--save-map", "FILE", saved_map_, "Write the bone map that was used, to edit it");
        arguments.flag("--in-place", options_.in_place, "Take out the travel across the ground");
    }

    void read() override {
        if (motions_.empty())
            throw UsageError("Name a motion: a file, or a built-in one such as walk.");
        const Path path = input(rig_);
        if (is_project(path))
            project_ = open_as_project(path, loading_, warnings_);
        project_.rig = std::make_shared<const Rig>(load_rig(path, loading_, warnings_));
        project_.subject_rigs.clear();
        if (project_.examples.empty())
            project_.examples = one_example(project_.rig->mesh, rig_);
        sources_.clear();
        std::size_t clips = 0;
        for (const std::string& motion : motions_) {
            sources_.push_back(is_built_in_motion(motion)
                                   ? std::nullopt
                                   : std::optional(load_motion(input(motion), take_, warnings_)));
            clips += sources_.back() ? sources_.back()->clips.size() : 1;
        }
        if (!clip_.empty() && clips > 1)
            throw UsageError("--clip names one clip, but there are " + std::to_string(clips) +
                             ". Give one motion, and choose from it with --take.");
        if (!map_file_.empty())
            options_.map = read_bone_map(input(map_file_));
    }

    /// No clip that the rig has is lost to one of the same name, unless the artist asked for that name.
    std::string name_for(const Rig& rig, const std::string& own) {
        const std::string wanted = clip_.empty() ? own : clip_;
        const std::string name = clip_.empty() ? unused_clip_name(rig, wanted) : wanted;
        if (rig.find_clip(wanted) != nullptr)
            warnings_.push_back(rig_ + ": has a clip " + quote(wanted) + " already, " +
                                (name == wanted ? "which is replaced." : "so the new one is " + quote(name) + "."));
        return added_.emplace_back(name);
    }

    void solve(RigObserver& observer) override {
        Rig rig = *project_.rig;
        for (int index = 0; index < count_of(motions_); ++index) {
            report_stage(&observer, "Fitting the motion to the rig", static_cast<double>(index) / count_of(motions_));
            std::optional<MotionSource>& source = sources_[index];
            if (!source) {
                const std::string name = name_for(rig, motions_[index]);
                rig = with_built_in_motion(std::move(rig), motions_[index], name, options_.in_place);
                continue;
            }
            used_map_ = options_.map ? *options_.map : suggest_bone_map(rig.skeleton, *source);
            for (Clip& clip : source->clips) {
                clip.name = name_for(rig, clip.name);
                rig = with_motion(std::move(rig), *source, clip, options_);
            }
        }
        project_.rig = std::make_shared<const Rig>(std::move(rig));
    }

    std::string describe(nlohmann::ordered_json& report) override {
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
    std::vector<std::optional<MotionSource>> sources_; ///< Nothing for one that is built in.
    std::string take_;
    std::string clip_;
    std::string map_file_;
    std::string saved_map_;
    AnimateOptions options_;
    BoneMap used_map_;
    std::vector<std::string> added_;
};

} // namespace

std::unique_ptr<Command> make_animate_command() {
    return std::make_unique<AnimateCommand>();
}

} // namespace marrow::app
