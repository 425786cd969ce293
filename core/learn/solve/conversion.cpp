#include "core/learn/solve/conversion.h"

#include "core/base/parallel.h"
#include "core/base/tree.h"
#include "core/learn/solve/optimise.h"
#include "core/rig/edit/locks.h"
#include "core/rig/skinning/skinning.h"

#include <algorithm>

namespace marrow {
namespace {

/// The transforms from the bind shape to one example, both in the input's coordinates.
std::vector<Transform> example_transforms(const Body& body, const Study& study, int subject, int example) {
    const Study::Subject& source = study.subjects[subject];
    const Transform into_example = UnitSpace{source.centres[example], study.size}.to_mesh();
    const Transform from_bind = source.reference_to_mesh.inverse();
    std::vector<Transform> transforms = body.motion.frame(source.frames[example]);
    for (Transform& transform : transforms)
        transform = into_example * transform * from_bind;
    return transforms;
}

Mesh bind_shape(const Model& model, const Study& study, int subject) {
    const Study::Subject& source = study.subjects[subject];
    if (study.whole.keeps_bind)
        return source.mesh;
    const Body& body = model.bodies[subject];
    const std::vector<Transform> to_first = example_transforms(body, study, subject, 0);
    Points positions(3, source.mesh.vertex_count());
    for (int vertex = 0; vertex < count_of(positions); ++vertex) {
        const int welded = study.nearest_welded[vertex];
        positions.col(vertex) = source.reference_to_mesh * body.bind[welded].cast<double>();
        // A vertex that no face uses keeps its offset from the one that it follows.
        if (study.welding.of_vertex[vertex] < 0)
            positions.col(vertex) +=
                to_first[model.weights.leading_bone(welded)].linear().transpose() *
                (source.first_example.col(vertex) - source.first_example.col(study.welding.sources[welded]));
    }
    return reposed(source.mesh, std::move(positions));
}

} // namespace

void pose_for_level(Model& model, const Level& level) {
    for (int subject = 0; subject < count_of(model.bodies); ++subject) {
        Body& body = model.bodies[subject];
        body.frames = level.subjects[subject].frames;
        body.motion = fit_rigid_parts(body, model.parents, model.weights);
        close_joints(body, model.parents, model.modes());
    }
    relax_pinned_poses(model, level, 8);
}

Model lift_model(const Model& coarse, const Study& study) {
    Model model = coarse;
    const auto has_all_frames = [&](int subject) {
        return coarse.bodies[subject].frames == study.sparse.subjects[subject].frames;
    };
    if (!std::ranges::all_of(all_indices(count_of(coarse.bodies)), has_all_frames))
        pose_for_level(model, study.sparse);

    const Level& whole = study.whole;
    model.weights = SkinWeights(whole.size(), coarse.weights.limit());
    for (std::size_t subject = 0; subject < model.bodies.size(); ++subject) {
        model.bodies[subject].frames = whole.subjects[subject].frames;
        model.bodies[subject].bind = whole.subjects[subject].reference;
    }
    parallel_chunks(whole.size(), 2048, [&](Chunk chunk) {
        WeightMixer mixer;
        for (int vertex = chunk.begin; vertex < chunk.end; ++vertex) {
            const auto& [patches, shares] = study.patches.blends[vertex];
            for (int k = 0; k < count_of(patches); ++k) {
                mixer.add(coarse.weights[patches[k]], shares[k]);
                for (std::size_t subject = 0; subject < model.bodies.size(); ++subject)
                    model.bodies[subject].bind[vertex] +=
                        shares[k] *
                        (coarse.bodies[subject].bind[patches[k]] - study.proxy.subjects[subject].reference[patches[k]]);
            }
            // A locked bone must not spread. Where there is no other, `Pipeline::lift` puts the old weights back.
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

Rig rig_from_model(const Model& model, const Study& study, int subject) {
    const Body& body = model.bodies[subject];
    Rig rig{bind_shape(model, study, subject), {}, model.weights.gathered(study.nearest_welded)};
    for (int bone = 0; bone < model.bones(); ++bone) {
        const Model::Trait& trait = model.traits[bone];
        rig.skeleton.push_back({.name = "bone_" + std::to_string(trait.id),
                                .parent = model.parents[bone],
                                .joint = study.subjects[subject].reference_to_mesh * body.joints[bone],
                                .id = trait.id,
                                .twin = trait.twin,
                                .translates = trait.mode == BoneMode::Free || trait.mode == BoneMode::Shape,
                                .locks = trait.locks});
    }
    sort_bones(rig);
    rig.clips.push_back(examples_as_clip(model, study, subject, rig.skeleton));
    return rig;
}

Clip examples_as_clip(const Model& model, const Study& study, int subject, const Skeleton& skeleton) {
    Clip clip{examples_clip};
    for (int example = 0; example < count_of(study.subjects[subject].frames); ++example) {
        const std::vector<Transform> unsorted = example_transforms(model.bodies[subject], study, subject, example);
        std::vector<Transform> transforms(skeleton.size());
        std::ranges::transform(skeleton, transforms.begin(),
                               [&](const Bone& bone) { return unsorted[model.find(bone.id)]; });
        clip.append(pose_from_transforms(skeleton, transforms));
    }
    return clip;
}

void freeze_locked_weights(const Rig& rig, Study& study) {
    std::vector<bool> frozen(study.welding.sources.size());
    for (std::size_t vertex = 0; vertex < frozen.size(); ++vertex)
        frozen[vertex] = keeps_weights(rig, study.welding.sources[vertex]);
    for (const int seed : study.patches.seeds)
        study.proxy.frozen.push_back(frozen[seed]);
    study.sparse.frozen = study.proxy.frozen;
    study.whole.frozen = std::move(frozen);
}

Model model_from_rig(const Rig& rig, const Study& study, const Level& level, std::span<const int> vertices) {
    std::vector<int> sources(vertices.size());
    std::ranges::transform(vertices, sources.begin(), [&](int welded) { return study.welding.sources[welded]; });
    Model model{parents_of(rig.skeleton), {}, rig.weights.gathered(sources), {}, 0, unused_id(rig.skeleton)};
    Body body{{}, level.subjects[0].reference, {}, {}};
    const Transform into_unit = study.subjects[0].reference_to_mesh.inverse();
    for (const Bone& bone : rig.skeleton) {
        model.traits.push_back({bone.id, level.symmetric() ? bone.twin : -1,
                                bone.translates ? BoneMode::Free : BoneMode::Jointed, bone.locks});
        body.joints.emplace_back(into_unit * bone.joint);
    }
    for (int vertex = 0; vertex < count_of(rig.painted); ++vertex) {
        for (const Influence& influence : rig.painted[vertex] ? rig.weights[vertex] : std::span<const Influence>())
            model.traits[influence.bone].is_painted = true;
    }
    model.bodies.push_back(std::move(body));
    pose_for_level(model, level);
    return model;
}

} // namespace marrow
