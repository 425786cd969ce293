#pragma once

#include "core/rig/warning.h"
#include "core/skin/test_poses.h"

namespace marrow {

struct RigCheck {
    std::vector<Warning> findings{}; ///< Each with its place, and with the test pose that shows it.
    double torn_percent =
        0; ///< Of the skin: stretched past twice its size or crushed under two fifths, as a mean over the poses.
    std::vector<std::string> poses{}; ///< The names of those that were tried.
};

enum class SkinCovers { Body, PartOfIt };

/// Poses any rig through its range, and finds skin that tears or flies off, layers that part, joints outside the body,
/// bones that share a limb, and swapped sides. A point cloud has no findings.
/// @param covers a garment leaves joints bare, which is no fault.
RigCheck check_rig(const Rig& rig, SkinCovers covers = SkinCovers::Body);

/// Adds its findings to a job's warnings, as being about `subject`.
void add_findings(const Rig& rig, SkinCovers covers, const std::string& subject, std::vector<Warning>& warnings);

} // namespace marrow
