#include "core/fit/pose/skin_jacobian.h"

#include "core/base/rotation.h"
#include "core/base/tree.h"
#include "core/rig/skinning/skinning.h"

#include <algorithm>

namespace marrow {
namespace {

using Velocity = Eigen::Matrix<double, 6, 1>;
using PointVelocities = Eigen::Matrix<double, 3, 6>;

Velocity turn_about(const Vec3& angular, const Vec3& pivot) {
    return (Velocity() << angular, pivot.cross(angular)).finished();
}

/// From a rigid velocity to that of a point, which is `weighted` over `weight`, times the weight.
PointVelocities velocities_at(const Vec3& weighted, double weight) {
    PointVelocities result;
    for (int k = 0; k < 3; ++k) {
        result.col(k) = Vec3::Unit(k).cross(weighted);
        result.col(3 + k) = weight * Vec3::Unit(k);
    }
    return result;
}

} // namespace

SkinJacobian::SkinJacobian(const Rig& rig, const Pose& pose)
    : rig_(rig), parents_(parents_of(rig.skeleton)), stages_(skinning_stages(rig.skeleton, pose, rig.skinning)),
      final_motions_(pose.size(), Motions::Zero()), twist_motions_(final_motions_) {
    const std::vector<Transform> transforms = skinning_transforms(rig.skeleton, pose);
    for (int index = 0; index < rig.bone_count(); ++index) {
        const Bone& bone = rig.skeleton[index];
        const Mat3 parent = bone.parent < 0 ? Mat3::Identity() : Mat3(transforms[bone.parent].linear());
        for (int k = 0; k < 3; ++k)
            final_motions_[index].col(k) = turn_about(parent.col(k), transforms[index] * bone.joint);
        final_motions_[index].block<3, 3>(3, 3) = parent;
        final_motions_[index].block<3, 3>(3, 6) = parent - transforms[index].linear();
        if (rig.skinning != Skinning::SwingTwist || bone.parent < 0)
            continue;

        // The twist angle is 2 atan2(q.vec · axis, q.w).
        const Quat& q = pose[index].rotation;
        const Vec3 axis = bone.axes * Vec3::UnitY();
        const double along = q.vec().dot(axis);
        const double norm = along * along + q.w() * q.w() + 1e-12;
        const double angle = twist_angle(q, axis);
        const Mat3 frame = stages_.turns[bone.parent].real.toRotationMatrix();
        const Vec3 pivot = stages_.turns[bone.parent](bone.joint);
        Motions& motions = twist_motions_[index];
        for (int k = 0; k < 3; ++k) {
            const Quat change = DualQuaternion::pure(Vec3::Unit(k)) * q;
            motions.col(k) =
                turn_about(frame * axis * (q.w() * change.vec().dot(axis) - along * change.w()) / norm, pivot);
        }
        motions.block<3, 3>(3, 6) = frame - stages_.turns[index].real.toRotationMatrix();
        for (int k = 0; k < 2; ++k) {
            const Vec3 tilt = bone.axes * Vec3::Unit(2L * k);
            const Vec3 angular = std::sin(angle) * tilt + (1 - std::cos(angle)) * axis.cross(tilt) +
                                 2 * q.w() * q.vec().dot(tilt) / norm * axis;
            motions.col(9 + k) = turn_about(frame * angular, pivot);
        }
    }
}

Vec3 SkinJacobian::linearise(int vertex, std::vector<std::pair<int, Block>>& blocks) const {
    const auto twists = (*stage_weights(rig_, rig_.skinning).first)[vertex];
    const auto swings = (*stage_weights(rig_, rig_.skinning).second)[vertex];
    const Vec3 point = rig_.mesh.positions.col(vertex);
    const DualQuaternion turn = blend(twists, stages_.turns);
    const Vec3 twisted = turn(point);
    const Transform swing = blend(swings, stages_.transforms);

    blocks.clear();
    for (const auto influences : {swings, twists}) {
        for (const Influence& influence : influences) {
            for (int bone = influence.bone;
                 bone >= 0 && std::ranges::find(blocks, bone, &std::pair<int, Block>::first) == blocks.end();
                 bone = parents_[bone])
                blocks.emplace_back(bone, Block::Zero());
        }
    }
    std::ranges::sort(blocks, std::greater<>(), &std::pair<int, Block>::first);
    for (auto& [bone, block] : blocks) {
        Eigen::Matrix4d carried = Eigen::Matrix4d::Zero();
        DualQuaternion part;
        double twist_share = 0;
        for (const Influence& influence : swings) {
            if (descends_from(parents_, influence.bone, bone))
                carried += influence.weight * stages_.transforms[influence.bone].matrix();
        }
        for (const Influence& influence : twists) {
            if (descends_from(parents_, influence.bone, bone)) {
                part.add(stages_.turns[influence.bone], influence.weight);
                twist_share += influence.weight;
            }
        }
        block = velocities_at(carried.topRows<3>() * twisted.homogeneous(), carried(3, 3))
                    .lazyProduct(final_motions_[bone]);
        // Wholly below the bone, the second stage takes back all that the first does.
        if (rig_.skinning != Skinning::SwingTwist || std::min(twist_share, carried(3, 3)) > 1 - 1e-6)
            continue;
        PointVelocities through_twist;
        for (int k = 0; k < 3; ++k) {
            const Quat half = DualQuaternion::pure(Vec3::Unit(k) / 2);
            through_twist.col(k) = turn.derivative(point, {half * part.real, half * part.dual});
            through_twist.col(3 + k) = turn.derivative(point, {{0, 0, 0, 0}, half * part.real});
        }
        const PointVelocities net =
            swing.linear() * through_twist - carried.topLeftCorner<3, 3>() * velocities_at(twisted, 1);
        block += net.lazyProduct(twist_motions_[bone]);
    }
    return swing * twisted;
}

void SkinJacobian::apply(const Eigen::Matrix<double, pose_unknowns, 1>& step, BonePose& pose) {
    pose.rotation = (from_rotation_vector(step.head<3>()) * pose.rotation).normalized();
    pose.translation += step.tail<3>();
}

void SkinJacobian::apply(const Eigen::Matrix<double, unknowns - pose_unknowns, 1>& step, Bone& bone) {
    bone.joint += step.head<3>();
    bone.axes = (bone.axes * turn_between(Vec3::UnitY(), {step[3], 1, step[4]})).normalized();
}

} // namespace marrow
