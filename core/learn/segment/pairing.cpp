#include "core/learn/segment/pairing.h"

#include "core/base/disjoint_sets.h"

#include <algorithm>

namespace marrow {
namespace {

/// The smallest parts may have come out on one side only. Each still needs a vertex, and the search drops it.
void fill_empty_labels(PairedLabels& paired, const Level& level) {
    std::vector<int> sizes(paired.twins.size());
    for (const int label : paired.labels)
        ++sizes[label];
    for (int label = 0; label < count_of(sizes); ++label) {
        if (sizes[label] > 0)
            continue;
        const int image = level.mirror[std::ranges::max(
            all_indices(level.size()), {}, [&](int vertex) { return paired.labels[vertex] == paired.twins[label]; })];
        const auto size_at = [&](int vertex) { return sizes[paired.labels[vertex]]; };
        const int vertex = size_at(image) > 1 ? image : std::ranges::max(all_indices(level.size()), {}, size_at);
        --sizes[paired.labels[vertex]];
        ++sizes[paired.labels[vertex] = label];
    }
}

} // namespace

PairedLabels pair_labels(const Level& level, std::span<const int> labels) {
    const int parts = label_count(labels);
    std::vector<double> sizes(parts, 1e-9);
    std::vector<double> mirrored(parts);
    for (int vertex = 0; vertex < level.size(); ++vertex) {
        ++sizes[labels[vertex]];
        mirrored[labels[vertex]] += labels[level.mirror[vertex]] == labels[vertex] ? 1 : 0;
    }
    const auto centrality = [&](int part) { return mirrored[part] / sizes[part]; };
    const auto original_part = [&](int vertex) {
        return labels[level.laterality[vertex] < 0 ? level.mirror[vertex] : vertex];
    };
    // The root must be central, even between two separate shells.
    const int most_central = original_part(std::ranges::max(all_indices(level.size()), {}, [&](int vertex) {
        return std::pair(centrality(original_part(vertex)), -original_part(vertex));
    }));

    PairedLabels paired;
    std::vector<int> first_label(parts, -1);
    for (int vertex = 0; vertex < level.size(); ++vertex) {
        const bool copied = level.laterality[vertex] < 0;
        const int part = original_part(vertex);
        const bool central = centrality(part) > 0.35 || part == most_central;
        if (first_label[part] < 0) {
            first_label[part] = count_of(paired.twins);
            if (!central)
                paired.twins.push_back(first_label[part] + 1);
            paired.twins.push_back(first_label[part]);
        }
        paired.labels.push_back(copied ? paired.twins[first_label[part]] : first_label[part]);
    }
    fill_empty_labels(paired, level);
    return paired;
}

std::vector<int> symmetric_spanning_tree(const Model& model, const Level& level, std::span<const Link> links,
                                         int root) {
    std::vector<double> sides(model.bones());
    for (int vertex = 0; vertex < level.size(); ++vertex) {
        for (const auto& [bone, weight] : model.weights[vertex])
            sides[bone] += weight * level.laterality[vertex];
    }
    const auto twin = [&](int bone) { return model.traits[bone].twin; };
    const auto is_central = [&](int bone) { return twin(bone) == bone; };
    const auto is_copy = [&](int bone) {
        return std::pair(sides[bone], bone) < std::pair(sides[twin(bone)], twin(bone));
    };
    const auto original = [&](int bone) { return is_copy(bone) ? twin(bone) : bone; };
    if (!is_central(root))
        root = std::ranges::max(all_indices(model.bones()), {}, is_central);

    // Costs become ranks, so that the trunk can be given precedence whatever their scale.
    std::vector<Link> folded(links.begin(), links.end());
    std::ranges::stable_sort(folded, {}, &Link::cost);
    const double ranks = count_of(folded) + 1;
    for (int rank = 0; rank < count_of(folded); ++rank) {
        const auto [a, b, cost] = folded[rank];
        const bool crosses = !is_central(a) && !is_central(b) && is_copy(a) != is_copy(b);
        folded[rank] = {original(a), original(b),
                        rank + ranks * (is_central(a) && is_central(b) ? 0
                                        : crosses                      ? 3
                                                                       : 2)};
    }
    for (int bone = 0; bone < model.bones(); ++bone)
        folded.push_back({bone, root, ranks * (is_central(bone) ? 1 : 4)});
    std::vector<int> parents = minimum_spanning_tree(model.bones(), std::move(folded), root);
    for (int bone = 0; bone < model.bones(); ++bone) {
        if (is_copy(bone))
            parents[bone] = twin(parents[twin(bone)]);
    }
    return parents;
}

void tie_weights(Model& model, const Level& level) {
    const SkinWeights before = model.weights;
    WeightMixer mixer;
    for (int vertex = 0; vertex < level.size(); ++vertex) {
        if (level.is_frozen(vertex))
            continue;
        mixer.add(before[vertex], 1);
        for (const auto& [bone, weight] : before[level.mirror[vertex]])
            mixer.add(model.traits[bone].twin, model.traits[model.traits[bone].twin].locks.weights ? 0 : weight);
        mixer.pour(model.weights, vertex);
    }
}

void tie_joints(Model& model, const Level& level) {
    if (!level.mirror_plane)
        return;
    Body& body = model.bodies.front();
    const std::vector<Vec3> before = body.joints;
    for (int bone = 0; bone < model.bones(); ++bone) {
        const Model::Trait& twin = model.traits[model.traits[bone].twin];
        const Vec3 image = level.mirror_plane->reflect(before[model.traits[bone].twin]);
        if (!model.traits[bone].locks.joint)
            body.joints[bone] = twin.locks.joint ? image : (before[bone] + image) / 2;
    }
    close_joints(body, model.parents, model.modes());
}

} // namespace marrow
