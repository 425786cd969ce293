#include "core/mesh/triangulate.h"

#include <algorithm>
#include <numeric>

namespace marrow {
namespace {

/// Ear clipping takes cubic time at worst, so larger polygons become fans.
constexpr int largest_clipped_polygon = 256;

class Polygon {
public:
    Polygon(const Points& positions, const Surface& surface, int face)
        : positions_(positions), vertices_(surface.corners), ring_(surface.face_size(face)) {
        std::iota(ring_.begin(), ring_.end(), surface.face_starts[face]);
        for (int k = 1; k + 1 < count_of(ring_); ++k)
            normal_ += (at(ring_[k]) - at(ring_[0])).cross(at(ring_[k + 1]) - at(ring_[0]));
    }

    /// Tries the second corner first, which makes a fan of a convex polygon.
    void clip_ears(std::vector<Triangle>& triangles) {
        const bool clips = count_of(ring_) <= largest_clipped_polygon;
        while (clips && ring_.size() > 3) {
            int ear = 1;
            while (ear <= count_of(ring_) && !is_ear(around(ear)))
                ++ear;
            if (ear > count_of(ring_))
                break;
            triangles.push_back(around(ear));
            ring_.erase(ring_.begin() + ear % count_of(ring_));
        }
        for (int k = 1; k + 1 < count_of(ring_); ++k)
            triangles.push_back({ring_[0], ring_[k], ring_[k + 1]});
    }

private:
    Vec3 at(int corner) const { return positions_.col(vertices_[corner]); }
    Triangle around(int k) const { return {ring_[k - 1], ring_[k % ring_.size()], ring_[(k + 1) % ring_.size()]}; }
    double turn(int a, int b, int c) const { return (at(b) - at(a)).cross(at(c) - at(a)).dot(normal_); }

    bool is_ear(const Triangle& t) const {
        return turn(t[0], t[1], t[2]) >= 0 && std::ranges::none_of(ring_, [&](int other) {
                   return std::ranges::find(t, other) == t.end() && turn(t[0], t[1], other) > 0 &&
                          turn(t[1], t[2], other) > 0 && turn(t[2], t[0], other) >= 0;
               });
    }

    const Points& positions_;
    const std::vector<int>& vertices_;
    std::vector<int> ring_;
    Vec3 normal_ = Vec3::Zero();
};

} // namespace

void triangulate(const Points& positions, Surface& surface) {
    surface.triangle_corners.clear();
    surface.triangle_corners.reserve(surface.first_triangle(surface.face_count()));
    for (int face = 0; face < surface.face_count(); ++face) {
        const int first = surface.face_starts[face];
        if (surface.face_size(face) == 3)
            surface.triangle_corners.push_back({first, first + 1, first + 2});
        else
            Polygon(positions, surface, face).clip_ears(surface.triangle_corners);
    }
    surface.triangles = surface.triangle_corners;
    for (Triangle& triangle : surface.triangles) {
        for (int& index : triangle)
            index = surface.corners[index];
    }
}

} // namespace marrow
