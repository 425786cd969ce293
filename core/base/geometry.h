#pragma once

#include <Eigen/Core>
#include <Eigen/Geometry>

#include <iterator>
#include <span>
#include <vector>

namespace marrow {

using Vec2 = Eigen::Vector2d;
using Vec3 = Eigen::Vector3d;
using Vec3f = Eigen::Vector3f;
using Mat3 = Eigen::Matrix3d;
using Quat = Eigen::Quaterniond;
using Transform = Eigen::Affine3d;
using Box = Eigen::AlignedBox3d;

/// 3 x V: one point in each column.
using Points = Eigen::Matrix3Xd;

/// Sizes as the `int` that indexes vertices and bones; limits.h keeps them in range.
template <class Container>
int count_of(const Container& container) {
    return static_cast<int>(std::size(container));
}

inline int count_of(const Points& points) {
    return static_cast<int>(points.cols());
}

Box bounds(const Points& points);

/// The length of the bounding box's diagonal, which errors are percentages of. Zero without points.
double diagonal(const Points& points);

/// The columns of `points` that `indices` names.
Points gather(const Points& points, std::span<const int> indices);

/// 0, 1, ... count - 1.
std::vector<int> all_indices(int count);

/// Where the point of the segment that is nearest to `point` lies: 0 at `from`, 1 at `to`.
double along_segment(const Vec3& point, const Vec3& from, const Vec3& to);

double distance_to_segment(const Vec3& point, const Vec3& from, const Vec3& to);

/// The points x with normal · x = offset.
struct Plane {
    Vec3 normal = Vec3::UnitX();
    double offset = 0;

    double height(const Vec3& point) const { return normal.dot(point) - offset; }
    Vec3 reflect(const Vec3& point) const { return point - 2 * height(point) * normal; }
    Vec3 reflect_direction(const Vec3& direction) const { return direction - 2 * normal.dot(direction) * normal; }
};

} // namespace marrow
