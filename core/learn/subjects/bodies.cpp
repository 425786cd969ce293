#include "core/learn/subjects/bodies.h"

#include "core/base/limits.h"
#include "core/learn/solve/conversion.h"
#include "core/learn/solve/idle_bones.h"
#include "core/learn/solve/optimise.h"
#include "core/learn/stages.h"
#include "core/learn/subjects/body_clips.h"
#include "core/learn/subjects/merge_skeletons.h"
#include "core/learn/subjects/scaled_bones.h"
#include "core/learn/surface/optimise_surface.h"
#include "core/rig/edit/inheritance.h"

#include <algorithm>

namespace marrow {
namespace {

ExampleSet first_examples(std::span<const ExampleSet> subjects) {
    ExampleSet firsts(subjects[0].mesh());
    for (const ExampleSet& subject : subjects)
        firsts.add(subject[0]);
    return firsts;
}

/// The model's tree as `rig` has it, with the same root.
void adopt_root(Model& model, const Rig& rig, const PreparedExamples& prepared) {
    const int root = model.find(rig.skeleton[0].id);
    set_root(model, root);
    for (Body& body : model.bodies)
        body.joints[root] = prepared.subjects[0].reference_to_mesh.inverse() * rig.skeleton[0].joint;
}

Rig with_scaling_bones(Model model, const Rig& sliding, const PreparedExamples& prepared) {
    adopt_root(model, sliding, prepared);
    std::vector<Mat3> axes;
    const Mat3 into_unit = prepared.subjects[0].reference_to_mesh.linear().colwise().normalized().transpose();
    for (const Model::Trait& trait : model.traits)
        axes.emplace_back(into_unit * sliding.skeleton[find_bone_id(sliding.skeleton, trait.id)].axes);
    optimise_with_scale(model, prepared.whole, axes, 30);

    Rig rig = rig_from_model(model, prepared);
    for (int index = 0; index < rig.bone_count(); ++index) {
        Bone& bone = rig.skeleton[index];
        const Bone& same = sliding.skeleton[find_bone_id(sliding.skeleton, bone.id)];
        bone = {.name = same.name,
                .parent = index == 0 ? -1 : 0,
                .joint = bone.joint,
                .axes = same.axes,
                .length = same.length,
                .id = bone.id,
                .translates = true};
    }
    rig.clips = {examples_as_clip(model, prepared, 0, rig.skeleton)};
    return rig;
}

/// A shape skeleton on the proxy of `prepared`, whose frames are the subjects' first examples.
Model learn_builds(const PreparedExamples& prepared, const LearnOptions& options, int bones, RigObserver* observer) {
    std::vector<Points> firsts;
    firsts.reserve(prepared.subjects.size());
    std::vector<const Points*> frames;
    for (const PreparedExamples::Subject& subject : prepared.subjects)
        frames.push_back(&firsts.emplace_back(UnitSpace{subject.centres[0], prepared.size}.to_unit_all(
            gather(subject.first_example, prepared.welding.sources))));
    PreparedExamples builds = prepared;
    builds.proxy.mirror.clear();
    builds.proxy.subjects = {prepared.proxy.subjects[0]};
    builds.proxy.subjects[0].frames = std::make_shared<const Frames>(frames, prepared.patches.seeds);
    if (observer != nullptr)
        observer->report({"Learning the builds", 0.05});
    return LearningStages(std::move(builds), {.bones = bones, .method = options.method, .free_joints = true}, nullptr)
        .search();
}

void require_subjects(std::span<const ExampleSet> subjects) {
    if (subjects.size() < 2 || std::ranges::any_of(subjects, &ExampleSet::empty))
        throw InputError("", "A combined skeleton needs at least two subjects",
                         "Give each subject's examples in a folder of its own.");
}

/// Solves a combined model on the proxy and then on the whole mesh. Bones take their names and axes from `named`, where
/// it has them.
/// @param revivals how often idle bones are given a vertex. An edit may have starved one, which then wins nothing back.
Rig settle_combined(Model model, LearningStages& stages, const LearnOptions& options, const Rig& named,
                    std::span<const ExampleSet> subjects, int revivals) {
    const PreparedExamples& prepared = stages.prepared();
    if (!options.rest) {
        for (int subject = 0; subject < count_of(subjects); ++subject)
            model.bodies[subject].rest_frame = prepared.subjects[subject].frames[0];
    }
    constexpr int rounds = 80;
    for (int batch = 0; batch <= revivals; ++batch) {
        if (batch > 0)
            employ_idle_bones(model, prepared.sparse);
        optimise(model, prepared.sparse, {.rounds = rounds / (revivals + 1), .first_pose_steps = 5});
    }
    model = stages.lift(model);
    stages.optimise_on_whole_mesh(model);

    Rig rig = rig_from_model(model, prepared);
    int shapers = 0;
    for (Bone& bone : rig.skeleton) {
        bone.shapes = model.traits[model.find(bone.id)].mode == BoneMode::Shape;
        const int index = find_bone_id(named.skeleton, bone.id);
        const Bone same = index >= 0 ? named.skeleton[index]
                                     : Bone{.name = shape_bone_name(++shapers),
                                            .axes = rig.skeleton[bone.parent].axes,
                                            .length = 0.025 * prepared.size};
        bone.name = same.name;
        bone.role = same.role;
        bone.axes = same.axes;
        bone.length = same.length;
        bone.twin = same.twin < 0 ? -1 : find_bone_id(rig.skeleton, named.skeleton[same.twin].id);
    }
    std::vector<Clip> played;
    for (int subject = 0; subject < count_of(subjects); ++subject)
        played.push_back(examples_as_clip(model, prepared, subject, rig.skeleton));
    set_combined_clips(rig, played, subjects);
    return rig;
}

} // namespace

Rig learn_shape_rig(const ExampleSet& bodies, const LearnOptions& options, bool scales, RigObserver* observer) {
    const CancellationScope scope(observer);
    LearnOptions sliding = options;
    sliding.free_joints = true;
    LearningStages stages = LearningStages::begin({&bodies, 1}, sliding, observer);
    Model model = stages.lift(stages.search());
    stages.optimise_on_whole_mesh(model);
    Rig rig = std::move(stages.finish(model).front());
    if (scales)
        rig = with_scaling_bones(std::move(model), rig, stages.prepared());
    for (int bone = 0; bone < rig.bone_count(); ++bone) {
        rig.skeleton[bone].name = shape_bone_name(bone + 1);
        rig.skeleton[bone].shapes = true;
    }
    for (int example = 0; example < bodies.size(); ++example) {
        Pose build = rig.clips[0].keys[example].pose;
        build[0] = {.scale = build[0].scale}; // Where the subject stood is no part of its build.
        add_body_clip(rig, bodies[example], std::move(build));
    }
    return rig;
}

Rig learn_combined_rig(std::span<const ExampleSet> subjects, const LearnOptions& options, int shape_bones,
                       RigObserver* observer) {
    const CancellationScope scope(observer);
    require_subjects(subjects);
    require_at_most(options.bones.value_or(0) + shape_bones, max_bones, "bones", "");
    const Mesh common = options.rest ? *options.rest : reference_shape(first_examples(subjects));
    LearnOptions posing = options;
    posing.influences = std::min(options.influences, 4);
    posing.free_joints = false;
    LearningStages stages = LearningStages::begin(subjects, posing, observer, &common);
    stages.require_capacity(options.bones.value_or(0) + shape_bones);
    const Model builds = learn_builds(stages.prepared(), options, shape_bones, observer);

    Model poses = stages.search();
    require_at_most(poses.bones() + shape_bones, max_bones, "bones", "");
    pose_for_level(poses, stages.prepared().sparse);
    const Rig pose_rig = std::move(stages.finish(stages.lift(poses), false).front());
    adopt_root(poses, pose_rig, stages.prepared());
    for (Model::Trait& trait : poses.traits)
        trait.twin = -1;
    stages.share_bind_shape();
    Model model = merge_skeletons(std::move(poses), builds, stages.prepared().sparse, options.influences);
    return settle_combined(std::move(model), stages, options, pose_rig, subjects, 0);
}

Rig refine_combined_rig(const Rig& given, std::span<const ExampleSet> subjects, const LearnOptions& options,
                        RigObserver* observer) {
    const CancellationScope scope(observer);
    require_subjects(subjects);
    require_same_vertices(given.mesh.vertex_count(), "The rig", subjects[0].mesh().vertex_count(), subjects[0][0].name);
    if (!is_combined(given.skeleton))
        throw InputError("", "This rig lacks shape bones or pose bones, so it is no combined skeleton",
                         "Give a rig that was learned as one, or learn a new one.");
    LearningStages::announce(options, observer);
    PreparedExamples prepared =
        prepare_examples(subjects, {given.bone_count(), Symmetry::Off, &given.mesh, options.rest.has_value()});
    freeze_locked_weights(given, prepared);
    LearningStages stages(std::move(prepared), options, observer, &given);
    stages.share_bind_shape();
    Model model = model_from_rig(given, stages.prepared(), stages.prepared().sparse, stages.prepared().patches.seeds);
    constexpr int revivals = 3;
    Rig rig = settle_combined(std::move(model), stages, options, given, subjects, revivals);
    // Its clips of bodies and poses are made anew, and the old ones would not fit the new weights.
    Rig edits = given;
    std::erase_if(edits.clips, [](const Clip& clip) { return clip.kind != ClipKind::Motion; });
    inherit_edits(rig, edits);
    return rig;
}

bool is_combined(const Skeleton& skeleton) {
    return std::ranges::any_of(skeleton, &Bone::shapes) && !std::ranges::all_of(skeleton, &Bone::shapes);
}

std::vector<ExampleSet> examples_by_kind(const ExampleSet& examples, RigKind kind) {
    std::vector<ExampleSet> subjects = examples.by_subject();
    if (subjects.size() < 2)
        return {examples};
    if (kind == RigKind::Pose)
        return subjects;
    if (kind == RigKind::Shape)
        return {first_examples(subjects)};
    ExampleSet in_turn(examples.mesh());
    for (const ExampleSet& subject : subjects) {
        for (const Example& example : subject)
            in_turn.add(example);
    }
    return {in_turn};
}

LearnedRigs learn_by_kind(const ExampleSet& examples, const LearnOptions& options, const BodyOptions& bodies,
                          RigObserver* observer) {
    LearnedRigs learned{{}, examples_by_kind(examples, bodies.kind)};
    if (optimises_surface(options) && (bodies.kind != RigKind::Pose || learned.examples.size() > 1))
        throw InputError("", "Swing-twist skinning and the surface weight are for one subject's pose skeleton",
                         "Use linear skinning with shape bones or several subjects.");
    if (bodies.kind == RigKind::Shape)
        learned.rigs.push_back(learn_shape_rig(learned.examples[0], options, bodies.scales, observer));
    else if (bodies.kind == RigKind::Combined)
        learned.rigs.push_back(learn_combined_rig(examples.by_subject(), options, bodies.shape_bones, observer));
    else if (learned.examples.size() == 1)
        learned.rigs.push_back(learn_rig(examples, options, observer));
    else
        learned.rigs = learn_subjects(learned.examples, options, observer);
    return learned;
}

} // namespace marrow
