#pragma once

#include "core/fit/pose/frames.h"
#include "core/fit/pose/motion.h"

#include <memory>

namespace marrow {

/// Maps a mesh to where the solver works in floats: centred, with a diagonal of one.
struct UnitSpace {
    Vec3 centre = Vec3::Zero();
    double size = 1;

    static UnitSpace around(const Points& points) { return {bounds(points).center(), diagonal(points)}; }

    Vec3 to_unit(const Vec3& point) const { return (point - centre) / size; }
    Points to_unit_all(const Points& points) const { return (points.colwise() - centre) / size; }

    /// From the unit space back to the mesh's.
    Transform to_mesh() const { return Eigen::Translation3d(centre) * Eigen::Scaling(size); }
};

/// All that the solver knows of one subject, in unit space. The tree and the weights are shared among subjects.
struct Body {
    std::shared_ptr<const Frames> frames;
    std::vector<Vec3f> bind;  ///< For each vertex.
    std::vector<Vec3> joints; ///< For each bone: where it meets its parent.
    Motion motion;
    int rest_frame = -1; ///< A frame that is in about the bind pose, so that only shape bones should account for it.
};

std::vector<Vec3f> to_floats(const Points& points);
Points to_points(std::span<const Vec3f> points);

} // namespace marrow
