#include "core/learn/solve/stray_joints.h"

namespace marrow {
namespace {

/// For each bone, the homogeneous sum of the skin that it shares with its parent.
std::vector<Eigen::Vector4f> shared_skin(const Model& model, const Level& level, const Body& body) {
    std::vector<Eigen::Vector4f> sums(model.bones(), Eigen::Vector4f::Zero());
    for (const int vertex : level.samples) {
        for (const auto& [bone, weight] : model.weights[vertex]) {
            for (const auto& [other, share] : model.weights[vertex]) {
                if (other == model.parents[bone])
                    sums[bone] += weight * share * level.masses[vertex] * body.bind[vertex].homogeneous();
            }
        }
    }
    return sums;
}

bool is_across_air(const Vec3& joint, const Vec3& home, const Interior& interior) {
    constexpr double least_distance = 2; // In radii of the limb. Anything nearer is within it.
    return (joint - home).norm() > least_distance * interior.thickness(home) && interior.has_air_between(joint, home);
}

} // namespace

void recall_stray_joints(Model& model, const Level& level) {
    const std::vector<BoneMode> modes = model.modes();
    for (int subject = 0; subject < count_of(model.bodies); ++subject) {
        Body& body = model.bodies[subject];
        const Interior& interior = *level.subjects[subject].interior;
        const std::vector<Eigen::Vector4f> shared = shared_skin(model, level, body);
        bool has_moved = false;
        for (int bone = 0; bone < model.bones(); ++bone) {
            if (modes[bone] != BoneMode::Jointed || !(shared[bone].w() > 0))
                continue;
            const Vec3 home = interior.nearest(shared[bone].hnormalized().cast<double>());
            if (is_across_air(body.joints[bone], home, interior)) {
                body.joints[bone] = home;
                has_moved = true;
            }
        }
        if (has_moved)
            close_joints(body, model.parents, modes);
    }
}

} // namespace marrow
