#include "core/learn/subjects/merge_skeletons.h"

#include <algorithm>

namespace marrow {
namespace {

/// The pose bone that a shape bone overlaps most. One that lies across a joint goes to the bone above it, from where it
/// can move that joint.
int host_of(const Eigen::VectorXd& overlaps, std::span<const int> parents) {
    constexpr double straddling = 0.5; // Of the largest overlap.
    int host = 0;
    const double most = overlaps.maxCoeff(&host);
    return parents[host] >= 0 && overlaps[parents[host]] > straddling * most ? parents[host] : host;
}

} // namespace

Model merge_skeletons(Model pose, const Model& shape, const Level& level, int influences) {
    const int pose_bones = pose.bones();
    const std::vector<Vec3f>& bind = shape.bodies[0].bind;
    Eigen::MatrixXd overlaps = Eigen::MatrixXd::Zero(pose_bones, shape.bones());
    Eigen::Matrix4Xd centres = Eigen::Matrix4Xd::Zero(4, shape.bones());
    for (int vertex = 0; vertex < level.size(); ++vertex) {
        for (const auto& [shaper, share] : shape.weights[vertex]) {
            centres.col(shaper) += share * share * bind[vertex].cast<double>().homogeneous();
            for (const auto& [bone, weight] : pose.weights[vertex])
                overlaps(bone, shaper) += level.masses[vertex] * share * weight;
        }
    }
    std::vector<Vec3> joints(pose_bones, Vec3::Zero());
    for (const Body& body : pose.bodies) {
        for (int bone = 0; bone < pose_bones; ++bone)
            joints[bone] += body.joints[bone] / count_of(pose.bodies);
    }

    Model model = std::move(pose);
    std::vector<int> hosts(shape.bones());
    for (int shaper = 0; shaper < shape.bones(); ++shaper) {
        hosts[shaper] = host_of(overlaps.col(shaper), model.parents);
        model.traits[add_bone(model, hosts[shaper])].mode = BoneMode::Shape;
        joints.emplace_back(centres(3, shaper) > 0 ? Vec3(centres.col(shaper).hnormalized()) : joints[hosts[shaper]]);
    }
    for (int bone = 0; bone < pose_bones; ++bone) {
        model.traits[bone].mode = BoneMode::Pinned;
        std::vector<int> carriers = all_indices(shape.bones());
        std::erase_if(carriers, [&](int shaper) { return hosts[shaper] != model.parents[bone]; });
        if (!carriers.empty())
            model.parents[bone] = pose_bones + std::ranges::min(carriers, {}, [&](int shaper) {
                                      return (joints[pose_bones + shaper] - joints[bone]).norm();
                                  });
    }
    // A shape bone moves with its host, so it can take part of the host's weight without changing any pose.
    const SkinWeights posing = model.weights;
    model.weights = SkinWeights(level.size(), influences);
    WeightMixer mixer;
    for (int vertex = 0; vertex < level.size(); ++vertex) {
        mixer.add(posing[vertex], 1);
        for (const auto& [shaper, share] : shape.weights[vertex]) {
            const float taken = 0.8F * share * posing.weight(vertex, hosts[shaper]);
            mixer.add(hosts[shaper], -taken);
            mixer.add(pose_bones + shaper, taken);
        }
        mixer.pour(model.weights, vertex);
    }
    for (int subject = 0; subject < count_of(model.bodies); ++subject) {
        Body& body = model.bodies[subject];
        body.bind = bind;
        for (int bone = 0; bone < model.bones(); ++bone)
            body.joints[bone] = level.interior_of(subject, body).nearest(joints[bone]);
        close_joints(body, model.parents, model.modes());
    }
    return model;
}

} // namespace marrow
