#include "core/fit/track/articulated_icp.h"

#include "core/base/rotation.h"
#include "core/base/tree.h"
#include "core/numerics/dense_solver.h"
#include "core/rig/skinning/skinning.h"

#include <algorithm>

namespace marrow {
namespace {

/// How much sliding along the surface counts, beside leaving it.
constexpr double tangential_share = 0.2;

/// All that draws one sample: a weight and the weighted sum of offsets.
struct Pull {
    double weight = 0;
    Vec3 offset = Vec3::Zero();
};

/// The normal equations in each moving bone's turn, and the root's shift last.
class PoseEquations {
public:
    PoseEquations(const SkinSamples& skin, const Pose& pose, int limb)
        : skin_(skin), parents_(parents_of(skin.skeleton)), transforms_(skinning_transforms(skin.skeleton, pose)),
          slots_(pose.size(), -1) {
        for (int bone = 0; bone < count_of(pose); ++bone) {
            if (limb < 0 ? !skin.skeleton[bone].shapes || parents_[bone] < 0 : descends_from(parents_, bone, limb))
                slots_[bone] = count_++;
        }
        shift_ = limb < 0 ? count_++ : -1;
        matrix_.setZero(3L * count_, 3L * count_);
        vector_.setZero(3L * count_);
    }

    void add(int sample, const Mat3& metric, const Pull& pull) {
        blocks_.clear();
        for (const auto& [leaf, weight] : skin_.weights[sample]) {
            const Vec3 point = transforms_[leaf] * Vec3(skin_.rest.positions.col(sample));
            for (int bone = leaf; bone >= 0; bone = parents_[bone]) {
                if (slots_[bone] < 0)
                    continue;
                auto found = std::ranges::find(blocks_, slots_[bone], &std::pair<int, Mat3>::first);
                if (found == blocks_.end())
                    found = blocks_.emplace(found, slots_[bone], Mat3::Zero());
                const Vec3 arm = weight * (point - transforms_[bone] * skin_.skeleton[bone].joint);
                found->second +=
                    (Mat3() << 0, arm.z(), -arm.y(), -arm.z(), 0, arm.x(), arm.y(), -arm.x(), 0).finished();
            }
        }
        if (shift_ >= 0)
            blocks_.emplace_back(shift_, Mat3::Identity());
        for (const auto& [row, left] : blocks_) {
            const Mat3 weighted = left.transpose() * metric;
            vector_.segment<3>(3L * row) += weighted * pull.offset;
            for (const auto& [column, right] : blocks_) {
                if (column <= row)
                    matrix_.block<3, 3>(3L * row, 3L * column) += pull.weight * weighted * right;
            }
        }
    }

    /// @param stiffness draws each joint toward `rest`. Limbs are round, so nothing else holds their twist.
    Pose step(Pose pose, const Pose& rest, double stiffness) {
        const auto frame = [&](int bone) {
            return parents_[bone] < 0 ? Mat3::Identity() : Mat3(transforms_[parents_[bone]].linear());
        };
        matrix_.diagonal() = 1.001 * matrix_.diagonal().array() + 1e-9;
        for (int bone = 0; bone < count_of(pose); ++bone) {
            if (slots_[bone] >= 0 && parents_[bone] >= 0) {
                matrix_.diagonal().segment<3>(3L * slots_[bone]).array() += 3 * stiffness;
                vector_.segment<3>(3L * slots_[bone]) +=
                    stiffness * frame(bone) * rotation_vector(rest[bone].rotation * pose[bone].rotation.conjugate());
            }
        }
        const Eigen::VectorXd solution = solve_positive(matrix_, vector_);
        for (int bone = 0; bone < count_of(pose); ++bone) {
            if (slots_[bone] >= 0) {
                const Vec3 turn = frame(bone).transpose() * solution.segment<3>(3L * slots_[bone]);
                pose[bone].rotation =
                    (from_rotation_vector(turn / std::max(1.0, 2 * turn.norm())) * pose[bone].rotation).normalized();
            }
            if (shift_ >= 0 && parents_[bone] < 0)
                pose[bone].translation += solution.tail<3>();
        }
        return pose;
    }

private:
    const SkinSamples& skin_;
    std::vector<int> parents_;
    std::vector<Transform> transforms_;
    std::vector<int> slots_;
    int count_ = 0;
    int shift_ = -1;
    Eigen::MatrixXd matrix_;
    Eigen::VectorXd vector_;
    std::vector<std::pair<int, Mat3>> blocks_;
};

/// The gap across the surface counts in full, and that along it little, as both sets of points are sparse.
double gap(const Vec3& offset, const Vec3& normal) {
    const double across = offset.dot(normal);
    return std::sqrt(across * across + (normal.isZero() ? 1 : 0.2) * (offset.squaredNorm() - across * across));
}

} // namespace

OrientedPoints SkinSamples::posed(const Pose& pose) const {
    const std::vector<Transform> transforms = skinning_transforms(skeleton, pose);
    OrientedPoints result = rest;
    for (int sample = 0; sample < weights.vertex_count(); ++sample) {
        const Transform blended = blend(weights[sample], transforms);
        result.positions.col(sample) = blended * Vec3(rest.positions.col(sample));
        result.normals.col(sample) = (blended.linear() * rest.normals.col(sample)).normalized();
    }
    return result;
}

PointCloud::PointCloud(Points all, int probe_count)
    : points(std::move(all)), search(points.cast<float>()), probes(3, std::min(probe_count, count_of(points))) {
    for (int i = 0; i < count_of(probes); ++i)
        probes.col(i) = points.col(1L * i * count_of(points) / count_of(probes));
}

Pose fit_closest_points(const SkinSamples& skin, const PointCloud& cloud, Pose pose, const IcpOptions& options) {
    const std::vector<int> parents = parents_of(skin.skeleton);
    std::vector<int> moving = all_indices(skin.weights.vertex_count());
    std::erase_if(moving, [&](int sample) {
        return options.limb >= 0 && !descends_from(parents, skin.weights.leading_bone(sample), options.limb);
    });
    const Pose start = pose;
    for (int iteration = 0; iteration < options.iterations && !moving.empty(); ++iteration) {
        poll_cancellation();
        const double reach = options.first_reach * std::pow(options.last_reach / options.first_reach,
                                                            iteration / std::max(1.0, options.iterations - 1.0));
        const OrientedPoints posed = skin.posed(pose);
        std::vector<Pull> pulls(skin.weights.vertex_count());
        const auto draw = [&](int sample, const Vec3& goal, double share) {
            const Vec3 offset = goal - posed.positions.col(sample);
            const double weight = share / (1 + std::pow(gap(offset, posed.normals.col(sample)) / reach, 2));
            pulls[sample].weight += weight;
            pulls[sample].offset += weight * offset;
        };
        const std::vector<int> partners = cloud.search.find(gather(posed.positions, moving).cast<float>());
        for (int i = 0; i < count_of(moving); ++i) {
            // Squared, so that skin over a hole is not dragged to its rim.
            const Vec3 goal = cloud.points.col(partners[i]);
            draw(moving[i], goal,
                 1 / (1 + (goal - posed.positions.col(moving[i])).squaredNorm() / (4 * reach * reach)));
        }
        const std::vector<int> nearest = NearestColumn(posed.positions.cast<float>()).find(cloud.probes.cast<float>());
        for (int probe = 0; probe < count_of(nearest); ++probe)
            draw(nearest[probe], cloud.probes.col(probe), 1);

        PoseEquations equations(skin, pose, options.limb);
        for (const int sample : moving) {
            const Vec3 normal = posed.normals.col(sample);
            equations.add(sample,
                          normal * normal.transpose() + (normal.isZero() ? 1 : tangential_share) * Mat3::Identity(),
                          pulls[sample]);
        }
        pose = equations.step(std::move(pose), start, 2e-3);
    }
    return pose;
}

Pose fit_handles(const SkinSamples& skin, Pose pose, std::span<const Handle> handles) {
    const Pose start = pose;
    for (int iteration = 0; iteration < 30; ++iteration) {
        const OrientedPoints posed = skin.posed(pose);
        PoseEquations equations(skin, pose, -1);
        for (const auto& [sample, goal] : handles)
            equations.add(sample, Mat3::Identity(), {1, goal - posed.positions.col(sample)});
        pose = equations.step(std::move(pose), start, 1e-3);
    }
    return pose;
}

double Distances::cost() const {
    constexpr double scale = 0.01;
    const auto robust_mean = [&](const Eigen::VectorXd& gaps) {
        return (gaps / scale).array().square().log1p().mean();
    };
    return 0.5 * robust_mean(of_samples) + robust_mean(of_probes);
}

Distances measure_distances(const SkinSamples& skin, const PointCloud& cloud, const Pose& pose) {
    const OrientedPoints posed = skin.posed(pose);
    const std::vector<int> partners = cloud.search.find(posed.positions.cast<float>());
    const std::vector<int> nearest = NearestColumn(posed.positions.cast<float>()).find(cloud.probes.cast<float>());
    Distances distances{Eigen::VectorXd(partners.size()), Eigen::VectorXd(nearest.size())};
    for (int sample = 0; sample < count_of(partners); ++sample)
        distances.of_samples[sample] =
            gap(cloud.points.col(partners[sample]) - posed.positions.col(sample), posed.normals.col(sample));
    for (int probe = 0; probe < count_of(nearest); ++probe)
        distances.of_probes[probe] =
            gap(cloud.probes.col(probe) - posed.positions.col(nearest[probe]), posed.normals.col(nearest[probe]));
    return distances;
}

} // namespace marrow
