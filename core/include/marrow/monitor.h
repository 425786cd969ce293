#pragma once

/// @file
/// Errors, progress, cancelling and threads, which every stage shares.
///
/// Bad input throws `InputError`, and a file that cannot be written `OutputError`; `what()` names the file, the cause
/// and the remedy. A stage takes an optional `Monitor`, and throws `Cancelled` soon after that asks it to stop. Equal
/// input gives equal bytes on any number of threads.
///
///     struct Printer : marrow::RigObserver {
///         void report(const marrow::Progress& progress) override { std::puts(progress.stage.c_str()); }
///     } printer;
///     marrow::with_threads(1, [&] { rig = marrow::learn_rig(examples, {}, &printer); });

#include "core/base/error.h"
#include "core/base/limits.h"
#include "core/base/parallel.h"
#include "core/base/progress.h"
