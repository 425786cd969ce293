#pragma once

#include "core/anatomy/markers.h"
#include "core/mesh/query/limb_middle.h"
#include "core/rig/edit/edits.h"

/// What a front end needs to let markers be dragged.
namespace marrow {

/// The mesh that markers are placed on, ready for rays and for mirroring.
class MarkedSkin {
public:
    /// @pre it has faces.
    explicit MarkedSkin(const Mesh& mesh);

    const LimbFinder& limbs() const { return limbs_; }

    /// The marker and its twin. That goes to the mirror image, if the skin there is one; and otherwise as far along its
    /// own limb. A marker on the centre line is kept on it.
    /// @param body before the move.
    std::vector<BodyMarker> on_both_sides(const BodyJoints& body, const BodyMarker& moved) const;

private:
    /// Whether the skin around the point has a mirror image.
    bool is_mirrored_at(const Vec3& point, const Plane& plane) const;

    LimbFinder limbs_;
    std::vector<Plane> planes_; ///< The likeliest first.
    double size_;
};

/// All of a body's markers, the fine ones last.
std::vector<BodyMarker> all_markers_of(const BodyJoints& body);

/// A creature's markers: each bone's joint under the bone's name, and the tip of each limb.
std::vector<BodyMarker> limb_markers_of(const Skeleton& skeleton);

/// The skeleton with one of those moved, and locked there.
Skeleton with_limb_marker(Skeleton skeleton, const BodyMarker& marker, Sides sides);

/// The rig bound in the pose that `positions` has, without its clips. @pre they are its vertices.
Rig bound_on(const Rig& rig, const Points& positions);

/// The skeleton with its standard bones moved as the body's joints did. The others go with their parents.
Skeleton following_joints(Skeleton skeleton, const BodyJoints& before, const BodyJoints& after);

} // namespace marrow
