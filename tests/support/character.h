#pragma once

#include "tests/support/check.h"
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

/// Has the Autodesk FBX SDK read `fbx` and write it as `glb`. Returns as `run_program` does.
QString convert_by_autodesk_sdk(const Scratch& folder, const QString& fbx, const QString& glb);

/// The largest gap over the keys of the first clip. `played` has the positions of each key, and may go on after them.
double playback_gap(const Rig& rig, const std::function<Points(int)>& played);

/// The same from a file of tests/tools: for each key, a count and then that many points, all as doubles.
double dump_gap(const Rig& rig, const std::filesystem::path& dump);

} // namespace marrow::testing
