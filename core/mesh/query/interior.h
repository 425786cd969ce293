#pragma once

#include "core/mesh/mesh.h"
#include "core/numerics/lanes.h"

#include <functional>

namespace marrow {

/// The core of a body, where joints belong: a union of balls that keep clear of the skin by a part of the local
/// thickness. Cloth and point clouds have no inside; there every point counts as within.
class Interior {
public:
    Interior() = default;

    /// Looks for a ball beneath each of the vertices `samples`.
    Interior(const Points& positions, std::span<const Triangle> triangles, std::span<const int> samples);

    /// The core after the skin has moved a little. @param shift gives the move of the sample with an index.
    Interior following(const std::function<Vec3f(int)>& shift) const;

    /// `point` if it is within the core, or else the nearest point that is.
    Vec3 nearest(const Vec3& point) const;

    /// Whether the straight way between two points of the core crosses open air, and does not just cut a bend.
    bool has_air_between(const Vec3& a, const Vec3& b) const;

    /// The radius of the body around `point`; zero if there is no inside.
    double thickness(const Vec3& point) const;

    /// The middle of the body around `point`; the point itself if there is no inside.
    Vec3 middle(const Vec3& point) const;

    /// One in each lane.
    struct Balls {
        LaneVec centres;
        Lanes radii;
    };

private:
    /// Its centre, from `origin_`, and its radius.
    Eigen::Vector4d nearest_ball(const Vec3& point) const;

    Vec3 origin_ = Vec3::Zero();
    double size_ = 1;
    std::vector<int> owners_;  ///< Each ball's index among the samples.
    std::vector<Balls> balls_; ///< From `origin_`, and in units of `size_`.
};

} // namespace marrow
