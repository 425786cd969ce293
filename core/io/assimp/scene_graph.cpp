#include "core/io/assimp/scene_graph.h"

#include "core/io/assimp/assimp_types.h"

#include <cmath>

namespace marrow {
namespace {

/// What remains to be done for an FBX file's axes and unit. Assimp 5.2 leaves them unapplied, and later ones put some
/// of that into the root.
Transform fbx_correction(const aiScene& scene) {
    const aiMetadata* metadata = scene.mMetaData;
    float centimetres = 0;
    if (metadata == nullptr || !metadata->Get("UnitScaleFactor", centimetres) || !(centimetres > 0))
        return Transform::Identity();
    Mat3 axes = Mat3::Zero();
    int row = 0;
    for (const std::string name : {"CoordAxis", "UpAxis", "FrontAxis"}) {
        int axis = row;
        int sign = 1;
        metadata->Get(name, axis);
        metadata->Get(name + "Sign", sign);
        axes(row++, std::clamp(axis, 0, 2)) = sign < 0 ? -1 : 1;
    }
    return Transform(Mat3(centimetres / 100.0 * (axes.determinant() > 0 ? axes : Mat3::Identity()))) *
           from_assimp(scene.mRootNode->mTransformation).inverse();
}

template <class Key, class Mix>
auto interpolate(std::span<const Key> keys, double ticks, Mix mix) {
    const auto after = std::ranges::upper_bound(keys, ticks, {}, &Key::mTime);
    if (after == keys.begin() || after == keys.end())
        return from_assimp((after == keys.begin() ? keys.front() : keys.back()).mValue);
    const Key& before = *(after - 1);
    return mix(from_assimp(before.mValue), from_assimp(after->mValue),
               (ticks - before.mTime) / (after->mTime - before.mTime));
}

Transform channel_at(const aiNodeAnim& channel, const aiNode& node, double ticks) {
    aiVector3D scale;
    aiQuaternion rotation;
    aiVector3D position;
    node.mTransformation.Decompose(scale, rotation, position);
    const auto vector = [&](const aiVectorKey* keys, unsigned count, const aiVector3D& otherwise) {
        const auto lerp = [](const Vec3& a, const Vec3& b, double t) -> Vec3 { return a + t * (b - a); };
        return count == 0 ? from_assimp(otherwise) : interpolate(std::span(keys, count), ticks, lerp);
    };
    const auto slerp = [](const Quat& a, const Quat& b, double t) { return a.slerp(t, b); };
    const Quat turn =
        channel.mNumRotationKeys == 0
            ? from_assimp(rotation)
            : interpolate(std::span<const aiQuatKey>(channel.mRotationKeys, channel.mNumRotationKeys), ticks, slerp);
    return Eigen::Translation3d(vector(channel.mPositionKeys, channel.mNumPositionKeys, position)) * turn *
           Eigen::Scaling(vector(channel.mScalingKeys, channel.mNumScalingKeys, scale));
}

} // namespace

SceneGraph::SceneGraph(const aiScene& scene) : correction_(fbx_correction(scene)) {
    std::vector<std::pair<const aiNode*, int>> waiting{{scene.mRootNode, -1}};
    while (!waiting.empty()) {
        const auto [node, parent] = waiting.back();
        waiting.pop_back();
        for (unsigned child = node->mNumChildren; child > 0; --child)
            waiting.emplace_back(node->mChildren[child - 1], size());
        // Where a mesh and a bone share a name, skins and animations mean the bone.
        if (const auto [entry, added] = by_name_.try_emplace(node->mName.C_Str(), size());
            !added && nodes_[entry->second]->mNumMeshes > 0)
            entry->second = size();
        nodes_.push_back(node);
        parents_.push_back(parent);
        locals_.push_back(from_assimp(node->mTransformation));
    }
    resting_ = to_world(locals_);
    animated_.resize(nodes_.size());
    for (const aiAnimation* animation : std::span(scene.mAnimations, scene.mNumAnimations)) {
        for (const aiNodeAnim* channel : std::span(animation->mChannels, animation->mNumChannels)) {
            const int index = find(channel->mNodeName.C_Str());
            if (index >= 0 &&
                std::max({channel->mNumPositionKeys, channel->mNumRotationKeys, channel->mNumScalingKeys}) > 1)
                animated_[index] = true;
        }
    }
}

int SceneGraph::find(const std::string& name) const {
    const auto found = by_name_.find(name);
    return found == by_name_.end() ? -1 : found->second;
}

std::vector<Transform> SceneGraph::to_world(std::vector<Transform> locals) const {
    for (int index = 0; index < size(); ++index)
        locals[index] = (parents_[index] < 0 ? correction_ : locals[parents_[index]]) * locals[index];
    return locals;
}

std::vector<Transform> SceneGraph::at(const aiAnimation& animation, double ticks) const {
    std::vector<Transform> locals = locals_;
    for (const aiNodeAnim* channel : std::span(animation.mChannels, animation.mNumChannels)) {
        if (const int index = find(channel->mNodeName.C_Str()); index >= 0)
            locals[index] = channel_at(*channel, *nodes_[index], ticks);
    }
    return to_world(std::move(locals));
}

std::vector<double> SceneGraph::key_times(const aiAnimation& animation) {
    std::vector<double> times;
    const auto add = [&](const auto* keys, unsigned count) {
        for (const auto& key : std::span(keys, count))
            times.push_back(key.mTime);
    };
    for (const aiNodeAnim* channel : std::span(animation.mChannels, animation.mNumChannels)) {
        // Assimp makes up a lone key at time zero for whatever a channel leaves alone.
        add(channel->mPositionKeys, channel->mNumPositionKeys > 1 ? channel->mNumPositionKeys : 0);
        add(channel->mRotationKeys, channel->mNumRotationKeys > 1 ? channel->mNumRotationKeys : 0);
        add(channel->mScalingKeys, channel->mNumScalingKeys > 1 ? channel->mNumScalingKeys : 0);
    }
    std::erase_if(times, [](double time) { return !std::isfinite(time); });
    std::ranges::sort(times);
    const double same = 1e-3 * (animation.mTicksPerSecond > 0 ? animation.mTicksPerSecond : 25);
    times.erase(std::unique(times.begin(), times.end(), [&](double a, double b) { return b - a < same; }), times.end());
    if (times.empty() && animation.mNumChannels > 0)
        times.push_back(0);
    return times;
}

} // namespace marrow
