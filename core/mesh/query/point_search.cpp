#include "core/mesh/query/point_search.h"

#include <nanoflann.hpp>

#include <limits>

namespace marrow {
namespace point_search {

// nanoflann fixes the names of these two classes' members.
// NOLINTBEGIN(readability-identifier-naming)
struct Cloud {
    Eigen::MatrixXd points;

    std::size_t kdtree_get_point_count() const { return points.cols(); }
    double kdtree_get_pt(int index, Eigen::Index axis) const { return points(axis, index); }

    template <class Bounds>
    bool kdtree_get_bbox(Bounds& /*bounds*/) const {
        return false;
    }
};

struct NearestAccepted {
    using DistanceType = double;

    const std::function<bool(int)>& accepts;
    double distance = std::numeric_limits<double>::max();
    int index = -1;

    double worstDist() const { return distance; }
    bool full() const { return index >= 0; }
    void sort() {}

    bool addPoint(double squared_distance, int point) {
        if (squared_distance < distance && accepts(point)) {
            distance = squared_distance;
            index = point;
        }
        return true;
    }
};
// NOLINTEND(readability-identifier-naming)

using KdTree =
    nanoflann::KDTreeSingleIndexAdaptor<nanoflann::L2_Simple_Adaptor<double, Cloud, double, int>, Cloud, -1, int>;

} // namespace point_search

struct PointSearch::Index {
    explicit Index(Eigen::MatrixXd points)
        : cloud{std::move(points)}, tree(static_cast<int>(cloud.points.rows()), cloud) {}

    point_search::Cloud cloud;
    point_search::KdTree tree;
};

PointSearch::PointSearch(Eigen::MatrixXd points) : index_(std::make_unique<Index>(std::move(points))) {}
PointSearch::~PointSearch() = default;
PointSearch::PointSearch(PointSearch&&) noexcept = default;
PointSearch& PointSearch::operator=(PointSearch&&) noexcept = default;

int PointSearch::nearest(const Query& query) const {
    int index = 0;
    double distance = 0;
    index_->tree.knnSearch(query.data(), 1, &index, &distance);
    return index;
}

std::vector<int> PointSearch::nearest(const Query& query, int count) const {
    std::vector<int> indices(count);
    std::vector<double> distances(count);
    indices.resize(index_->tree.knnSearch(query.data(), count, indices.data(), distances.data()));
    return indices;
}

int PointSearch::nearest_if(const Query& query, const std::function<bool(int)>& accepts) const {
    point_search::NearestAccepted result{accepts};
    index_->tree.findNeighbors(result, query.data(), {});
    return result.index;
}

} // namespace marrow
