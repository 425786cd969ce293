#pragma once

#include "core/rig/rig.h"
#include "core/scan/raw_scan.h"
#include "resources/creatures/blueprint.h"

namespace marrow::creatures {

/// A mannequin in an A-pose, with mittens for hands: one closed skin, whose true joints are known.
Blueprint person_blueprint();

/// That person, with the rig that they were grown on.
Rig person(int resolution = 150);

/// Some poses of that rig, of which the first is the bind pose.
std::vector<Pose> person_poses(const Rig& person);

/// The person in each of those as a scanner would give them: each with vertices, a place and a heading of its own,
/// and with noise, a hole and a speck.
std::vector<RawScan> person_scans(int resolution = 130);

/// The same with their colours in textures, as photogrammetry leaves them.
std::vector<RawScan> textured_person_scans();

} // namespace marrow::creatures
