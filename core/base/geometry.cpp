#include "core/base/geometry.h"

#include <algorithm>
#include <numeric>

namespace marrow {

Box bounds(const Points& points) {
    Box box;
    for (int i = 0; i < count_of(points); ++i)
        box.extend(points.col(i));
    return box;
}

double diagonal(const Points& points) {
    return points.cols() == 0 ? 0 : bounds(points).diagonal().norm();
}

Points gather(const Points& points, std::span<const int> indices) {
    Points result(3, indices.size());
    for (int i = 0; i < count_of(indices); ++i)
        result.col(i) = points.col(indices[i]);
    return result;
}

std::vector<int> all_indices(int count) {
    std::vector<int> indices(count);
    std::iota(indices.begin(), indices.end(), 0);
    return indices;
}

double along_segment(const Vec3& point, const Vec3& from, const Vec3& to) {
    const double squared_length = (to - from).squaredNorm();
    return squared_length > 0 ? std::clamp((point - from).dot(to - from) / squared_length, 0.0, 1.0) : 0.0;
}

double distance_to_segment(const Vec3& point, const Vec3& from, const Vec3& to) {
    return (from + along_segment(point, from, to) * (to - from) - point).norm();
}

} // namespace marrow
