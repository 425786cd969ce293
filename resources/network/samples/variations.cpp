#include "resources/network/samples/variations.h"

#include "core/base/rotation.h"
#include "core/rig/skinning/skinning.h"
#include "resources/network/samples/grafting.h"

#include <numbers>

namespace marrow::training {
namespace {

using creatures::Dice;

/// Both sides alike, as characters are mostly modelled.
Pose symmetric_pose(const Skeleton& skeleton, double radians, Dice& dice) {
    Pose pose(skeleton.size());
    for (int bone = 0; bone < count_of(skeleton); ++bone) {
        const int twin = skeleton[bone].twin;
        const Vec3 turn = dice.vector(radians);
        if (twin == bone) {
            pose[bone].rotation = from_rotation_vector({0.6 * turn.x(), 0, 0});
        } else {
            pose[bone].rotation = from_rotation_vector(turn);
            pose[twin].rotation = from_rotation_vector(turn.cwiseProduct(Vec3(1, -1, -1)));
        }
    }
    return pose;
}

void repose(Rig& rig, Dice& dice) {
    const double radians = dice.between(0, 0.35);
    Pose pose = dice.chance(0.7) ? symmetric_pose(rig.skeleton, 1.5 * radians, dice)
                                 : creatures::random_pose(rig.skeleton, radians, dice);
    pose[0] = {};
    const std::vector<Transform> transforms = skinning_transforms(rig.skeleton, pose);
    rig.mesh.positions = skin(rig, pose);
    for (int bone = 0; bone < rig.bone_count(); ++bone)
        rig.skeleton[bone].joint = transforms[bone] * rig.skeleton[bone].joint;
}

/// Swells or shrinks the space about a joint and its reflection: a big head, thick arms, a narrow waist.
void caricature(Rig& rig, Dice& dice) {
    const Vec3 centre = rig.skeleton[dice.below(rig.bone_count())].joint;
    const double reach = dice.between(0.08, 0.25);
    const Vec3 swelling = (dice.vector(0.2).array() + dice.between(-0.25, 0.55)).matrix();
    const auto push = [&](const Vec3& offset) {
        return Vec3(std::exp(-offset.squaredNorm() / (2 * reach * reach)) * swelling.cwiseProduct(offset));
    };
    move_points(rig, [&](const Vec3& point) {
        return Vec3(point + push(point - centre) + push(point - centre.cwiseProduct(Vec3(-1, 1, 1))));
    });
    normalise(rig);
}

} // namespace

void vary(Rig& rig, const std::vector<Family>& donors, Dice& dice) {
    if (dice.chance(0.6))
        repose(rig, dice);
    for (int count = dice.below(4); count > 0; --count)
        caricature(rig, dice);
    graft_parts(rig, donors, dice);
    const double heading =
        dice.chance(0.85) ? dice.below(4) * std::numbers::pi / 2 : dice.between(0, 2 * std::numbers::pi);
    const Mat3 map =
        from_rotation_vector({0, heading, 0}) * Mat3(dice.vector(0.25).array().exp().matrix().asDiagonal());
    move_points(rig, [&](const Vec3& point) { return Vec3(map * point); });
    normalise(rig);
}

} // namespace marrow::training
