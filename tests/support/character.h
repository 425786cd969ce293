#pragma once

#include "tests/support/shapes.h"

#include <QStringList>

namespace marrow::testing {

/// A PNG of random opaque colours, or with random alpha too.
Texture random_texture(unsigned seed, bool has_alpha = false);

/// All that an artist's file may hold: a tube of two objects, one with two materials, beside a pedestal that no bone
/// moves; two UV sets, tangents and colours; the morph targets "smile" and "bulge"; and a clip "act" that keys those.
Rig whole_character();

/// Runs a program, and returns what it printed if it failed.
QString run_program(const QString& program, const QStringList& arguments);

} // namespace marrow::testing
