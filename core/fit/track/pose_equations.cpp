#include "core/fit/track/pose_equations.h"

#include "core/base/rotation.h"
#include "core/base/tree.h"
#include "core/numerics/dense_solver.h"

#include <algorithm>

namespace marrow {

PoseEquations::PoseEquations(const SkinSamples& skin, const Pose& pose, int limb)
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

void PoseEquations::add(int sample, const Mat3& metric, const Pull& pull) {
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
            found->second += (Mat3() << 0, arm.z(), -arm.y(), -arm.z(), 0, arm.x(), arm.y(), -arm.x(), 0).finished();
        }
    }
    if (shift_ >= 0)
        blocks_.emplace_back(shift_, Mat3::Identity());
    for (const auto& [row, left] : blocks_) {
        const Mat3 measured = left.transpose() * metric;
        vector_.segment<3>(3L * row) += measured * pull.offset;
        const Mat3 weighted = pull.weight * measured;
        for (const auto& [column, right] : blocks_) {
            if (column > row)
                continue;
            for (int k = 0; k < 3; ++k)
                matrix_.col(3L * column + k).segment<3>(3L * row) +=
                    weighted.col(0) * right(0, k) + weighted.col(1) * right(1, k) + weighted.col(2) * right(2, k);
        }
    }
}

Pose PoseEquations::step(Pose pose, const Pose& rest, double stiffness) {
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

} // namespace marrow
