#include "core/animate/creature/creature_leg.h"

#include "core/base/rotation.h"

#include <algorithm>

namespace marrow {
namespace {

/// Lengths are parts of the leg's.
struct LegTuning {
    double knee_place = 0.4;
    double ankle_place = 0.72;
    double shortest_thigh = 0.13; ///< A shorter first bone only carries the leg out from the trunk.
    double under_body = 0.25;     ///< A foot that is less far to the side of its hip stands under the body.
    double sole_height = 0.05;
    double shank_follows = 0.85; ///< How far the bone between the ankle and the toes swings with the leg.
};

constexpr LegTuning leg_tuning;

/// The place among `along`, from `first` to `last`, that is nearest to `wanted`.
int nearest_place(std::span<const double> along, int first, int last, double wanted) {
    int best = first;
    for (int place = first; place <= last; ++place)
        best = std::abs(along[place] - wanted) < std::abs(along[best] - wanted) ? place : best;
    return best;
}

/// The lowest skin of a foot that points down, or else the tip of its last bone.
void find_sole(const Creature& creature, int foot, double length, CreatureLeg& leg) {
    const Points skin = creature.skin_from(foot);
    leg.contact = creature.bone(leg.last).tail();
    leg.sole = Points::Zero(3, 1);
    if (count_of(skin) == 0)
        return;
    const double lowest = skin.row(1).minCoeff();
    std::vector<int> low = all_indices(count_of(skin));
    std::erase_if(low, [&](int vertex) { return skin(1, vertex) > lowest + leg_tuning.sole_height * length; });
    leg.contact = bounds(gather(skin, low)).center();
    leg.contact.y() = lowest;
    const double height = leg.last_joint.y() - lowest;
    leg.sole_follows = std::clamp(1 - diagonal(gather(skin, low)) / std::max(height, 1e-9 * length), 0.0, 1.0);
    const Points toes = creature.skin_from(leg.last);
    leg.sole = count_of(toes) > 0 ? Points(toes.colwise() - leg.contact) : leg.sole;
    std::erase_if(low, [&](int vertex) {
        return count_of(toes) > 0 && (toes.colwise() - skin.col(vertex)).colwise().squaredNorm().minCoeff() == 0;
    });
    leg.heel = gather(skin, low).colwise() - leg.last_joint;
}

} // namespace

std::optional<CreatureLeg> CreatureLeg::of(const Creature& creature, const CreatureLimb& limb) {
    const std::vector<int>& bones = limb.bones;
    const int count = count_of(bones);
    const double whole = creature.length_of(bones);
    if (count < 2 || !(whole > 0))
        return std::nullopt;
    std::vector<double> along{0};
    for (int bone = 1; bone < count; ++bone)
        along.push_back(along.back() +
                        (creature.bone(bones[bone]).joint - creature.bone(bones[bone - 1]).joint).norm() / whole);
    const int top = count > 3 && along[1] < leg_tuning.shortest_thigh ? 1 : 0;
    const int knee = nearest_place(along, top + 1, std::max(1, count - 2), leg_tuning.knee_place);
    const bool has_toes = count - top > 3; // Then the ankle is not the last joint.
    const int ankle =
        count == 2 ? -1 : nearest_place(along, knee + 1, count - (has_toes ? 2 : 1), leg_tuning.ankle_place);
    CreatureLeg leg{bones[top], bones[knee], ankle < 0 ? -1 : bones[ankle], bones.back(), creature.side_of(limb)};
    leg.hip = creature.bone(leg.upper).joint;
    leg.last_joint = creature.bone(leg.last).joint;
    find_sole(creature, ankle < 0 ? leg.last : leg.ankle, whole, leg);
    leg.ankle_place = ankle < 0 ? leg.contact : creature.bone(leg.ankle).joint;
    const Vec3& knee_place = creature.bone(leg.lower).joint;
    leg.reach = (knee_place - leg.hip).norm() + (leg.ankle_place - knee_place).norm();
    leg.length = (leg.contact - leg.hip).norm();
    if (!(leg.length > 0))
        return std::nullopt;
    // A leg that reaches straight ahead or back was only modelled in mid-stride.
    const bool is_under_body = std::abs((leg.contact - leg.hip).x()) < leg_tuning.under_body * leg.length;
    leg.sprawl = is_under_body ? 0 : std::clamp(2 * (1 - (leg.hip - leg.contact).y() / leg.length), 0.0, 1.0);
    leg.sole_follows = std::max(leg.sole_follows, leg.sprawl / 2);
    const bool has_elbow = creature.bone(leg.upper).role.part == BodyPart::UpperArm;
    leg.knee_points = leg.sprawl > 0.5 ? Vec3::UnitY() : Vec3(0, 0, has_elbow ? -1 : 1);
    return leg;
}

CreatureLeg::Footing CreatureLeg::footing(const Vec3& hip_now, const Vec3& spot, double curl) const {
    const Quat swing = turn_between(contact - hip, spot - hip_now);
    const Quat curled(Eigen::AngleAxisd(one_degree * curl * (1 - sprawl), Vec3::UnitX()));
    Footing result{.ankle = spot,
                   .shank = Quat::Identity().slerp(leg_tuning.shank_follows, swing),
                   .sole = curled * Quat::Identity().slerp(sole_follows, swing)};
    if (ankle < 0)
        return result;
    // A foot that tilts rolls onto its edge, and does not sink.
    double lowest = (result.sole.toRotationMatrix() * sole).row(1).minCoeff();
    for (const auto& point : heel.colwise())
        lowest = std::min(lowest, (result.sole * (last_joint - contact) + result.shank * Vec3(point)).y());
    result.ankle.y() -= lowest;
    result.ankle += result.sole * (last_joint - contact) + result.shank * (ankle_place - last_joint);
    return result;
}

void CreatureLeg::stand(CreaturePuppet& puppet, const Footing& footing) const {
    WorldPose& pose = puppet.pose;
    if (ankle < 0) {
        const Vec3 tip = pose.joint(last) + pose.rotations[last] * (contact - last_joint);
        pose.rotate_branch(upper, turn_between(tip - pose.joint(upper), footing.ankle - pose.joint(upper)));
        return;
    }
    pose.solve_two_bone_ik(upper, lower, ankle, footing.ankle, knee_points);
    puppet.set(ankle, footing.shank);
    puppet.set(last, footing.sole);
}

std::vector<CreatureLeg> legs_of(const Creature& creature) {
    std::vector<CreatureLeg> legs;
    for (const CreatureLimb& limb : creature.plan.limbs_of(LimbKind::Leg)) {
        if (std::optional<CreatureLeg> leg = CreatureLeg::of(creature, limb))
            legs.push_back(std::move(*leg));
    }
    // One that the artist drew has the last role, wherever it is.
    std::ranges::stable_sort(legs, std::greater<>(),
                             [](const CreatureLeg& leg) { return leg.hip.z() + leg.contact.z(); });
    return legs;
}

} // namespace marrow
