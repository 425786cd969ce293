#pragma once

#include "core/animate/animate.h"
#include "core/animate/motion_style.h"
#include "core/fit/fit_motion.h"
#include "core/jobs/job.h"

#include <variant>

namespace marrow {

/// The name of a built-in motion, or the clips of a file.
using MotionChoice = std::variant<std::string, MotionSource>;

struct AnimationOptions {
    AnimateOptions retargeting{};
    std::string clip{};          ///< The new clip's name, which replaces one of that name. Empty for the motion's own.
    bool replaces_clips = false; ///< Otherwise a motion whose name is taken gets a number.
    MotionStyle style{};         ///< Of the built-in motions.
    std::optional<std::pair<double, double>> trim{}; ///< Only the part between these times, in seconds.
    bool loops = false;                              ///< Closes the seam between each clip's end and its start.
    bool mirrors = false;
};

struct AnimatedProject : JobResult {
    std::vector<std::string> clips{}; ///< The new ones.
    BoneMap map{};                    ///< That of the last file.
};

/// Plays the motions on the project's rig, or on each subject's. @pre it has a rig.
AnimatedProject animate_project(Project project, std::span<const MotionChoice> motions,
                                const AnimationOptions& options = {}, Monitor* monitor = nullptr);

struct FittedProject : JobResult {
    FittedMotion motion{};
};

/// Poses one subject's rig to captured frames, as a clip. The others stay as they are.
/// @param landmarks a file that pairs the rig's vertices with the first frame's; may be empty. @pre it has a rig.
FittedProject fit_project(Project project, int subject, std::span<const MotionFrame> frames, MotionOptions options,
                          const Path& landmarks = {}, Monitor* monitor = nullptr);

} // namespace marrow
