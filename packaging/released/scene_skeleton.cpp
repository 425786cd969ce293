#include "packaging/released/scene_skeleton.h"

#include "core/anatomy/anatomy.h"
#include "core/base/limits.h"
#include "core/base/parallel.h"
#include "core/base/rotation.h"
#include "core/base/tree.h"
#include "core/io/assimp/assimp_types.h"
#include "core/io/scene/file_conventions.h"
#include "core/io/text.h"

namespace marrow {
namespace {

std::span<aiBone* const> skin_of(const MeshInstance& instance) {
    return {instance.mesh->mBones, instance.mesh->mNumBones};
}

} // namespace

SceneSkeleton::SceneSkeleton(const SceneGraph& graph, std::span<MeshInstance> instances, const std::string& subject)
    : graph_(graph), bone_of_node_(graph.size(), -1) {
    choose_nodes(instances);
    require_at_most(nodes_.size(), max_bones, "bones", subject);
    binds_.resize(nodes_.size());
    std::vector<bool> placed(nodes_.size());
    for (MeshInstance& instance : instances)
        place_skin(instance, placed);
    // Whatever no skin places stands as it does in the file, relative to the bone above.
    const auto under = [&](int bone, int node) {
        return bone < 0 ? graph.resting()[node]
                        : binds_[bone] * graph.resting()[nodes_[bone]].inverse() * graph.resting()[node];
    };
    for (int bone = 0; bone < count_of(nodes_); ++bone) {
        const int parent = bone_above(graph.parent(nodes_[bone]));
        if (!placed[bone])
            binds_[bone] = under(parent, nodes_[bone]);
        const std::string name = valid_utf8(graph.node(nodes_[bone]).mName.C_Str());
        bones_.push_back({.name = unused_name(bones_, name.empty() ? "bone" : name),
                          .parent = parent,
                          .joint = binds_[bone].translation(),
                          .axes = Quat(nearest_rotation(binds_[bone].linear())).normalized(),
                          .id = bone,
                          .translates = true,
                          .locks = {.name = true}});
    }
    for (MeshInstance& instance : instances) {
        const int above = bone_above(instance.node);
        instance.carrier = std::max(above, 0);
        if (skin_of(instance).empty())
            instance.to_bind = under(above, instance.node);
    }
    guess_lengths(bones_);
    pair_bones_by_name(bones_);
}

void SceneSkeleton::choose_nodes(std::span<MeshInstance> instances) {
    std::vector<bool> chosen(graph_.size());
    for (const MeshInstance& instance : instances) {
        for (const aiBone* bone : skin_of(instance)) {
            if (const int node = graph_.find(bone->mName.C_Str()); node >= 0)
                chosen[node] = true;
        }
    }
    for (const MeshInstance& instance : instances) {
        bool moves = false;
        for (int node = instance.node; node >= 0 && !chosen[node]; node = graph_.parent(node))
            moves |= graph_.is_animated(node);
        if (moves && skin_of(instance).empty())
            chosen[instance.node] = true;
    }
    // A skin may leave out the bones that move no vertex. Assimp's own helpers for FBX pivots are no bones.
    std::vector<bool> below_bone(graph_.size());
    for (int node = 0; node < graph_.size(); ++node) {
        const aiNode& source = graph_.node(node);
        const bool helper = std::string_view(source.mName.C_Str()).find("$AssimpFbx$") != std::string_view::npos;
        const int parent = graph_.parent(node);
        below_bone[node] = parent >= 0 && (chosen[parent] || below_bone[parent]);
        if (chosen[node] || (below_bone[node] && !helper && source.mNumMeshes == 0)) {
            bone_of_node_[node] = count_of(nodes_);
            nodes_.push_back(node);
        }
    }
}

void SceneSkeleton::place_skin(MeshInstance& instance, std::vector<bool>& placed) {
    std::vector<std::pair<int, Transform>> offsets;
    for (const aiBone* bone : skin_of(instance)) {
        if (const int index = bone_named(bone->mName.C_Str()); index >= 0)
            offsets.emplace_back(index, from_assimp(bone->mOffsetMatrix));
    }
    if (offsets.empty())
        return;
    // Another mesh may have placed these bones. If not, the file mostly stands in its bind pose, and all bones agree
    // where the mesh is. If they do not, the mesh's own node is the best guide.
    const auto resting = [&](const auto& offset) { return graph_.resting()[nodes_[offset.first]] * offset.second; };
    const auto agrees = [&](const auto& offset) { return resting(offset).isApprox(resting(offsets[0]), 1e-3); };
    const auto known = std::ranges::find_if(offsets, [&](const auto& offset) { return placed[offset.first]; });
    instance.to_bind = graph_.resting()[instance.node];
    if (known != offsets.end())
        instance.to_bind = binds_[known->first] * known->second;
    else if (std::ranges::all_of(offsets, agrees))
        instance.to_bind = resting(offsets[0]);
    // Rounding in the matrices should not move a mesh that the file leaves where it is.
    if (instance.to_bind.matrix().isIdentity(1e-5))
        instance.to_bind.setIdentity();
    for (const auto& [bone, offset] : offsets) {
        if (!placed[bone])
            binds_[bone] = instance.to_bind * offset.inverse();
        placed[bone] = true;
    }
}

int SceneSkeleton::bone_above(int node) const {
    while (node >= 0 && bone_of_node_[node] < 0)
        node = graph_.parent(node);
    return node < 0 ? -1 : bone_of_node_[node];
}

int SceneSkeleton::bone_named(const std::string& node_name) const {
    const int node = graph_.find(node_name);
    return node < 0 ? -1 : bone_of_node_[node];
}

std::pair<Skeleton, std::vector<Clip>> SceneSkeleton::with_clips(const aiScene& scene,
                                                                 const std::string& subject) const {
    std::vector<Clip> clips;
    for (const aiAnimation* animation : std::span(scene.mAnimations, scene.mNumAnimations)) {
        const std::vector<double> times = SceneGraph::key_times(*animation);
        require_memory(static_cast<double>(times.size() * bones_.size() * sizeof(BonePose)), subject);
        const double rate = animation->mTicksPerSecond > 0 ? animation->mTicksPerSecond : 25;
        Clip clip{clip_name(animation->mName.C_Str(), clips), std::vector<Key>(times.size())};
        parallel_for(count_of(times), 16, [&](int key) {
            const std::vector<Transform> world = graph_.at(*animation, times[key]);
            std::vector<Transform> transforms(bones_.size());
            for (int bone = 0; bone < count_of(bones_); ++bone)
                transforms[bone] = world[nodes_[bone]] * binds_[bone].inverse();
            clip.keys[key] = {(times[key] - std::min(0.0, times[0])) / rate, pose_from_transforms(bones_, transforms)};
        });
        if (!times.empty())
            clips.push_back(std::move(clip));
    }

    // Only the bones that some clip really slides count as free.
    Skeleton skeleton = bones_;
    Box extent;
    for (const Bone& bone : skeleton)
        extent.extend(bone.joint);
    for (int bone = 0; bone < count_of(skeleton); ++bone) {
        const auto slides = [&](const Key& key) {
            return key.pose[bone].translation.norm() > 2e-5 * extent.diagonal().norm();
        };
        skeleton[bone].translates = skeleton[bone].parent >= 0 && std::ranges::any_of(clips, [&](const Clip& clip) {
                                        return std::ranges::any_of(clip.keys, slides);
                                    });
    }
    return {std::move(skeleton), std::move(clips)};
}

} // namespace marrow
