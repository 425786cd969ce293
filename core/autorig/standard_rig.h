#pragma once

#include "core/autorig/options.h"
#include "core/mesh/example_set.h"
#include "core/predict/body/skin_regions.h"

namespace marrow {

/// The standard skeleton on a mesh as it stands, with weights, and without fingers or extras.
/// @param regions are corrected by what turns out to hang from where.
Rig standard_rig(const Mesh& mesh, const BodyJoints& body, SkinRegions& regions, int influences);

/// Moves the joints that the examples bend to where they measure, as far as the bend can be trusted. The others stay.
/// @param rig as from `standard_rig`. It gets the measured weights too. @param settled joints that must not move.
void measure_joints(Rig& rig, BodyJoints& body, const std::vector<bool>& settled, const ExampleSet& examples,
                    RigObserver* observer);

/// Solves the weights and the clip `examples` with every joint where it is; and the bind shape too, unless it is kept.
/// @param more_bones to be added wherever the examples need them most.
Rig solve_within_tree(Rig rig, const ExampleSet& examples, const RiggingOptions& options, bool keeps_bind,
                      int more_bones, RigObserver* observer);

} // namespace marrow
