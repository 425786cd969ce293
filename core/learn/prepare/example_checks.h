#pragma once

#include "core/learn/prepare/prepared_examples.h"

namespace marrow {

/// @throws InputError if the examples are too few, do not correspond, are not finite, or do not fit in memory.
void check_examples(std::span<const ExampleSet> subjects, const PrepareOptions& options);

} // namespace marrow
