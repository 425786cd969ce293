#include "core/fit/pose/body.h"

namespace marrow {

std::vector<Vec3f> to_floats(const Points& points) {
    std::vector<Vec3f> result(points.cols());
    for (int i = 0; i < count_of(points); ++i)
        result[i] = points.col(i).cast<float>();
    return result;
}

Points to_points(std::span<const Vec3f> points) {
    Points result(3, points.size());
    for (int i = 0; i < count_of(points); ++i)
        result.col(i) = points[i].cast<double>();
    return result;
}

} // namespace marrow
