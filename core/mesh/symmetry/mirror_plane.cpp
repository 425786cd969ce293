#include "core/mesh/symmetry/mirror_plane.h"

#include "core/base/parallel.h"
#include "core/base/rotation.h"
#include "core/mesh/query/point_search.h"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace marrow {
namespace {

/// Closest-point iteration from a guess.
MirrorPlane refine(Plane plane, const Points& probes, const Points& samples, const PointSearch& search) {
    Points images(3, probes.cols());
    double distances = 0;
    for (int iteration = 0; iteration < 8; ++iteration) {
        distances = 0;
        for (int i = 0; i < count_of(probes); ++i) {
            const Vec3 reflected = plane.reflect(probes.col(i));
            images.col(i) = samples.col(search.nearest(reflected));
            distances += (images.col(i) - reflected).norm();
        }
        plane = fit_mirror_plane(probes, images);
    }
    return {plane, distances / count_of(probes) / std::max(diagonal(samples), 1e-300)};
}

} // namespace

Points sample_surface(const Points& positions, std::span<const Triangle> triangles, int count) {
    std::vector<double> areas{0};
    for (const auto& [a, b, c] : triangles)
        areas.push_back(areas.back() +
                        (positions.col(b) - positions.col(a)).cross(positions.col(c) - positions.col(a)).norm());
    Points samples(3, count);
    for (int i = 0; i < count; ++i) {
        const double place = (i + 0.5) / count;
        if (!(areas.back() > 0)) {
            samples.col(i) = positions.col(static_cast<Eigen::Index>(place * count_of(positions)));
            continue;
        }
        const auto& [a, b, c] = triangles[std::ranges::upper_bound(areas, place * areas.back()) - areas.begin() - 1];
        const double out = std::sqrt(std::fmod((i + 1) * std::numbers::phi, 1.0));
        const double across = std::fmod((i + 1) * std::numbers::sqrt2, 1.0);
        samples.col(i) =
            (1 - out) * positions.col(a) + out * ((1 - across) * positions.col(b) + across * positions.col(c));
    }
    return samples;
}

Plane fit_mirror_plane(const Points& points, const Points& images) {
    const Vec3 centre = (points + images).rowwise().mean() / 2;
    Mat3 agreement = Mat3::Zero();
    for (int i = 0; i < count_of(points); ++i)
        agreement += (points.col(i) - centre) * (images.col(i) - centre).transpose();
    const Vec3 normal = principal_axes(agreement + agreement.transpose()).col(2).normalized();
    return {normal, normal.dot(centre)};
}

std::vector<MirrorPlane> mirror_planes(const Points& positions, std::span<const Triangle> triangles) {
    const Points samples = sample_surface(positions, triangles, 3000);
    const Points probes = sample_surface(positions, triangles, 150);
    const PointSearch search(samples);
    const Vec3 centre = samples.rowwise().mean();
    Mat3 spread = Mat3::Zero();
    for (int i = 0; i < count_of(samples); ++i)
        spread += (samples.col(i) - centre) * (samples.col(i) - centre).transpose();

    // A mirror plane's normal is a principal axis. The mesh's own axes help where those are ill defined.
    std::vector<MirrorPlane> found(6);
    parallel_for(count_of(found), 1, [&](int i) {
        const Vec3 normal = i < 3 ? Vec3::Unit(i) : Vec3(principal_axes(spread).col(i - 3));
        found[i] = refine({normal, normal.dot(centre)}, probes, samples, search);
    });
    std::ranges::stable_sort(found, {}, &MirrorPlane::mismatch);
    std::vector<MirrorPlane> distinct;
    for (const MirrorPlane& candidate : found) {
        const auto alike = [&](const MirrorPlane& kept) {
            return std::abs(kept.plane.normal.dot(candidate.plane.normal)) > 0.9;
        };
        if (std::ranges::none_of(distinct, alike))
            distinct.push_back(candidate);
    }
    return distinct;
}

} // namespace marrow
