#pragma once

#include "app/command.h"
#include "core/io/export.h"
#include "core/io/project/project.h"

#include <nlohmann/json_fwd.hpp>

namespace marrow::app {

/// What `rig` and `learn --register` do with raw scans.
class ScanFlags {
public:
    void declare(Arguments& arguments);

    bool writes_meshes() const { return !folder_.empty(); }

    /// Turns the project's scans into its examples. Returns the rest pose, if the artist gave one.
    std::optional<Mesh> register_scans(Project& project, std::optional<BodyKind> body, Warnings& warnings,
                                       RigObserver& observer);

    /// Adds how each scan went to the report, and returns that in a line; nothing if none were registered.
    std::string describe(nlohmann::ordered_json& report) const;

    /// Adds the registered meshes, if they were asked for. @param space that of the scans' files.
    void stage(const Space& space, StagedFiles& files, Warnings& warnings) const;

private:
    std::string folder_;
    Project registered_; ///< In the scans' own coordinates.
};

} // namespace marrow::app
