#pragma once

#include "core/mesh/mesh.h"

namespace marrow {

struct MirrorPlane {
    Plane plane;
    double mismatch = 0; ///< Mean distance from the reflected surface to the surface, as a part of the diagonal.
};

/// The few planes about which a shape comes nearest to being symmetric as it stands, best first.
std::vector<MirrorPlane> mirror_planes(const Points& positions, std::span<const Triangle> triangles);

/// The plane that best reflects each of `points` onto its column of `images`.
Plane fit_mirror_plane(const Points& points, const Points& images);

/// `count` points spread over the surface by area, the same ones on every call. Of a point cloud, its own points.
Points sample_surface(const Points& positions, std::span<const Triangle> triangles, int count);

/// The best plane's mismatch for some hundreds of even samples, at a tenth of the cost. It serves to rank poses.
double rough_mirror_mismatch(const Points& samples);

} // namespace marrow
