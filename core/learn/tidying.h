#pragma once

#include "core/learn/prepare/prepared_examples.h"
#include "core/learn/solve/model.h"

namespace marrow {

/// What an animator asks of a model on the whole mesh, beyond a low error: joints under the skin, regions in one piece,
/// no idle bone, and in a symmetric solve equal sides.
void tidy_model(Model& model, const PreparedExamples& prepared);

} // namespace marrow
