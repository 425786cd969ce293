#pragma once

#include "core/fit/track/articulated_icp.h"

namespace marrow {

/// All that draws one sample: a weight and the weighted sum of offsets.
struct Pull {
    double weight = 0;
    Vec3 offset = Vec3::Zero();
};

/// The normal equations in each moving bone's turn, and the root's shift last.
class PoseEquations {
public:
    /// @param limb only this bone and those below it move; -1 for all.
    PoseEquations(const SkinSamples& skin, const Pose& pose, int limb);

    void add(int sample, const Mat3& metric, const Pull& pull);

    /// @param stiffness draws each joint toward `rest`. Limbs are round, so nothing else holds their twist.
    Pose step(Pose pose, const Pose& rest, double stiffness);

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

} // namespace marrow
