#pragma once

#include "core/learn/solve/model.h"

namespace marrow {

/// Lets each idle bone lead one vertex: where it weighs most, or else the nearest to its joint.
void employ_idle_bones(Model& model, const Level& level);

} // namespace marrow
