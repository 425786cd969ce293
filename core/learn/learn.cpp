#include "core/learn/learn.h"

#include "core/base/tree.h"
#include "core/fit/pose/fit_poses.h"
#include "core/learn/solve/conversion.h"
#include "core/learn/stages.h"
#include "core/learn/surface/optimise_surface.h"
#include "core/mesh/query/point_search.h"

#include <algorithm>

namespace marrow {
namespace {

/// Passes on the reports of one part of a job, as that part of the whole.
class PartOfJob : public RigObserver {
public:
    PartOfJob(RigObserver& whole, double from, double to) : whole_(whole), from_(from), to_(to) {}

    void report(const Progress& progress) override {
        whole_.report({progress.stage, std::lerp(from_, to_, progress.fraction), progress.error_percent});
    }
    bool cancelled() const override { return whole_.cancelled(); }
    bool wants_snapshot() override { return whole_.wants_snapshot(); }
    void show(const std::shared_ptr<const Rig>& snapshot) override { whole_.show(snapshot); }

private:
    RigObserver& whole_;
    double from_;
    double to_;
};

/// Runs `solve`, and then the refinement of the surface if the options ask for one, which takes longer.
Rig solve_with_surface(const ExampleSet& examples, const LearnOptions& options, RigObserver* observer,
                       const std::function<Rig(RigObserver*)>& solve) {
    if (observer == nullptr || !optimises_surface(options))
        return optimise_surface(solve(observer), examples, options);
    constexpr double solving = 0.2;
    PartOfJob first(*observer, 0, solving);
    PartOfJob second(*observer, solving, 1);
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
        for (Clip& clip : rig.clips) {
            for (Key& key : clip.keys) {
                std::vector<Transform> posed = skinning_transforms(rig.skeleton, key.pose);
                for (int bone = 0; bone < rig.bone_count(); ++bone)
                    posed[bone] = posed[bone] * transforms[bone].inverse();
                key.pose = pose_from_transforms(moved, posed);
            }
        }
        rig.skeleton = std::move(moved);
    }
    rig.mesh = rest;
    return rig;
}

/// Each vertex follows the bone that it lies nearest to.
SkinWeights nearest_bone_weights(const Skeleton& skeleton, const Points& positions, int influences) {
    constexpr int samples = 16;
    const auto children = children_of(parents_of(skeleton));
    std::vector<Vec3> points;
    std::vector<int> owners;
    for (int bone = 0; bone < count_of(skeleton); ++bone) {
        std::vector<Vec3> ends;
        for (const int child : children[bone])
            ends.push_back(skeleton[child].joint);
        if (ends.empty())
            ends.push_back(skeleton[bone].tail());
        for (const Vec3& end : ends) {
            for (int k = 0; k < samples; ++k) {
                points.emplace_back(skeleton[bone].joint + (k + 0.5) / samples * (end - skeleton[bone].joint));
                owners.push_back(bone);
            }
        }
    }
    const PointSearch search(Points::Map(points[0].data(), 3, count_of(points)));
    SkinWeights weights(count_of(positions), influences);
    for (int vertex = 0; vertex < count_of(positions); ++vertex)
        weights.set_rigid(vertex, owners[search.nearest(positions.col(vertex))]);
    return weights;
}

/// A skeleton from another mesh is taken on trust, but not if it plainly stands elsewhere.
void require_within(const Skeleton& skeleton, const Points& positions, const std::string& mesh) {
    const Box body = bounds(positions);
    Box joints;
    int near = 0;
    for (const Bone& bone : skeleton) {
        joints.extend(bone.joint);
        near += body.exteriorDistance(bone.joint) < 0.05 * body.diagonal().norm() ? 1 : 0;
    }
    if (4 * near < 3 * count_of(skeleton) ||
        (skeleton.size() > 2 && joints.diagonal().norm() < 0.05 * body.diagonal().norm()))
        throw InputError(
            mesh, "the skeleton does not stand inside this mesh",
            "Give the pose that it was built for as the rest pose, in the same unit, or transfer the rig first.");
}

Rig solve_again(const Rig& given, const ExampleSet& examples, const LearnOptions& options, RigObserver* observer) {
    const CancellationScope scope(observer);
    const Rig rig = options.rest ? rebound(given, *options.rest) : given;
    const int bones = options.bones.value_or(rig.bone_count());
    const bool symmetric = options.symmetry != Symmetry::Off && is_symmetric(rig.skeleton);
    if (std::ranges::any_of(rig.skeleton, &Bone::shapes))
        throw InputError("", "A rig with shape bones cannot be refined", "Learn it again from its subjects.");
    LearningStages::announce(options, observer);
    PreparedExamples prepared = prepare_examples(
        {&examples, 1}, {bones, symmetric ? options.symmetry : Symmetry::Off, &rig.mesh, options.rest.has_value()});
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

Rig learn_with_skeleton(const Rig& source, const ExampleSet& examples, const LearnOptions& options,
                        RigObserver* observer) {
    LearningStages::announce(options, observer);
    if (examples.empty())
        throw InputError("", "There are no examples", "Give at least two poses of the same mesh.");
    if (options.bones && *options.bones != source.bone_count())
        throw InputError("",
                         "The skeleton has " + std::to_string(source.bone_count()) + " bones, not " +
                             std::to_string(*options.bones),
                         "Leave the number of bones out when giving a skeleton.");
    Rig start{options.rest.value_or(reposed(examples.mesh(), examples.positions(0))), source.skeleton, source.weights};
    if (source.mesh.vertex_count() != examples.mesh().vertex_count()) {
        require_within(start.skeleton, start.mesh.positions, options.rest ? "The rest pose" : examples[0].name);
        start.weights = nearest_bone_weights(start.skeleton, start.mesh.positions, options.influences);
    } else {
        start.mesh = reposed(examples.mesh(), source.mesh.positions);
    }
    for (Bone& bone : start.skeleton) {
        bone.locks = {.joint = true, .structure = true, .name = true};
        bone.translates = options.free_joints;
    }
    return refine_rig(start, examples, options, observer);
}

std::vector<CurvePoint> error_curve(const ExampleSet& examples, const LearnOptions& options, RigObserver* observer) {
    const CancellationScope scope(observer);
    LearningStages stages = LearningStages::begin({&examples, 1}, options, observer);
    stages.find_knee(stages.start(
        std::min(std::max(LearningStages::most_automatic_bones, options.bones.value_or(0)), stages.capacity())));
    return stages.curve();
}

} // namespace marrow
