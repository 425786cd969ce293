#pragma once

#include "app/output_flags.h"
#include "app/report.h"
#include "app/rigging_flags.h"
#include "core/io/load/load_asset.h"

namespace marrow::app {

/// A subcommand that reads, runs a job and writes. It has the flags, the timing and the report that they all share, and
/// writes either all of its files or none.
class Job : public Command {
public:
    /// @param is_automatic for `rig`, which by default finds the up axis, the body and the stance.
    explicit Job(bool is_automatic = false)
        : rigging_(is_automatic), up_(is_automatic ? std::nullopt : std::optional(UpAxis::Y)),
          is_automatic_(is_automatic) {}

    void declare(Arguments& arguments) final;
    void run() final;

protected:
    using Flags = std::initializer_list<std::string>;

    virtual void declare_own(Arguments& arguments) = 0;

    /// Fills `project_` with the input. Every path that it reads goes through `input` or `inputs`.
    virtual void read() = 0;

    /// Runs a job on `project_`, and adopts its result.
    virtual void solve(RigObserver& observer) = 0;

    /// Adds the subcommand's own figures to the report, and returns them in words.
    virtual std::string describe(Report& report) = 0;

    /// Adds the subcommand's own files to those that are written.
    virtual void stage_own(StagedFiles& /*files*/) {}

    /// Protects the file from being replaced by an output.
    Path input(const std::string& name);
    std::vector<Path> inputs(const std::vector<std::string>& names);

    void adopt(JobResult result);

    /// Rigs `project_` as the flags for a body say.
    void rig(RigObserver& observer);

    bool was_given(const std::string& flag) const { return arguments_->was_given(flag); }

    /// No flag is ignored in silence. One that cannot apply is refused, and one that turns out not to is warned of.
    /// @param reason goes on from the flag's name.
    void refuse(Flags flags, const std::string& reason) const;
    void warn_unused(Flags flags, const std::string& reason);

    /// What `--up` says; nothing for auto.
    std::optional<UpAxis> up() const { return up_; }

    /// `--registered`.
    void declare_registered(Arguments& arguments);

    Project project_;
    ModelFiles models_;
    LoadOptions loading_;
    Warnings reading_warnings_;
    RiggingFlags rigging_;
    SubjectFiles subject_files_ = SubjectFiles::EachAndFirst;

private:
    void check_outputs() const;
    void read_upright();
    void stage_outputs();

    std::optional<Arguments> arguments_;
    std::optional<UpAxis> up_;
    bool is_automatic_;
    std::string found_up_;
    OutputFlags outputs_;
    std::string report_path_;
    std::string registered_folder_;
    bool overwrites_input_ = false;
    bool quiet_ = false;
    bool prints_progress_ = false;
    std::vector<Warning> warnings_;
    StagedFiles files_;
};

} // namespace marrow::app
