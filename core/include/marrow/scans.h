#pragma once

/// Gives raw scans of one character the same vertices, so that a rig can be learned from them.
///
///     const Registration done = register_scans(load_scans(paths, {}, warnings), network, nullptr);
///
/// @pre there are 2 to 200 scans of each subject, in one unit.

#include "core/io/load/load_examples.h"
#include "core/scan/registration.h"
