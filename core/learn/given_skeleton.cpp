#include "core/base/error.h"
#include "core/base/parallel.h"
#include "core/base/tree.h"
#include "core/fit/pose/fit_poses.h"
#include "core/learn/learn.h"
#include "core/learn/stages.h"
#include "core/mesh/query/point_search.h"
#include "core/rig/edit/inheritance.h"
#include "core/rig/skinning/skinning.h"

namespace marrow {
namespace {

/// Each vertex follows the bone that it lies nearest to.
SkinWeights nearest_bone_weights(const Skeleton& skeleton, const std::vector<bool>& deforms, const Points& positions,
                                 int influences) {
    constexpr int samples = 16;
    const auto children = children_of(parents_of(skeleton));
    std::vector<Vec3> points;
    std::vector<int> owners;
    for (int bone = 0; bone < count_of(skeleton); ++bone) {
        if (!deforms[bone] && std::ranges::count(deforms, true) > 1)
            continue;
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
    int joints_within = 0;
    for (const Bone& bone : skeleton) {
        joints.extend(bone.joint);
        joints_within += body.exteriorDistance(bone.joint) < 0.05 * body.diagonal().norm() ? 1 : 0;
    }
    if (4 * joints_within < 3 * count_of(skeleton) ||
        (skeleton.size() > 2 && joints.diagonal().norm() < 0.05 * body.diagonal().norm()))
        throw InputError(
            mesh, "the skeleton does not stand inside this mesh",
            "Give the pose that it was built for as the rest pose, in the same unit, or transfer the rig first.");
}

/// The rig as it is, with the clip `examples`. Examples are often keys of its own clips, so those are tried too.
Rig posed_to_examples(Rig rig, const ExampleSet& examples) {
    constexpr int probe_count = 64; // Vertices enough to tell one key from another.
    std::vector<int> probes;
    for (int vertex = 0; vertex < rig.mesh.vertex_count(); vertex += 1 + rig.mesh.vertex_count() / probe_count)
        probes.push_back(vertex);
    const Rig coarse{{gather(rig.mesh.positions, probes)}, rig.skeleton, rig.weights.gathered(probes)};
    const std::vector<Pose*> keys = all_poses(rig);
    std::vector<Points> keyed(keys.size());
    std::ranges::transform(keys, keyed.begin(), [&](const Pose* pose) { return skin(coarse, *pose); });

    std::vector<const Points*> targets;
    for (const Example& example : examples)
        targets.push_back(example.positions.get());
    std::vector<Pose> poses = fit_poses(rig, targets);
    if (!keys.empty())
        parallel_for(examples.size(), 1, [&](int example) {
            const Points wanted = gather(*targets[example], probes);
            const Pose& key =
                *keys[std::ranges::min_element(keyed, {},
                                               [&](const Points& points) { return (points - wanted).squaredNorm(); }) -
                      keyed.begin()];
            if (vertex_errors(rig, key, *targets[example]).norm() <
                vertex_errors(rig, poses[example], *targets[example]).norm())
                poses[example] = key;
        });
    Clip clip{examples_clip};
    for (Pose& pose : poses)
        clip.append(std::move(pose));
    rig.set_clip(std::move(clip));
    return rig;
}

} // namespace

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
    Rig start{options.rest.value_or(reposed(examples.mesh(), examples.positions(0))), source.skeleton, source.weights,
              source.clips};
    start.body = source.body;
    inherit_rules(start, source);
    match_morph_keys(start.clips, *source.mesh.morphs, *start.mesh.morphs);
    const bool shares_vertices = source.mesh.vertex_count() == examples.mesh().vertex_count();
    if (shares_vertices) {
        start.mesh = reposed(examples.mesh(), source.mesh.positions);
    } else {
        require_within(start.skeleton, start.mesh.positions, options.rest ? "The rest pose" : examples[0].name);
        start.weights =
            nearest_bone_weights(start.skeleton, deforming_bones(source), start.mesh.positions, options.influences);
    }
    // The artist's bones that deform nothing must not start to.
    const std::vector<bool> deforms = deforming_bones(source);
    const bool is_weighted = std::ranges::count(deforms, true) > 1;
    for (int index = 0; index < start.bone_count(); ++index) {
        Bone& bone = start.skeleton[index];
        bone.locks = {.joint = true, .weights = is_weighted && !deforms[index], .structure = true, .name = true};
        bone.translates = bone.translates || options.free_joints;
    }
    Rig solved = refine_rig(start, examples, options, observer);
    if (!shares_vertices || options.skinning != Skinning::Linear ||
        (options.rest && options.rest->positions != start.mesh.positions))
        return solved;

    // The solver smooths, so it cannot beat weights that were exact already.
    const CancellationScope scope(observer);
    start.weights = start.weights.with_limit(options.influences);
    start.saved_pose = source.saved_pose;
    Rig kept = posed_to_examples(std::move(start), examples);
    return fit_errors(kept, examples).overall <= fit_errors(solved, examples).overall ? kept : solved;
}

} // namespace marrow
