#pragma once

#include "app/command.h"
#include "core/autorig/autorig.h"
#include "core/io/asset.h"
#include "core/io/project/project.h"

#include <nlohmann/json_fwd.hpp>

namespace marrow::app {

/// The flags that choose a standard body, its stance and its names, and the step that `rig` takes with them. `learn`
/// and `predict` take the same step if they are asked for a body.
class RiggingFlags {
public:
    /// @param is_automatic whether the defaults are those of `rig`; the other subcommands leave all as it is.
    explicit RiggingFlags(bool is_automatic);

    /// --stance and --names.
    void declare_finishing(Arguments& arguments);

    /// --body, --fingers and --markers.
    void declare_body(Arguments& arguments);

    bool asks_for_body() const { return options.body != BodyKind::Free; }

    /// @throws UsageError if flags for a body were given without one.
    void check() const;

    /// Rigs the project's active examples, and moves all of them as the rig was moved.
    void rig(Project& project, const Space& space, const std::optional<Mesh>& rest, Warnings& warnings,
             RigObserver& observer);

    /// Gives the project's rigs the stance and the names, if they were asked for and `rig` has not given them.
    void finish(Project& project, const std::string& subject) const;

    /// Adds what `rig` chose to the report, and returns it in words.
    std::string describe(nlohmann::ordered_json& report) const;

    RiggingOptions options;
    std::string markers_file;

private:
    std::optional<Naming> naming_;
    std::optional<RiggedCharacter> result_;
};

} // namespace marrow::app
