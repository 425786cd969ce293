#pragma once

#include "app/command.h"
#include "app/report.h"
#include "core/io/asset.h"
#include "core/jobs/rigging.h"

namespace marrow::app {

/// The flags that choose a standard body, its stance and its names. `learn` and `predict` run the same job as `rig` if
/// they are asked for a body.
class RiggingFlags {
public:
    /// @param is_automatic whether the defaults are those of `rig`; the other subcommands leave all as it is.
    explicit RiggingFlags(bool is_automatic);

    /// --stance, --names, --springs, --limb, --attach and --follow-skin.
    void declare_finishing(Arguments& arguments);

    /// --body, --fingers, --ignore, --markers and --save-markers.
    void declare_body(Arguments& arguments);

    bool asks_for_body() const { return options.body != BodyKind::Free; }

    /// Whether the body that was asked for cannot turn out to be a free one.
    bool names_standard_body() const { return options.body && asks_for_body(); }

    JobResult rig(Project project, const ModelFiles& models, RigObserver& observer);

    /// The project with what those ask for, unless `rig` has given it.
    JobResult finished(Project project);

    /// The project with the limbs of `--limb`, which are then done with. A motion needs them first.
    Project with_limbs(Project project);

    /// Adds what `rig` chose to the report, and returns it in words.
    std::string describe(const Project& project, Report& report) const;

    /// Adds the file of `--save-markers`, if it was asked for.
    void stage_markers(const Project& project, StagedFiles& files, std::vector<Warning>& warnings) const;

    RiggingOptions options;
    std::string markers_file;

private:
    /// The project with the rules of `--attach` and `--follow-skin`, which are then done with.
    Project with_objects(Project project);

    std::optional<Naming> naming_;
    std::vector<std::string> limb_kinds_;
    std::vector<std::string> attached_;
    std::vector<std::string> following_;
    std::vector<std::string> ignored_;
    std::string saved_markers_;
    std::optional<BodyReport> body_;
};

/// "auto" and the six axes.
std::vector<std::pair<std::string, std::optional<UpAxis>>> axis_choices();

} // namespace marrow::app
