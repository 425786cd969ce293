#include "core/learn/subjects/bodies.h"

#include "core/base/limits.h"
#include "core/learn/solve/conversion.h"
#include "core/learn/solve/optimise.h"
#include "core/learn/stages.h"
#include "core/learn/subjects/merge_skeletons.h"
#include "core/learn/subjects/scaled_bones.h"
#include "core/learn/surface/optimise_surface.h"
#include "core/rig/shape_space.h"
#include "core/rig/skinning/skinning.h"

#include <algorithm>

namespace marrow {
namespace {

std::string numbered(const std::string& stem, int number) {
    return stem + (number < 10 ? "0" : "") + std::to_string(number);
}

/// Also gives the clip a name that no other has.
void add_still(Rig& rig, ClipKind kind, const std::string& wanted, Pose pose) {
    Clip clip{.name = wanted, .kind = kind};
    for (int number = 2; rig.find_clip(clip.name) != nullptr; ++number)
        clip.name = wanted + "_" + std::to_string(number);
    clip.append(std::move(pose));
    rig.clips.push_back(std::move(clip));
}

std::string body_name(const Example& example) {
    const std::string file = example.short_name();
    return body_clip_prefix + (example.subject.empty() ? file.substr(0, file.rfind('.')) : example.subject);
}

/// `pose` with the bones of the other kind back in the bind pose.
Pose only(bool shape_bones, Pose pose, const Skeleton& skeleton) {
    for (std::size_t bone = 0; bone < pose.size(); ++bone)
        pose[bone] = skeleton[bone].shapes == shape_bones ? pose[bone] : BonePose();
    return pose;
}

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

/// Where a pose puts the ends of the bones, as seen from the root.
Points posture(const Skeleton& skeleton, Pose pose) {
    pose[0] = {};
    const std::vector<Transform> transforms = skinning_transforms(skeleton, pose);
    Points tails(3, skeleton.size());
    for (int bone = 0; bone < count_of(skeleton); ++bone)
        tails.col(bone) = transforms[bone] * skeleton[bone].tail();
    return tails;
}

/// Subjects mostly strike the same poses in turn, so the nth clip is the first nth example. Clips for the other
/// examples follow, where they are unlike all that came before.
void add_pose_clips(Rig& rig, std::span<const ExampleSet> subjects) {
    const double alike = 0.15 * diagonal(rig.mesh.positions);
    std::vector<Points> postures;
    for (const bool in_turn : {true, false}) {
        int key = 0;
        for (const ExampleSet& subject : subjects) {
            for (int example = 0; example < subject.size(); ++example) {
                Pose pose = only(false, rig.clips[0].keys[key++].pose, rig.skeleton);
                Points own = posture(rig.skeleton, pose);
                const auto is_alike = [&](const Points& other) {
                    return (other - own).colwise().norm().maxCoeff() < alike;
                };
                if (in_turn ? example < count_of(postures) : std::ranges::any_of(postures, is_alike))
                    continue;
                postures.push_back(std::move(own));
                add_still(rig, ClipKind::Pose, numbered(pose_clip_prefix, count_of(postures)), std::move(pose));
            }
        }
    }
}

/// The subjects' rigs differ only in their clips. Names come from the rig of the pose bones alone.
Rig assemble_combined(const Model& model, const PreparedExamples& prepared, const Rig& posing,
                      std::span<const ExampleSet> subjects) {
    Rig rig = rig_from_model(model, prepared);
    int shapers = 0;
    for (Bone& bone : rig.skeleton) {
        const int same = find_bone_id(posing.skeleton, bone.id);
        bone.shapes = model.traits[model.find(bone.id)].mode == BoneMode::Shape;
        bone.name = bone.shapes ? numbered(shape_prefix, ++shapers) : posing.skeleton[same].name;
        bone.axes = bone.shapes ? rig.skeleton[bone.parent].axes : posing.skeleton[same].axes;
        bone.length = bone.shapes ? 0.025 * prepared.size : posing.skeleton[same].length;
        bone.twin = bone.shapes || posing.skeleton[same].twin < 0
                        ? -1
                        : find_bone_id(rig.skeleton, posing.skeleton[posing.skeleton[same].twin].id);
    }
    rig.clips = {{examples_clip}};
    for (int subject = 0; subject < count_of(subjects); ++subject) {
        const Clip own = examples_as_clip(model, prepared, subject, rig.skeleton);
        add_still(rig, ClipKind::Body, body_name(subjects[subject][0]), only(true, own.keys[0].pose, rig.skeleton));
        for (const auto& key : own.keys) {
            Pose pose = key.pose;
            for (int bone = 0; bone < rig.bone_count(); ++bone)
                pose[bone] = rig.skeleton[bone].shapes ? own.keys[0].pose[bone] : pose[bone]; // Equal to the bit.
            rig.clips[0].append(std::move(pose));
        }
    }
    add_pose_clips(rig, subjects);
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
        rig.skeleton[bone].name = numbered(shape_prefix, bone + 1);
        rig.skeleton[bone].shapes = true;
    }
    for (int example = 0; example < bodies.size(); ++example) {
        Pose build = rig.clips[0].keys[example].pose;
        build[0] = {.scale = build[0].scale}; // Where the subject stood is no part of its build.
        add_still(rig, ClipKind::Body, body_name(bodies[example]), std::move(build));
    }
    return rig;
}

Rig learn_combined_rig(std::span<const ExampleSet> subjects, const LearnOptions& options, int shape_bones,
                       RigObserver* observer) {
    const CancellationScope scope(observer);
    if (subjects.size() < 2 || std::ranges::any_of(subjects, &ExampleSet::empty))
        throw InputError("", "A combined skeleton needs at least two subjects",
                         "Give each subject's examples in a folder of its own.");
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
    for (int subject = 0; subject < count_of(subjects) && !options.rest; ++subject)
        model.bodies[subject].rest_frame = stages.prepared().subjects[subject].frames[0];
    optimise(model, stages.prepared().sparse, {.rounds = 80, .first_pose_steps = 5});
    model = stages.lift(model);
    stages.optimise_on_whole_mesh(model);
    return assemble_combined(model, stages.prepared(), pose_rig, subjects);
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
