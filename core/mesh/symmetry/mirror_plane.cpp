#include "core/mesh/symmetry/mirror_plane.h"

#include "core/base/parallel.h"
#include "core/base/rotation.h"
#include "core/numerics/boxed_search.h"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace marrow {
namespace {

/// Closest-point iteration from a guess. The points are about the origin, with a diagonal of one.
MirrorPlane refine(Plane plane, const Points& probes, const Points& samples, const BoxedSearch& search,
                   int iterations) {
    Points reflected = probes;
    double mismatch = 0;
    for (int iteration = 0; iteration < iterations; ++iteration) {
        for (int i = 0; i < count_of(probes); ++i)
            reflected.col(i) = plane.reflect(probes.col(i));
        const Points images = gather(samples, search.find(reflected.cast<float>()));
        mismatch = (images - reflected).colwise().norm().mean();
        plane = fit_mirror_plane(probes, images);
    }
    return {plane, mismatch};
}

/// Best first. A mirror plane's normal is a principal axis, and the mesh's own axes help where those are ill defined.
std::vector<MirrorPlane> refined_planes(Points samples, Points probes, int iterations) {
    const Vec3 centre = samples.rowwise().mean();
    const double size = std::max(diagonal(samples), 1e-300);
    samples = (samples.colwise() - centre) / size;
    probes = (probes.colwise() - centre) / size;
    const BoxedSearch search(samples.cast<float>());
    const Mat3 axes = principal_axes(samples.lazyProduct(samples.transpose()));
    std::vector<MirrorPlane> found(6);
    parallel_for(count_of(found), 1, [&](int i) {
        found[i] = refine({i < 3 ? Vec3::Unit(i) : Vec3(axes.col(i - 3)), 0}, probes, samples, search, iterations);
        found[i].plane.offset = size * found[i].plane.offset + found[i].plane.normal.dot(centre);
    });
    std::ranges::stable_sort(found, {}, &MirrorPlane::mismatch);
    return found;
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
    const std::vector<MirrorPlane> found =
        refined_planes(sample_surface(positions, triangles, 3000), sample_surface(positions, triangles, 150), 8);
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

double rough_mirror_mismatch(const Points& samples) {
    return refined_planes(samples, sample_surface(samples, {}, 64), 3)[0].mismatch;
}

} // namespace marrow
