#include "core/rig/regions.h"

#include "core/base/rotation.h"
#include "core/mesh/objects.h"

#include <cmath>

namespace marrow {

Region& Region::operator+=(const Region& other) {
    area += other.area;
    first += other.first;
    second += other.second;
    return *this;
}

Mat3 Region::covariance() const {
    return area > 0 ? Mat3(second / area - first * first.transpose() / (area * area)) : Mat3::Zero();
}

double Region::spread(const Vec3& direction) const {
    return std::sqrt(std::max(0.0, direction.dot(covariance() * direction)));
}

double Region::girth() const {
    return spread(principal_axes(covariance()).col(2));
}

std::vector<Region> bone_regions(const Rig& rig) {
    const Eigen::VectorXd areas = vertex_areas(rig.mesh.positions, moving_triangles(rig.mesh));
    const Vec3 origin = bounds(rig.mesh.positions).center();
    std::vector<Region> regions(rig.skeleton.size(), {.origin = origin});
    for (int vertex = 0; vertex < rig.mesh.vertex_count(); ++vertex) {
        const Vec3 point = rig.mesh.positions.col(vertex) - origin;
        for (const auto& [bone, weight] : rig.weights[vertex]) {
            // Squared, so that the faint edge of a bone's influence does not widen its region.
            const double area = areas[vertex] * weight * weight;
            regions[bone] += {area, area * point, area * point * point.transpose()};
        }
    }
    return regions;
}

} // namespace marrow
