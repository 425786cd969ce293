#include "app/job.h"
#include "core/animate/built_in_motions.h"
#include "core/base/words.h"
#include "core/io/motion/motion_files.h"
#include "core/io/text.h"
#include "core/jobs/animating.h"
#include "core/jobs/opening.h"

#include <charconv>

namespace marrow::app {
namespace {

/// Nothing unless it is two times in order, around a colon.
std::optional<std::pair<double, double>> parse_range(std::string_view text) {
    const std::size_t colon = text.find(':');
    std::pair range(0.0, std::numeric_limits<double>::infinity());
    const auto read = [](std::string_view word, double& time) {
        const auto [end, error] = std::from_chars(word.data(), word.data() + word.size(), time);
        return word.empty() || (error == std::errc() && end == word.data() + word.size());
    };
    const bool is_read = colon != std::string_view::npos && read(text.substr(0, colon), range.first) &&
                         read(text.substr(colon + 1), range.second);
    return is_read && range.first >= 0 && range.first < range.second ? std::optional(range) : std::nullopt;
}

class AnimateCommand : public Job {
    void declare_own(Arguments& arguments) override {
        arguments.required("RIG", rig_, "A rigged file or a project");
        arguments.positional("MOTION", motions_,
                             "BVH, FBX, glTF or VRMA files; or any of " + list_in_words(all_built_in_motions(), 99));
        arguments.text("--take", "NAME", take_, "Of a file with several clips, use only this one");
        arguments.text("--clip", "NAME", options_.clip, "The new clip's name (default the motion's own)");
        arguments.text("--map", "FILE", map_file_, "A JSON bone map, in place of the one that is found");
        arguments.text("--save-map", "FILE", saved_map_, "Write the bone map that was used, to edit it");
        arguments.flag("--in-place", options_.retargeting.in_place, "Take out the travel across the ground");
        arguments.custom(
            "--trim", "FROM:TO",
            [this](const std::string& text) { return (options_.trim = parse_range(text)).has_value(); },
            "Keep only this part, in seconds. Either may be left out");
        arguments.flag("--loop", options_.loops, "Close the seam between the clip's end and its start");
        arguments.flag("--mirror", options_.mirrors, "Swap left and right");
        arguments.number("--speed", options_.style.speed, slowest_motion, fastest_motion,
                         "Of a built-in motion (default 1)");
        arguments.number("--stride", options_.style.stride, shortest_stride, longest_stride,
                         "The length of its steps, wing beats or waves (default 1)");
    }

    void read() override {
        if (motions_.empty())
            throw UsageError("Name a motion: a file, or a built-in one such as walk.");
        if (std::ranges::all_of(motions_, is_built_in_motion))
            refuse({"--take", "--map", "--save-map"}, "is for a motion file, and none was given.");
        if (std::ranges::none_of(motions_, is_built_in_motion))
            refuse({"--speed", "--stride"}, "is for a built-in motion, and none was given.");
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
        AnimatedProject result =
            animate_project(rigging_.with_limbs(std::move(project_)), choices_, options_, &observer);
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
