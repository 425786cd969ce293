#pragma once

#include "core/io/files.h"
#include "core/mesh/example_set.h"
#include "core/rig/rig.h"
#include "resources/creatures/random_plans.h"
#include "resources/creatures/samples.h"

/// Generated data with known answers.
namespace marrow::testing {

using creatures::Dice;

/// A closed tube of quads up the Y axis, from 0 to `bones` and of radius 0.25, with a bone for each unit.
/// Ring r has the vertices [r · around, (r + 1) · around).
Rig tube(int bones, int rings_per_bone = 12, int around = 12);

/// A closed tube between two points.
Mesh rod(const Vec3& from, const Vec3& to, double radius);

/// A grid of 17 by 17 vertices, from the two numbers between 0 and 1.
Mesh sheet(const std::function<Vec3(double, double)>& place);

Mesh ball(const Vec3& centre, double radius);

/// The rig with a clip `examples` of random poses.
Rig with_random_clip(Rig rig, int poses, double radians, unsigned seed = 1);

/// The clip `examples`, skinned.
ExampleSet examples_of(const Rig& rig);

/// The sample fox, coarse enough to be quick.
const Rig& small_fox();
const ExampleSet& small_fox_examples();

/// A rig learned from those, made once.
const Rig& learned_fox();

/// The tube with UVs that have a seam, two materials, a texture, vertex colours and two clips.
Rig dressed_tube();

/// Writes each example as an OBJ file into a new folder, and returns the files.
std::vector<Path> write_examples(const ExampleSet& examples, const Path& folder);

/// The largest distance between columns, as a part of the diagonal of `expected`.
double gap(const Points& actual, const Points& expected);

/// The same from each of `actual` to the nearest of `expected` and back, for meshes whose vertices were renumbered.
double unordered_gap(const Points& actual, const Points& expected);

Points joints_of(const Skeleton& skeleton);

/// An observer that cancels at its nth report.
class CancelAt : public RigObserver {
public:
    explicit CancelAt(int reports) : remaining_(reports) {}
    void report(const Progress& /*progress*/) override { --remaining_; }
    bool cancelled() const override { return remaining_ <= 0; }

private:
    int remaining_;
};

/// Each face gets vertices of its own.
Mesh unwelded(const Mesh& mesh);

} // namespace marrow::testing
