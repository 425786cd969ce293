#include "core/mesh/query/interior.h"

#include "core/base/parallel.h"
#include "core/mesh/query/surface_query.h"

#include <algorithm>

namespace marrow {
namespace {

/// The part of a ball's radius in which a joint may lie.
constexpr double core_share = 0.7;

struct Ball {
    Vec3 centre = Vec3::Zero();
    double radius = 0;
};

/// The ball halfway across the body beneath a point of its skin. Both ways are tried, as faces may be flipped.
Ball ball_beneath(const SurfaceQuery& query, const Vec3& point, const Vec3& normal, double size) {
    for (const double side : {-1.0, 1.0}) {
        const Vec3 start = point + side * 1e-4 * size * normal;
        const auto across = query.cast(start, side * normal);
        if (!across)
            continue;
        const Vec3 centre = (start + across->position) / 2;
        if (!query.contains(centre, 5))
            continue;
        if (const auto skin = query.closest(centre))
            return {centre, skin->distance};
    }
    return {};
}

} // namespace

Interior::Interior(const Points& positions, std::span<const Triangle> triangles, std::span<const int> samples)
    : origin_(bounds(positions).center()), size_(diagonal(positions)) {
    const SurfaceQuery query(positions, triangles);
    const Points normals = area_vectors(positions, triangles);
    std::vector<Ball> found(samples.size());
    parallel_for(count_of(samples), 32, [&](int i) {
        if (const Vec3 normal = normals.col(samples[i]); normal.norm() > 0)
            found[i] = ball_beneath(query, positions.col(samples[i]), normal.normalized(), size_);
    });
    owners_ = all_indices(count_of(samples));
    std::erase_if(owners_, [&](int i) { return found[i].radius <= 0; });
    // A few balls are the folds of a sheet rather than a body.
    if (4 * owners_.size() < samples.size())
        owners_.clear();
    balls_.resize(count_of(owners_), 4);
    for (int i = 0; i < count_of(owners_); ++i) {
        balls_.row(i).head<3>() = ((found[owners_[i]].centre - origin_) / size_).cast<float>().transpose();
        balls_(i, 3) = static_cast<float>(core_share * found[owners_[i]].radius / size_);
    }
}

Interior Interior::following(const std::function<Vec3f(int)>& shift) const {
    Interior moved = *this;
    for (int i = 0; i < count_of(owners_); ++i)
        moved.balls_.row(i).head<3>() += shift(owners_[i]).transpose().array() / static_cast<float>(size_);
    return moved;
}

int Interior::nearest_ball(const Vec3& point) const {
    const Vec3f p = ((point - origin_) / size_).cast<float>();
    const Eigen::ArrayXf gaps =
        ((balls_.col(0) - p.x()).square() + (balls_.col(1) - p.y()).square() + (balls_.col(2) - p.z()).square())
            .sqrt() -
        balls_.col(3);
    const auto found = std::find(gaps.begin(), gaps.end(), gaps.minCoeff());
    return found == gaps.end() ? 0 : static_cast<int>(found - gaps.begin());
}

Vec3 Interior::nearest(const Vec3& point) const {
    if (balls_.rows() == 0)
        return point;
    const Eigen::Vector4d ball = size_ * balls_.row(nearest_ball(point)).cast<double>().transpose();
    const Vec3 centre = origin_ + ball.head<3>();
    const double distance = (point - centre).norm();
    return distance <= ball.w() ? point : Vec3(centre + (point - centre) * (ball.w() / distance));
}

double Interior::thickness(const Vec3& point) const {
    return balls_.rows() == 0 ? 0 : size_ * balls_(nearest_ball(point), 3) / core_share;
}

} // namespace marrow
