#include "core/mesh/query/interior.h"

#include "core/base/parallel.h"
#include "core/mesh/query/surface_query.h"
#include "core/numerics/lane_choice.h"

#include <algorithm>
#include <limits>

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

/// The ball whose surface is nearest, or that holds the point deepest.
MARROW_VECTORISED int find_nearest(std::span<const Interior::Balls> balls, const Vec3f& point) {
    const LaneVec from = LaneVec::all(point);
    Lanes least = Lanes::all(std::numeric_limits<float>::max());
    Lanes where;
    for (int block = 0; block < count_of(balls); ++block) {
        const LaneVec apart = balls[block].centres - from;
        const Lanes gaps = square_root(apart.dot(apart)) - balls[block].radii;
        where = if_less(gaps, least, Lanes::all(static_cast<float>(block)), where);
        least = if_less(gaps, least, gaps, least);
    }
    const int lane = least_lane(least);
    return static_cast<int>(where[lane]) * lane_count + lane;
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
    // The last ball fills the lanes that remain.
    balls_.resize(chunk_count(count_of(owners_), lane_count));
    for (int i = 0; i < count_of(balls_) * lane_count; ++i) {
        if (i == count_of(owners_))
            owners_.push_back(owners_.back());
        balls_[i / lane_count].centres.set(i % lane_count,
                                           ((found[owners_[i]].centre - origin_) / size_).cast<float>());
        balls_[i / lane_count].radii.set(i % lane_count,
                                         static_cast<float>(core_share * found[owners_[i]].radius / size_));
    }
}

Interior Interior::following(const std::function<Vec3f(int)>& shift) const {
    Interior moved = *this;
    const auto scale = static_cast<float>(1 / size_);
    for (int i = 0; i < count_of(owners_); ++i) {
        LaneVec& centres = moved.balls_[i / lane_count].centres;
        centres.set(i % lane_count, centres.lane(i % lane_count) + scale * shift(owners_[i]));
    }
    return moved;
}

Eigen::Vector4d Interior::nearest_ball(const Vec3& point) const {
    const int ball = vectorised<find_nearest>(balls_, ((point - origin_) / size_).cast<float>());
    const auto& [centres, radii] = balls_[ball / lane_count];
    return size_ *
           (Eigen::Vector4f() << centres.lane(ball % lane_count), radii[ball % lane_count]).finished().cast<double>();
}

Vec3 Interior::nearest(const Vec3& point) const {
    if (balls_.empty())
        return point;
    const Eigen::Vector4d ball = nearest_ball(point);
    const Vec3 centre = origin_ + ball.head<3>();
    const double distance = (point - centre).norm();
    return distance <= ball.w() ? point : Vec3(centre + (point - centre) * (ball.w() / distance));
}

bool Interior::has_air_between(const Vec3& a, const Vec3& b) const {
    constexpr double least_air = 0.2; // Of the way. Halfway round a bend, the core is nearer than that.
    const Vec3 halfway = (a + b) / 2;
    return (nearest(halfway) - halfway).norm() > least_air * (a - b).norm();
}

Vec3 Interior::middle(const Vec3& point) const {
    return balls_.empty() ? point : Vec3(origin_ + nearest_ball(point).head<3>());
}

double Interior::thickness(const Vec3& point) const {
    return balls_.empty() ? 0 : nearest_ball(point).w() / core_share;
}

} // namespace marrow
