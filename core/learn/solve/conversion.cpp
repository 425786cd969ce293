#include "core/learn/solve/conversion.h"

#include "core/base/parallel.h"
#include "core/base/tree.h"
#include "core/learn/solve/optimise.h"
#include "core/mesh/objects.h"
#include "core/rig/edit/locks.h"
#include "core/rig/skinning/skinning.h"

#include <algorithm>

namespace marrow {
namespace {

/// The transforms from the bind shape to one example, both in the input's coordinates.
std::vector<Transform> example_transforms(const Body& body, const PreparedExamples& prepared, int subject,
                                          int example) {
    const PreparedExamples::Subject& source = prepared.subjects[subject];
    const Transform into_example = UnitSpace{source.centres[example], prepared.size}.to_mesh();
    const Transform from_bind = source.reference_to_mesh.inverse();
    std::vector<Transform> transforms = body.motion.frame(source.frames[example]);
    for (Transform& transform : transforms)
        transform = into_example * transform * from_bind;
    return transforms;
}

Mesh bind_shape(const Model& model, const PreparedExamples& prepared, int subject) {
    const PreparedExamples::Subject& source = prepared.subjects[subject];
    if (prepared.whole.keeps_bind)
        return source.mesh;
    const Body& body = model.bodies[subject];
    const std::vector<Transform> to_first = example_transforms(body, prepared, subject, 0);
    Points positions(3, source.mesh.vertex_count());
    for (int vertex = 0; vertex < count_of(positions); ++vertex) {
        const int welded = prepared.nearest_welded[vertex];
        positions.col(vertex) = source.reference_to_mesh * body.bind[welded].cast<double>();
        // A vertex that no face uses keeps its offset from the one that it follows.
        if (prepared.welding.of_vertex[vertex] < 0)
            positions.col(vertex) +=
                to_first[model.weights.leading_bone(welded)].linear().transpose() *
                (source.first_example.col(vertex) - source.first_example.col(prepared.welding.sources[welded]));
    }
    const std::vector<bool> still = still_vertices(source.mesh);
    for (int vertex = 0; vertex < count_of(still); ++vertex) {
        if (still[vertex])
            positions.col(vertex) = source.first_example.col(vertex);
    }
    return reposed(source.mesh, std::move(positions));
}

/// With each shape bone's weights on the pose bone above it. Fitted to these, it starts in the build of the bind shape.
SkinWeights without_shape_bones(const Model& model) {
    SkinWeights weights = model.weights;
    if (std::ranges::count(model.traits, BoneMode::Shape, &Model::Trait::mode) == 0)
        return weights;
    WeightMixer mixer;
    for (int vertex = 0; vertex < weights.vertex_count(); ++vertex) {
        for (auto [bone, weight] : model.weights[vertex]) {
            while (model.traits[bone].mode == BoneMode::Shape && model.parents[bone] >= 0)
                bone = model.parents[bone];
            mixer.add(bone, weight);
        }
        mixer.pour(weights, vertex);
    }
    return weights;
}

} // namespace

void pose_for_level(Model& model, const Level& level) {
    const SkinWeights weights = without_shape_bones(model);
    for (int subject = 0; subject < count_of(model.bodies); ++subject) {
        Body& body = model.bodies[subject];
        body.frames = level.subjects[subject].frames;
        body.motion = fit_rigid_parts(body, model.parents, weights);
        close_joints(body, model.parents, model.modes());
    }
    solve_pinned_poses(model, level, 8);
}

Model lift_model(const Model& coarse, const PreparedExamples& prepared) {
    Model model = coarse;
    const auto has_all_frames = [&](int subject) {
        return coarse.bodies[subject].frames == prepared.sparse.subjects[subject].frames;
    };
    if (!std::ranges::all_of(all_indices(count_of(coarse.bodies)), has_all_frames))
        pose_for_level(model, prepared.sparse);

    const Level& whole = prepared.whole;
    model.weights = SkinWeights(whole.size(), coarse.weights.limit());
    for (std::size_t subject = 0; subject < model.bodies.size(); ++subject) {
        model.bodies[subject].frames = whole.subjects[subject].frames;
        model.bodies[subject].bind = whole.subjects[subject].reference;
    }
    parallel_chunks(whole.size(), 2048, [&](Chunk chunk) {
        WeightMixer mixer;
        for (int vertex = chunk.begin; vertex < chunk.end; ++vertex) {
            const auto& [patches, shares] = prepared.patches.blends[vertex];
            for (int k = 0; k < count_of(patches); ++k) {
                mixer.add(coarse.weights[patches[k]], shares[k]);
                for (std::size_t subject = 0; subject < model.bodies.size(); ++subject)
                    model.bodies[subject].bind[vertex] +=
                        shares[k] * (coarse.bodies[subject].bind[patches[k]] -
                                     prepared.proxy.subjects[subject].reference[patches[k]]);
            }
            // A locked bone must not spread. Where there is no other, `LearningStages::lift` puts the old weights back.
            const auto is_locked = [&](const Influence& entry) {
                return entry.weight == 0 || model.traits[entry.bone].locks.weights;
            };
            if (!whole.is_frozen(vertex) && !std::ranges::all_of(mixer.entries(), is_locked)) {
                for (Influence& entry : mixer.entries())
                    entry.weight = is_locked(entry) ? 0 : entry.weight;
            }
            mixer.pour(model.weights, vertex);
        }
    });
    return model;
}

Rig rig_from_model(const Model& model, const PreparedExamples& prepared, int subject) {
    const Body& body = model.bodies[subject];
    Rig rig{bind_shape(model, prepared, subject), {}, model.weights.gathered(prepared.nearest_welded)};
    for (int bone = 0; bone < model.bones(); ++bone) {
        const Model::Trait& trait = model.traits[bone];
        rig.skeleton.push_back({.name = "bone_" + std::to_string(trait.id),
                                .parent = model.parents[bone],
                                .joint = prepared.subjects[subject].reference_to_mesh * body.joints[bone],
                                .id = trait.id,
                                .twin = trait.twin,
                                .translates = trait.mode == BoneMode::Free || trait.mode == BoneMode::Shape,
                                .locks = trait.locks});
    }
    sort_bones(rig);
    rig.clips.push_back(examples_as_clip(model, prepared, subject, rig.skeleton));
    return rig;
}

Clip examples_as_clip(const Model& model, const PreparedExamples& prepared, int subject, const Skeleton& skeleton) {
    Clip clip{examples_clip};
    for (int example = 0; example < count_of(prepared.subjects[subject].frames); ++example) {
        const std::vector<Transform> unsorted = example_transforms(model.bodies[subject], prepared, subject, example);
        std::vector<Transform> transforms(skeleton.size());
        std::ranges::transform(skeleton, transforms.begin(),
                               [&](const Bone& bone) { return unsorted[model.find(bone.id)]; });
        clip.append(pose_from_transforms(skeleton, transforms));
    }
    return clip;
}

void freeze_locked_weights(const Rig& rig, PreparedExamples& prepared) {
    std::vector<bool> frozen(prepared.welding.sources.size());
    for (std::size_t vertex = 0; vertex < frozen.size(); ++vertex)
        frozen[vertex] = keeps_weights(rig, prepared.welding.sources[vertex]);
    for (const int seed : prepared.patches.seeds)
        prepared.proxy.frozen.push_back(frozen[seed]);
    prepared.sparse.frozen = prepared.proxy.frozen;
    prepared.whole.frozen = std::move(frozen);
}

Model model_from_rig(const Rig& rig, const PreparedExamples& prepared, const Level& level,
                     std::span<const int> vertices) {
    std::vector<int> sources(vertices.size());
    std::ranges::transform(vertices, sources.begin(), [&](int welded) { return prepared.welding.sources[welded]; });
    Model model{parents_of(rig.skeleton), {}, rig.weights.gathered(sources), {}, 0, unused_id(rig.skeleton)};
    Body body{{}, level.subjects[0].reference, {}, {}};
    const Transform into_unit = prepared.subjects[0].reference_to_mesh.inverse();
    // Shape bones move the joints below them, so those joints have no freedom of their own to settle.
    const BoneMode turning = std::ranges::any_of(rig.skeleton, &Bone::shapes) ? BoneMode::Pinned : BoneMode::Jointed;
    for (const Bone& bone : rig.skeleton) {
        const BoneMode mode = bone.shapes ? BoneMode::Shape : bone.translates ? BoneMode::Free : turning;
        model.traits.push_back({bone.id, level.symmetric() ? bone.twin : -1, mode, bone.locks});
        body.joints.emplace_back(into_unit * bone.joint);
    }
    for (int vertex = 0; vertex < count_of(rig.painted); ++vertex) {
        if (!rig.painted[vertex])
            continue;
        for (const Influence& influence : rig.weights[vertex])
            model.traits[influence.bone].is_painted = true;
    }
    model.bodies.assign(level.subjects.size(), body);
    pose_for_level(model, level);
    return model;
}

} // namespace marrow
