#pragma once

/// @file
/// Moving a rig to another mesh (Musoni et al. 2021).
///
/// Making a `RigTransfer` takes most of the time, so keep it while the landmarks change. A doubtful result is still
/// returned, with its `doubt`.
///
/// @pre no landmarks, or at least three.
///
///     const marrow::TransferResult result = marrow::RigTransfer(source, target_mesh).run();
///     if (!result.doubt.empty())
///         std::puts(result.doubt.c_str());

#include "core/transfer/transfer.h"
