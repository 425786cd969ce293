#pragma once

#include "core/learn/prepare/prepared_examples.h"
#include "core/learn/solve/model.h"

/// From the solver's model to a rig for an artist: with a root in the pelvis, names and bone axes.
namespace marrow {

/// The first subject's. @param origin the rig that the solve started from, if any. Its edits are kept.
Rig finished_rig(const Model& model, const PreparedExamples& prepared, const Vec3& up, const Rig* origin);

/// Another subject's, with the tree, names and order of the first, so that one clip plays on all of them.
Rig finished_rig_like(const Rig& first, const Model& model, const PreparedExamples& prepared, int subject);

} // namespace marrow
