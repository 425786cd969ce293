#include "core/scan/scan_colours.h"

#include "core/base/assertion.h"
#include "core/mesh/query/point_search.h"

namespace marrow {

Eigen::Matrix3Xf comparable_colours(const Points& points, const Eigen::Matrix3Xf& colours) {
    MARROW_ASSERT(colours.cols() == points.cols());
    constexpr int neighbours = 6;    // They cover about the skin of two of the template's nodes.
    constexpr float darkest = 0.03F; // What is darker is mostly a camera's noise.
    const PointSearch search(points);
    const Eigen::Array3f mean = colours.rowwise().mean();
    Eigen::Matrix3Xf result(3, colours.cols());
    for (int point = 0; point < count_of(points); ++point) {
        const Eigen::Array3f blurred =
            colours(Eigen::all, search.nearest(points.col(point), neighbours)).rowwise().mean();
        result.col(point) = ((blurred.max(0) + darkest) / (mean.max(0) + darkest)).log();
    }
    return result;
}

} // namespace marrow
