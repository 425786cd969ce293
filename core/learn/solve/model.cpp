#include "core/learn/solve/model.h"

#include "core/base/disjoint_sets.h"
#include "core/base/tree.h"

#include <algorithm>

namespace marrow {
namespace {

/// For each bone, the weighted sum of (p, 1) over the skin that it shares with its parent.
Eigen::Matrix4Xd bend_sums(const Model& model, const Body& body) {
    Eigen::Matrix4Xd sums = Eigen::Matrix4Xd::Zero(4, model.bones());
    for (int vertex = 0; vertex < model.weights.vertex_count(); ++vertex) {
        for (const auto& [bone, weight] : model.weights[vertex]) {
            for (const auto& [other, share] : model.weights[vertex]) {
                if (other == model.parents[bone])
                    sums.col(bone) += (weight * share * body.bind[vertex].homogeneous()).cast<double>();
            }
        }
    }
    return sums;
}

/// A hinge fits as well anywhere on its axis, even within the other leg, and there the interior's wall holds it.
void uncross_paired_joints(Model& model) {
    const std::vector<BoneMode> modes = model.modes();
    for (Body& body : model.bodies) {
        const Eigen::Matrix4Xd sums = bend_sums(model, body);
        const auto is_in_limb_of = [&](int bone, int other) {
            const auto apart = [&](int bend) { return (body.joints[bone] - sums.col(bend).hnormalized()).norm(); };
            return modes[bone] == BoneMode::Jointed && sums(3, bone) > 0 && apart(other) < apart(bone) / 2;
        };
        for (int bone = 0; bone < model.bones(); ++bone) {
            const int twin = model.traits[bone].twin;
            if (twin > bone && is_in_limb_of(bone, twin) && is_in_limb_of(twin, bone))
                std::swap(body.joints[bone], body.joints[twin]);
        }
    }
}

} // namespace

int Model::root() const {
    return static_cast<int>(std::ranges::find(parents, -1) - parents.begin());
}

std::vector<BoneMode> Model::modes() const {
    std::vector<BoneMode> result(traits.size());
    std::ranges::transform(traits, result.begin(), [](const Trait& trait) {
        return trait.mode == BoneMode::Jointed && trait.locks.joint ? BoneMode::Pinned : trait.mode;
    });
    return result;
}

int Model::find(int id) const {
    const auto found = std::ranges::find(traits, id, &Trait::id);
    return found == traits.end() ? -1 : static_cast<int>(found - traits.begin());
}

Model model_from_labels(const Level& level, std::span<const int> labels, int influences) {
    Model model;
    for (; model.next_id < label_count(labels); ++model.next_id) {
        model.parents.push_back(model.next_id == 0 ? -1 : 0);
        model.traits.push_back({.id = model.next_id, .mode = BoneMode::Free});
    }
    model.weights = SkinWeights(level.size(), influences);
    std::vector<int> sizes(model.bones());
    for (int vertex = 0; vertex < level.size(); ++vertex) {
        model.weights.set_rigid(vertex, labels[vertex]);
        ++sizes[labels[vertex]];
    }
    for (const Level::Subject& subject : level.subjects) {
        Body body{subject.frames, subject.reference, std::vector<Vec3>(model.bones(), Vec3::Zero()), {}};
        for (int vertex = 0; vertex < level.size(); ++vertex)
            body.joints[labels[vertex]] += body.bind[vertex].cast<double>() / sizes[labels[vertex]];
        body.motion = fit_rigid_parts(body, model.parents, model.weights);
        model.error += measure_moments(body, model.weights, level.masses).error / count_of(level.subjects);
        model.bodies.push_back(std::move(body));
    }
    return model;
}

void set_root(Model& model, int bone) {
    const std::vector<int> path = path_to_root(model.parents, bone);
    for (int step = count_of(path) - 1; step > 0; --step) {
        model.parents[path[step]] = path[step - 1];
        for (Body& body : model.bodies)
            body.joints[path[step]] = body.joints[path[step - 1]];
    }
    model.parents[bone] = -1;
}

int add_bone(Model& model, int like) {
    std::vector<int> sources = all_indices(model.bones());
    sources.push_back(like);
    model.parents.push_back(like);
    model.traits.push_back({.id = model.next_id++, .mode = model.traits[like].mode});
    for (Body& body : model.bodies) {
        body.joints.emplace_back(Vec3(body.joints[like]));
        body.motion = body.motion.gathered(sources);
    }
    return model.bones() - 1;
}

void merge_bone(Model& model, int bone, int heir) {
    if (model.parents[heir] == bone) {
        model.parents[heir] = model.parents[bone];
        for (Body& body : model.bodies)
            body.joints[heir] = body.joints[bone];
    }
    std::vector<int> kept = all_indices(model.bones());
    kept.erase(kept.begin() + bone);
    std::vector<int> new_index(model.bones());
    for (int i = 0; i < count_of(kept); ++i)
        new_index[kept[i]] = i;
    new_index[bone] = new_index[heir];

    model.parents.erase(model.parents.begin() + bone);
    model.traits.erase(model.traits.begin() + bone);
    for (int i = 0; i < model.bones(); ++i) {
        int& twin = model.traits[i].twin;
        twin = twin < 0 ? -1 : (twin == bone ? i : new_index[twin]);
        model.parents[i] = model.parents[i] < 0 ? -1 : new_index[model.parents[i]];
    }
    model.weights = model.weights.renumbered(new_index);
    for (Body& body : model.bodies) {
        body.joints.erase(body.joints.begin() + bone);
        body.motion = body.motion.gathered(kept);
    }
}

void constrain_joints(Model& model, const Level& level) {
    if (level.symmetric())
        uncross_paired_joints(model);
    const std::vector<BoneMode> modes = model.modes();
    for (int subject = 0; subject < count_of(model.bodies); ++subject) {
        Body& body = model.bodies[subject];
        const Interior interior = level.interior_of(subject, body);
        for (int bone = 0; bone < model.bones(); ++bone) {
            if (modes[bone] == BoneMode::Jointed)
                body.joints[bone] = interior.nearest(body.joints[bone]);
        }
        close_joints(body, model.parents, modes);
    }
}

} // namespace marrow
