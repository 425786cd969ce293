#include "core/autorig/marker_placing.h"

#include "core/anatomy/standard_skeleton.h"
#include "core/mesh/objects.h"
#include "core/mesh/symmetry/mirror_plane.h"
#include "core/rig/skinning/bone_fits.h"

#include <algorithm>

namespace marrow {
namespace {

/// Lengths are in diagonals of the mesh.
struct MirroringTuning {
    int rays = 24;
    double nearby = 0.15;     ///< Skin that is further from a marker says nothing of its limb.
    double alike = 0.006;     ///< The most that half of it may lie from the surface, once it is reflected.
    double sideways = 0.7;    ///< The least cosine between a plane's normal and the body's left.
    double off_centre = 0.04; ///< A chin that is put further from the plane is meant to be there.
};

constexpr MirroringTuning mirroring_tuning;

const std::string tip_suffix = " tip";

/// From the joint before the marker's to the one after it.
Vec3 limb_through(const BodyJoints& body, const Vec3& marker) {
    int joint = 0;
    (body.places.colwise() - marker).colwise().squaredNorm().minCoeff(&joint);
    const PlanChain& limb = body.plan().chain_at(joint);
    const int own = joint - limb.first_joint;
    return (body.at(limb, std::min(own + 1, limb.joint_count() - 1)) - body.at(limb, std::max(own - 1, 0)))
        .normalized();
}

} // namespace

MarkedSkin::MarkedSkin(const Mesh& mesh)
    : limbs_(mesh.positions, moving_triangles(mesh)), size_(diagonal(mesh.positions)) {
    for (const MirrorPlane& candidate : mirror_planes(mesh.positions, moving_triangles(mesh)))
        planes_.push_back(candidate.plane);
}

bool MarkedSkin::is_mirrored_at(const Vec3& point, const Plane& plane) const {
    int lead = 0;
    for (int ray = 0; ray < mirroring_tuning.rays; ++ray) {
        const auto hit = limbs_.surface().cast(point, sphere_direction(ray, mirroring_tuning.rays));
        if (!hit || hit->distance > mirroring_tuning.nearby * size_)
            continue;
        const double miss = limbs_.surface().closest(plane.reflect(hit->position)).value_or(SurfacePoint()).distance;
        lead += miss < mirroring_tuning.alike * size_ ? 1 : -1;
    }
    return lead > 0;
}

std::vector<BodyMarker> MarkedSkin::on_both_sides(const BodyJoints& body, const BodyMarker& moved) const {
    const std::vector<BodyMarker> before = all_markers_of(body);
    const auto own = std::ranges::find(before, moved.name, &BodyMarker::name);
    const auto twin = std::ranges::find(before, twin_marker(moved.name), &BodyMarker::name);
    if (own == before.end())
        return {moved};
    const Vec3 left = body_axes(body).row(0);
    std::vector<Plane> planes = planes_;
    planes.push_back({left, left.dot(body.at(BodyJoint::Waist))});
    const auto plane = std::ranges::find_if(planes, [&](const Plane& candidate) {
        return std::abs(candidate.normal.dot(left)) > mirroring_tuning.sideways &&
               is_mirrored_at(moved.place, candidate);
    });
    if (twin == before.end()) {
        const bool is_central =
            plane != planes.end() && std::abs(plane->height(moved.place)) < mirroring_tuning.off_centre * size_;
        return {{moved.name, is_central ? Vec3((moved.place + plane->reflect(moved.place)) / 2) : moved.place}};
    }
    if (plane != planes.end())
        return {moved, {twin->name, plane->reflect(moved.place)}};
    const double slide = limb_through(body, own->place).dot(moved.place - own->place);
    return {moved, {twin->name, twin->place + slide * limb_through(body, twin->place)}};
}

std::vector<BodyMarker> all_markers_of(const BodyJoints& body) {
    std::vector<BodyMarker> markers = markers_of(body);
    std::ranges::move(fine_markers_of(body), std::back_inserter(markers));
    return markers;
}

std::vector<BodyMarker> limb_markers_of(const Skeleton& skeleton) {
    std::vector<BodyMarker> markers;
    for (int bone = 0; bone < count_of(skeleton); ++bone) {
        markers.push_back({skeleton[bone].name, skeleton[bone].joint});
        if (std::ranges::count(skeleton, bone, &Bone::parent) == 0)
            markers.push_back({skeleton[bone].name + tip_suffix, skeleton[bone].tail()});
    }
    return markers;
}

Skeleton with_limb_marker(Skeleton skeleton, const BodyMarker& marker, Sides sides) {
    if (const int bone = find_bone(skeleton, marker.name); bone >= 0)
        return with_joint_at(std::move(skeleton), bone, marker.place, sides);
    const auto own = std::ranges::find(skeleton, marker.name, [](const Bone& bone) { return bone.name + tip_suffix; });
    if (own == skeleton.end())
        return skeleton;
    const std::optional<Plane> plane = sides == Sides::Both ? symmetry_plane(skeleton) : std::nullopt;
    const Vec3 move = marker.place - own->tail();
    if (plane && own->twin >= 0 && &skeleton[own->twin] != &*own) {
        Bone& twin = skeleton[own->twin];
        aim_bone(twin, twin.tail() + plane->reflect_direction(move));
        twin.locks.joint = true;
    }
    aim_bone(*own, marker.place);
    own->locks.joint = true;
    return skeleton;
}

Rig bound_on(const Rig& rig, const Points& positions) {
    Rig bound{reposed(rig.mesh, positions), moved_bones(rig.skeleton, fit_bones_to(rig, positions)), rig.weights};
    bound.painted = rig.painted;
    bound.body = rig.body;
    return bound;
}

Skeleton following_joints(Skeleton skeleton, const BodyJoints& before, const BodyJoints& after) {
    const Skeleton from = standard_skeleton(before);
    const Skeleton to = standard_skeleton(after);
    std::vector<Transform> moves;
    for (Bone& bone : skeleton) {
        const int same = is_standard(bone.role) ? find_role(from, bone.role) : -1;
        Transform move = bone.parent < 0 ? Transform::Identity() : moves[bone.parent];
        if (same >= 0 && from[same].length > 0) {
            move = to[same].frame() * Eigen::Scaling(Vec3(1, to[same].length / from[same].length, 1)) *
                   from[same].frame().inverse();
        }
        const Vec3 tail = move * bone.tail();
        bone.joint = move * bone.joint;
        aim_bone(bone, tail);
        moves.push_back(move);
    }
    return skeleton;
}

} // namespace marrow
