#pragma once

#include "app/command.h"
#include "app/rigging_flags.h"
#include "app/terminal.h"
#include "core/io/export.h"
#include "core/io/load/load_examples.h"
#include "core/io/project/project.h"

#include <nlohmann/json.hpp>

#include <chrono>

namespace marrow::app {

/// A subcommand that reads, solves and writes. It has the flags, the timing and the report that they all share, and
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
    virtual void declare_own(Arguments& arguments) = 0;

    /// Fills `project_` with the input. Every path that it reads goes through `input` or `inputs`.
    virtual void read() = 0;

    /// Sets `project_.rig`, or `project_.subject_rigs`.
    virtual void solve(RigObserver& observer) = 0;

    /// Adds the subcommand's own figures to the report, and returns them in words.
    virtual std::string describe(nlohmann::ordered_json& report) = 0;

    /// Adds the subcommand's own files to those that are written.
    virtual void stage_own(StagedFiles& /*files*/) {}

    /// Protects the file from being replaced by an output.
    Path input(const std::string& name);
    std::vector<Path> inputs(const std::vector<std::string>& names);

    Project project_;
    LoadOptions loading_;
    ExportOptions exporting_;
    Warnings warnings_;
    RiggingFlags rigging_;
    bool also_exports_first_subject_ = false; ///< To the very file that was named, beside those of the subjects.

private:
    void check_outputs() const;
    void read_upright();
    void stage_outputs();

    std::optional<UpAxis> up_; ///< Nothing for auto.
    bool is_automatic_;
    std::string found_up_;
    std::vector<std::string> outputs_;
    std::string report_path_;
    bool overwrites_input_ = false;
    bool quiet_ = false;
    bool prints_progress_ = false;
    StagedFiles files_;
};

/// The rig's counts and bones, under the keys that reports and `info` share.
void describe_rig(const Rig& rig, nlohmann::ordered_json& report);

/// Adds the error of each example and of all. Returns the last. @param examples what each rig's clip `examples` plays.
double describe_fit(std::span<const Rig> rigs, std::span<const ExampleSet> examples, nlohmann::ordered_json& report);

std::string to_json_text(const nlohmann::ordered_json& report);

} // namespace marrow::app
