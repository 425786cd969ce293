#include "core/rig/shape_space.h"

#include "core/base/rotation.h"

#include <algorithm>
#include <numeric>

namespace marrow {
namespace {

constexpr int numbers_per_bone = 9;
constexpr int most_directions = 5;

} // namespace

ShapeSpace::ShapeSpace(const Rig& rig) : bones_(all_indices(rig.bone_count())) {
    std::erase_if(bones_, [&](int bone) { return !rig.skeleton[bone].shapes; });
    std::vector<const Pose*> bodies;
    for (const Clip& clip : rig.clips) {
        if (!bones_.empty() && clip.kind == ClipKind::Body) {
            names_.push_back(clip.name.substr(clip.name.starts_with(body_clip_prefix) ? body_clip_prefix.size() : 0));
            bodies.push_back(&clip.keys[0].pose);
        }
    }
    if (empty())
        return;
    departures_.resize(1L * numbers_per_bone * count_of(bones_), count_of(bodies));
    for (int body = 0; body < count_of(bodies); ++body) {
        for (int i = 0; i < count_of(bones_); ++i) {
            const BonePose& bone = (*bodies[body])[bones_[i]];
            departures_.col(body).segment<numbers_per_bone>(1L * numbers_per_bone * i)
                << rotation_vector(bone.rotation),
                bone.translation, bone.scale;
        }
    }
    mean_ = departures_.rowwise().mean();
    departures_.colwise() -= mean_;

    // Principal components of how the skin moves, so that turns and shifts are weighed as the eye weighs them.
    const int stride = 1 + rig.mesh.vertex_count() / 1000;
    Eigen::MatrixXd skins = Eigen::MatrixXd::Zero(3L * (rig.mesh.vertex_count() / stride + 1), count_of(bodies));
    for (int body = 0; body < count_of(bodies); ++body) {
        const std::vector<Transform> transforms = skinning_transforms(rig.skeleton, *bodies[body]);
        for (int vertex = 0; vertex < rig.mesh.vertex_count(); vertex += stride) {
            for (const auto& [bone, weight] : rig.weights[vertex])
                skins.col(body).segment<3>(3L * (vertex / stride)) +=
                    weight * (transforms[bone] * Vec3(rig.mesh.positions.col(vertex)));
        }
    }
    skins.colwise() -= skins.rowwise().mean().eval();
    Eigen::MatrixXd gram = skins.transpose().lazyProduct(skins);
    directions_.resize(mean_.size(), std::min(most_directions, count_of(bodies) - 1));
    for (auto direction : directions_.colwise()) {
        Eigen::VectorXd mix = Eigen::VectorXd::LinSpaced(gram.rows(), 1, 2).array().sin();
        for (int iteration = 0; iteration < 200; ++iteration)
            mix = gram.lazyProduct(mix).eval().normalized();
        gram -= mix.dot(gram.lazyProduct(mix)) * mix * mix.transpose();
        direction = departures_.lazyProduct(mix) / std::sqrt(count_of(bodies));
    }
}

Pose ShapeSpace::apply(Pose pose, std::span<const double> shares, std::span<const double> deviations) const {
    if (empty())
        return pose;
    Eigen::VectorXd numbers = mean_;
    const double total = std::max(1.0, std::accumulate(shares.begin(), shares.end(), 0.0));
    for (int body = 0; body < std::min(count_of(shares), count_of(names_)); ++body)
        numbers += shares[body] / total * departures_.col(body);
    for (int k = 0; k < std::min(count_of(deviations), direction_count()); ++k)
        numbers += deviations[k] * directions_.col(k);
    for (int i = 0; i < count_of(bones_); ++i) {
        const auto own = numbers.segment<numbers_per_bone>(1L * numbers_per_bone * i);
        pose[bones_[i]] = {from_rotation_vector(own.head<3>()), own.segment<3>(3), own.tail<3>()};
    }
    return pose;
}

void restore_clip_kinds(Rig& rig) {
    if (std::ranges::none_of(rig.skeleton, &Bone::shapes))
        return;
    for (Clip& clip : rig.clips) {
        if (clip.keys.size() == 1 && clip.name.starts_with(body_clip_prefix))
            clip.kind = ClipKind::Body;
        else if (clip.keys.size() == 1 && clip.name.starts_with(pose_clip_prefix))
            clip.kind = ClipKind::Pose;
    }
}

std::vector<int> bones_keyed_by(const Clip& clip, const Skeleton& skeleton) {
    const std::vector<int> all = all_indices(count_of(skeleton));
    const auto moves = [&](int bone) {
        return std::ranges::any_of(clip.keys, [&](const Key& key) {
            const BonePose& own = key.pose[bone];
            return own.rotation.vec().norm() > 1e-6 || own.translation.norm() > 1e-5 * skeleton[bone].length ||
                   own.scale != Vec3::Ones();
        });
    };
    std::vector<int> keyed;
    for (const bool shapes : {false, true}) {
        const auto is_of_kind = [&](int bone) { return skeleton[bone].shapes == shapes; };
        if (std::ranges::any_of(all, [&](int bone) { return is_of_kind(bone) && moves(bone); }))
            std::ranges::copy_if(all, std::back_inserter(keyed), is_of_kind);
    }
    return keyed.empty() ? all : keyed;
}

} // namespace marrow
