#include "core/transfer/landmark_joints.h"

#include "core/mesh/query/inside.h"
#include "core/rig/edit/edits.h"
#include "core/rig/edit/joint_sliding.h"

#include <algorithm>
#include <map>

namespace marrow {
namespace {

struct LandmarkJointTuning {
    double long_bone = 0.04; ///< In diagonals. A click cannot tell the joints of shorter ones apart.
    double beside = 0.25;    ///< In lengths of the shorter of the two bones, along the limb.
    double furthest = 0.7;   ///< Likewise: a longer slide would fold the bone back.
    double click = 0.012;    ///< In diagonals: a shorter one is the click's own error.
    /// In the landmark's distance from the limb's axis: a shorter one may come of the limb being bent another way.
    double tilt = 0.7;
};

constexpr LandmarkJointTuning landmark_joint_tuning;

double shorter_bone_at(const Skeleton& skeleton, int bone) {
    return std::min(skeleton[bone].length, (skeleton[bone].joint - skeleton[skeleton[bone].parent].joint).norm());
}

double along_limb(const Rig& rig, int bone, int vertex) {
    return limb_direction(rig.skeleton, bone).dot(rig.mesh.positions.col(vertex) - rig.skeleton[bone].joint);
}

} // namespace

int joint_beside(const Rig& rig, int vertex) {
    const double size = diagonal(rig.mesh.positions);
    const int leader = rig.weights.leading_bone(vertex);
    for (int bone = 0; bone < rig.bone_count(); ++bone) {
        const Bone& own = rig.skeleton[bone];
        const auto is_sibling = [&](const Bone& other) {
            return other.parent == own.parent && &other != &own &&
                   other.length > landmark_joint_tuning.long_bone * size &&
                   other.role.is_known() == own.role.is_known();
        };
        if (own.parent < 0 || (bone != leader && own.parent != leader) || std::ranges::any_of(rig.skeleton, is_sibling))
            continue;
        const double length = shorter_bone_at(rig.skeleton, bone);
        if (length > landmark_joint_tuning.long_bone * size &&
            std::abs(along_limb(rig, bone, vertex)) < landmark_joint_tuning.beside * length &&
            (rig.mesh.positions.col(vertex) - own.joint).norm() < length)
            return bone;
    }
    return -1;
}

void slide_joints_to_landmarks(Rig& rig, const Rig& source, std::span<const Landmark> landmarks) {
    const double size = diagonal(rig.mesh.positions);
    std::map<int, std::vector<double>> slides;
    for (const auto& [from, to] : landmarks) {
        const int theirs = joint_beside(source, from);
        const int own = theirs < 0 ? -1 : find_bone_id(rig.skeleton, source.skeleton[theirs].id);
        if (own < 0 || rig.skeleton[own].parent < 0)
            continue;
        const double slide =
            along_limb(rig, own, to) - along_limb(source, theirs, from) * size / diagonal(source.mesh.positions);
        const double aside =
            limb_direction(rig.skeleton, own).cross(rig.mesh.positions.col(to) - rig.skeleton[own].joint).norm();
        if (std::abs(slide) > landmark_joint_tuning.tilt * aside)
            slides[own].push_back(slide);
    }
    std::vector<int> bones;
    Points places(3, count_of(slides));
    for (const auto& [bone, wanted] : slides) {
        const double slide = Eigen::VectorXd::Map(wanted.data(), count_of(wanted)).mean();
        const double furthest = landmark_joint_tuning.furthest * shorter_bone_at(rig.skeleton, bone);
        if (std::abs(slide) < landmark_joint_tuning.click * size || std::abs(slide) > furthest)
            continue;
        places.col(count_of(bones)) = rig.skeleton[bone].joint + slide * limb_direction(rig.skeleton, bone);
        bones.push_back(bone);
    }
    if (bones.empty())
        return;
    // Straight on from a bend, as at a paw, lies outside the limb.
    places = moved_inside(places.leftCols(count_of(bones)), rig.mesh);
    Skeleton moved = rig.skeleton;
    for (int i = 0; i < count_of(bones); ++i) {
        moved = with_joint_at(std::move(moved), bones[i], places.col(i), Sides::One);
        moved[bones[i]].locks = rig.skeleton[bones[i]].locks;
    }
    slide_weights(rig, moved);
    rig.skeleton = std::move(moved); // Poses are rotations about the joints, so the clips hold as they are.
}

} // namespace marrow
