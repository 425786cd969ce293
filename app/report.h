#pragma once

#include "core/jobs/job.h"

#include <nlohmann/json.hpp>

/// The parts of a report that several subcommands have. docs/command-line.md lists the keys.
namespace marrow::app {

using Report = nlohmann::ordered_json;

/// The rig's counts and bones, under the keys that reports and `info` share.
void describe_rig(const Rig& rig, Report& report);

/// Adds the error of each example and of all. Returns the last.
double describe_fit(const Project& project, Report& report);

/// Adds how each scan went, and returns that in a line; nothing if there are none.
std::string describe_scans(const Project& project, Report& report);

/// Adds the warnings as text and as data. @param rig names the bones that they are about; may be null.
void describe_warnings(std::span<const Warning> warnings, const Rig* rig, Report& report);

Report to_json(const Vec3& vector);
std::string to_json_text(const Report& report);

} // namespace marrow::app
