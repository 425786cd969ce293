#include "core/learn/surface/optimise_surface.h"

#include "core/base/limits.h"
#include "core/fit/pose/body.h"
#include "core/learn/surface/surface_objective.h"
#include "core/mesh/objects.h"
#include "core/mesh/patches.h"
#include "core/mesh/query/interior.h"
#include "core/mesh/weld.h"
#include "core/rig/edit/locks.h"
#include "core/rig/skinning/linear_approximation.h"
#include "core/rig/skinning/skinning.h"

namespace marrow {
namespace {

SkinWeights best_linear_weights(const Rig& rig, std::span<const Points> targets) {
    std::vector<Pose> poses;
    for (const Key& key : rig.clips[0].keys)
        poses.push_back(key.pose);
    return solve_linear_weights(rig, poses, targets,
                                [&](int vertex, WeightMixer& mixer) { mixer.add(rig.weights[vertex], 1); });
}

} // namespace

Rig optimise_surface(Rig rig, const ExampleSet& examples, const LearnOptions& options, Monitor* monitor) {
    const double weight = options.surface_weight.value_or(default_surface_weight(options.skinning));
    if (!optimises_surface(options))
        return rig;
    const CancellationScope scope(monitor);
    constexpr double bytes_per_position = 24 + 24 + 36;
    constexpr double bytes_per_bone_pair = 320; // Each example's equations in `solve_surface_joints`.
    require_memory(
        (bytes_per_position * rig.mesh.vertex_count() + bytes_per_bone_pair * rig.bone_count() * rig.bone_count()) *
            examples.size(),
        examples[0].name);

    std::vector<const Points*> all{&rig.mesh.positions};
    for (const Example& example : examples)
        all.push_back(example.positions.get());
    const Welding welding = weld(all, moving_triangles(rig.mesh));
    const UnitSpace space = UnitSpace::around(rig.mesh.positions);
    std::vector<Points> targets;
    for (const Example& example : examples)
        targets.push_back(space.to_unit_all(gather(*example.positions, welding.sources)));
    Rig work = transformed(Rig{welding.apply(moving_part(rig.mesh)),
                               rig.skeleton,
                               rig.weights.gathered(welding.sources),
                               {*rig.find_clip(examples_clip)}},
                           space.to_mesh().inverse());
    work.skinning = options.skinning;
    if (!rig.painted.empty()) {
        for (const int vertex : welding.sources)
            work.painted.push_back(rig.painted[vertex]);
    }

    const Points start = work.mesh.positions;
    const Graph graph = connected_graph(std::array{&start}, work.mesh.triangles());
    const std::vector<int> samples = make_patches(graph, start, 1500, 1).seeds;
    const Interior interior(start, work.mesh.triangles(), samples);
    const SurfaceObjective objective(graph, targets, weight);
    constexpr int rounds = 4;              // Twice as many gain under 1% on unseen poses.
    const int sweeps = weight > 0 ? 2 : 1; // The Laplacian term shortens each step.
    for (int round = 1; round <= rounds; ++round) {
        for (int sweep = 0; sweep < sweeps; ++sweep)
            solve_surface_weights(work, objective);
        if (!options.rest)
            solve_bind_shape(work, objective);
        solve_surface_joints(work, objective, samples, interior);
        if (monitor != nullptr)
            monitor->report({"Refining the surface", 1.0 * round / rounds,
                             100 * space.size / diagonal(examples.positions(0)) *
                                 std::sqrt(SurfaceObjective(graph, targets, 0).energy(work))});
    }
    const SkinWeights linear = work.swing_twist ? best_linear_weights(work, targets) : work.weights;

    const std::vector<int> nearest = welding.nearest_welded(rig.mesh.positions);
    rig.mesh = reposed(rig.mesh, rig.mesh.positions + space.size * gather(work.mesh.positions - start, nearest));
    for (int vertex = 0; vertex < rig.mesh.vertex_count(); ++vertex) {
        if (!keeps_weights(rig, vertex))
            rig.weights.copy(vertex, linear, nearest[vertex]);
    }
    rig.skinning = options.skinning;
    if (work.swing_twist)
        rig.swing_twist = std::make_shared<const SwingTwistWeights>(
            SwingTwistWeights{work.swing_twist->swing.gathered(nearest), work.swing_twist->twist.gathered(nearest)});
    work = transformed(std::move(work), space.to_mesh());
    for (int bone = 0; bone < rig.bone_count(); ++bone)
        rig.skeleton[bone] = rig.skeleton[bone].locks.joint ? rig.skeleton[bone] : work.skeleton[bone];
    rig.set_clip(std::move(work.clips[0]));
    return rig;
}

} // namespace marrow
