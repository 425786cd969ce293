#include "core/learn/learn.h"

#include "core/base/tree.h"
#include "core/fit/pose/fit_poses.h"
#include "core/learn/solve/conversion.h"
#include "core/learn/stages.h"
#include "core/learn/surface/optimise_surface.h"
#include "core/rig/part_of_job.h"

#include <algorithm>

namespace marrow {
namespace {

/// Runs `solve`, and then the refinement of the surface if the options ask for one, which takes longer.
Rig solve_with_surface(const ExampleSet& examples, const LearnOptions& options, RigObserver* observer,
                       const std::function<Rig(RigObserver*)>& solve) {
    if (observer == nullptr || !optimises_surface(options))
        return optimise_surface(solve(observer), examples, options);
    constexpr double solving = 0.2;
    PartOfJob first(observer, 0, solving);
    PartOfJob second(observer, solving, 1);
    return optimise_surface(solve(&first), examples, options, &second);
}

/// Whether the bones are paired and the tree is its own mirror image.
bool is_symmetric(const Skeleton& skeleton) {
    const auto mirrors = [&](const Bone& bone) {
        return bone.twin >= 0 && skeleton[bone.twin].parent == (bone.parent < 0 ? -1 : skeleton[bone.parent].twin) &&
               (bone.parent >= 0 || bone.twin == 0);
    };
    return std::ranges::all_of(skeleton, mirrors);
}

/// The rig with `rest` as its bind shape, and its bones where they stand in that pose.
Rig rebound(Rig rig, const Mesh& rest) {
    require_same_vertices(rest.vertex_count(), "The rest pose", rig.mesh.vertex_count(), "the rig");
    if (rest.positions != rig.mesh.positions) {
        const std::vector<Transform> transforms =
            skinning_transforms(rig.skeleton, fit_poses(rig, std::array{&rest.positions})[0]);
        Skeleton moved = rig.skeleton;
        for (int bone = 0; bone < rig.bone_count(); ++bone) {
            moved[bone].joint = transforms[bone] * moved[bone].joint;
            moved[bone].axes = (Quat(transforms[bone].linear()) * moved[bone].axes).normalized();
        }
        for (Pose* pose : all_poses(rig)) {
            std::vector<Transform> posed = skinning_transforms(rig.skeleton, *pose);
            for (int bone = 0; bone < rig.bone_count(); ++bone)
                posed[bone] = posed[bone] * transforms[bone].inverse();
            *pose = pose_from_transforms(moved, posed);
        }
        rig.skeleton = std::move(moved);
    }
    rig.mesh = rest;
    return rig;
}

Rig solve_again(const Rig& given, const ExampleSet& examples, const LearnOptions& options, RigObserver* observer) {
    const CancellationScope scope(observer);
    const Rig rig = options.rest ? rebound(given, *options.rest) : given;
    const int bones = options.bones.value_or(rig.bone_count());
    const bool symmetric = options.symmetry != Symmetry::Off && is_symmetric(rig.skeleton);
    if (std::ranges::any_of(rig.skeleton, &Bone::shapes))
        throw InputError("", "A rig with shape bones cannot be refined from one subject's poses",
                         "Give all its subjects, with a combined skeleton as the kind, or learn it again.");
    LearningStages::announce(options, observer);
    PreparedExamples prepared =
        prepare_examples({&examples, 1}, {bones, symmetric ? options.symmetry : Symmetry::Off, &rig.mesh,
                                          options.rest.has_value(), options.mirrors.get()});
    Rig origin = rig;
    origin.weights = rig.weights.with_limit(options.influences);
    freeze_locked_weights(origin, prepared);
    LearningStages stages(std::move(prepared), options, observer, &origin);
    const PreparedExamples& ready = stages.prepared();

    Model model = model_from_rig(origin, ready, ready.proxy, ready.patches.seeds);
    if (bones != rig.bone_count()) {
        stages.require_capacity(bones);
        stages.resize(model, bones);
        stages.search_structure(model);
    } else {
        stages.optimise_on_proxy(model);
    }
    model = stages.lift(model);
    stages.optimise_on_whole_mesh(model);
    return std::move(stages.finish(model).front());
}

} // namespace

std::vector<Rig> learn_subjects(std::span<const ExampleSet> subjects, const LearnOptions& options,
                                RigObserver* observer) {
    const CancellationScope scope(observer);
    LearningStages stages = LearningStages::begin(subjects, options, observer);
    Model model = stages.lift(stages.search());
    stages.optimise_on_whole_mesh(model);
    return stages.finish(model);
}

Rig learn_rig(const ExampleSet& examples, const LearnOptions& options, RigObserver* observer) {
    return solve_with_surface(examples, options, observer, [&](RigObserver* part) {
        return std::move(learn_subjects({&examples, 1}, options, part).front());
    });
}

Rig refine_rig(const Rig& given, const ExampleSet& examples, const LearnOptions& options, RigObserver* observer) {
    return solve_with_surface(examples, options, observer,
                              [&](RigObserver* part) { return solve_again(given, examples, options, part); });
}

std::vector<CurvePoint> error_curve(const ExampleSet& examples, const LearnOptions& options, RigObserver* observer) {
    const CancellationScope scope(observer);
    LearningStages stages = LearningStages::begin({&examples, 1}, options, observer);
    return stages.prune_to_curve([](const Model& /*model*/, double /*fraction*/) {});
}

} // namespace marrow
