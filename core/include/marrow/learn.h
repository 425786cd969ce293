#pragma once

/// @file
/// A free skeleton and its weights from example poses (Hasler et al. 2010, Schaefer and Yuksel 2007), also for several
/// subjects, for body shape, or for an artist's skeleton.
///
/// @pre at least two poses with the same vertices in the same order. A joint is found only if some pose bends it.
///
///     const marrow::Rig rig = marrow::learn_rig(examples, {.bones = 24, .symmetry = marrow::Symmetry::Auto});
///     const double error_percent = marrow::fit_errors(rig, examples).overall;

#include "core/learn/learn.h"
#include "core/learn/subjects/bodies.h"
