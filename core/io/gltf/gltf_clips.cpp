#include "core/io/gltf/gltf_clips.h"

#include <algorithm>

namespace marrow {
namespace {

/// A node within its parent.
struct Placing {
    int parent = -1;
    Transform matrix = Transform::Identity(); ///< A node has either this or the other three.
    Vec3 translation = Vec3::Zero();
    Eigen::Vector4d rotation = Quat::Identity().coeffs();
    Vec3 scale = Vec3::Ones();
};

enum class Interpolation { Step, Linear, Cubic };

struct Channel {
    int node = 0;
    std::string path;
    int first_morph = 0;
    Interpolation interpolation = Interpolation::Linear;
    std::vector<double> times{};
    Eigen::MatrixXd values{}; ///< A column for each key; for a cubic, with its tangents on either side.

    auto value(Eigen::Index key) const { return values.col(interpolation == Interpolation::Cubic ? 3 * key + 1 : key); }

    Eigen::VectorXd at(double time) const {
        const Eigen::Index next = std::ranges::upper_bound(times, time) - times.begin();
        if (next == 0 || next == count_of(times) || interpolation == Interpolation::Step)
            return value(std::max<Eigen::Index>(next - 1, 0));
        const double span = times[next] - times[next - 1];
        const double t = (time - times[next - 1]) / span;
        if (interpolation == Interpolation::Cubic)
            return (1 + 2 * t) * (1 - t) * (1 - t) * value(next - 1) + t * t * (3 - 2 * t) * value(next) +
                   span * t * (1 - t) * ((1 - t) * values.col(3 * next - 1) - t * values.col(3 * next));
        if (path == "rotation")
            return Quat(value(next - 1).data()).normalized().slerp(t, Quat(value(next).data()).normalized()).coeffs();
        return (1 - t) * value(next - 1) + t * value(next);
    }
};

Placing placing_of(const tinygltf::Node& node) {
    Placing placing;
    if (node.matrix.size() == 16)
        placing.matrix.affine() = Eigen::Matrix4d::Map(node.matrix.data()).topRows<3>();
    if (node.translation.size() == 3)
        placing.translation = Vec3(node.translation.data());
    if (node.rotation.size() == 4)
        placing.rotation = Eigen::Vector4d(node.rotation.data());
    if (node.scale.size() == 3)
        placing.scale = Vec3(node.scale.data());
    return placing;
}

std::vector<Transform> to_world(std::span<const Placing> placings) {
    std::vector<Transform> world;
    for (const Placing& own : placings) {
        const Quat turn = own.rotation.norm() > 0 ? Quat(own.rotation).normalized() : Quat::Identity();
        const Transform local = own.matrix * Eigen::Translation3d(own.translation) * turn * Eigen::Scaling(own.scale);
        world.push_back(own.parent < 0 ? local : world[own.parent] * local);
    }
    return world;
}

/// Nothing if it moves nothing.
std::optional<Channel> read_channel(const GltfFile& file, const GltfNumbering& numbering,
                                    const tinygltf::Animation& animation, const tinygltf::AnimationChannel& source) {
    const tinygltf::AnimationSampler& sampler = file.at(animation.samplers, source.sampler);
    Channel channel{file.at(numbering.nodes, source.target_node), source.target_path};
    channel.first_morph = numbering.first_channels[channel.node];
    channel.interpolation = sampler.interpolation == "STEP"          ? Interpolation::Step
                            : sampler.interpolation == "CUBICSPLINE" ? Interpolation::Cubic
                                                                     : Interpolation::Linear;
    const int width = channel.path == "weights"    ? numbering.first_channels[channel.node + 1] - channel.first_morph
                      : channel.path == "rotation" ? 4
                      : channel.path == "translation" || channel.path == "scale" ? 3
                                                                                 : 0;
    const Eigen::MatrixXf times = file.values(sampler.input, 1);
    const Eigen::MatrixXf values = file.values(sampler.output);
    const Eigen::Index columns = times.size() * (channel.interpolation == Interpolation::Cubic ? 3 : 1);
    if (width == 0 || columns == 0)
        return std::nullopt;
    channel.times.assign(times.data(), times.data() + times.size());
    if (values.size() < width * columns || !values.allFinite() || !times.allFinite() ||
        !std::ranges::is_sorted(channel.times))
        file.refuse("the keys of its clip \"" + animation.name + "\" are damaged");
    channel.values = Eigen::MatrixXf::Map(values.data(), width, columns).cast<double>();
    return channel;
}

SceneState play(std::span<const Channel> channels, std::vector<Placing> placings, std::vector<float> morph_weights,
                double time) {
    for (const Channel& channel : channels) {
        const Eigen::VectorXd value = channel.at(time);
        if (channel.path == "weights")
            Eigen::VectorXf::Map(&morph_weights[channel.first_morph], value.size()) = value.cast<float>();
        else if (channel.path == "rotation")
            placings[channel.node].rotation = value;
        else
            (channel.path == "scale" ? placings[channel.node].scale : placings[channel.node].translation) = value;
    }
    return {to_world(placings), std::move(morph_weights)};
}

ClipKind kind_of(const tinygltf::Animation& animation) {
    const tinygltf::Value kind =
        animation.extras.Has("marrow_kind") ? animation.extras.Get("marrow_kind") : tinygltf::Value();
    return !kind.IsString() ? ClipKind::Motion : kind.Get<std::string>() == "body" ? ClipKind::Body : ClipKind::Pose;
}

} // namespace

void read_gltf_motion(const GltfFile& file, const GltfNumbering& numbering, Scene& scene) {
    std::vector<Placing> placings(scene.nodes.size());
    for (int node = 0; node < count_of(numbering.nodes); ++node) {
        const int own = numbering.nodes[node];
        placings[own] = placing_of(file.model().nodes[node]);
        placings[own].parent = scene.nodes[own].parent;
    }
    scene.resting.nodes = to_world(placings);
    const auto resting = std::make_shared<const std::vector<Placing>>(std::move(placings));
    for (const tinygltf::Animation& animation : file.model().animations) {
        SceneClip& clip = scene.clips.emplace_back(SceneClip{animation.name, kind_of(animation)});
        std::vector<Channel> channels;
        for (const tinygltf::AnimationChannel& source : animation.channels) {
            std::optional<Channel> channel = read_channel(file, numbering, animation, source);
            if (!channel)
                continue;
            if (channels.empty() || channel->times != channels.back().times)
                clip.times.insert(clip.times.end(), channel->times.begin(), channel->times.end());
            if (channel->interpolation == Interpolation::Step) {
                for (int key = 1; key < count_of(channel->times); ++key) {
                    if (!channel->value(key).isApprox(channel->value(key - 1), 1e-5))
                        clip.jumps.push_back(channel->times[key]);
                }
            }
            clip.is_curved = clip.is_curved || channel->interpolation == Interpolation::Cubic;
            (channel->path == "weights" ? clip.keys_morphs : scene.nodes[channel->node].moves) = true;
            channels.push_back(std::move(*channel));
        }
        clip.at = [resting, channels = std::move(channels), weights = scene.resting.morph_weights](double time) {
            return play(channels, *resting, weights, time);
        };
    }
}

} // namespace marrow
