#include "core/animate/creature/chain_retargeting.h"

#include "core/anatomy/creature/creature_roles.h"
#include "core/anatomy/role_finding.h"
#include "core/animate/creature/creature_leg.h"
#include "core/base/parallel.h"
#include "core/base/rotation.h"
#include "core/base/tree.h"

#include <algorithm>

namespace marrow {
namespace {

void follow_chain(const Creature& target, std::span<const int> own, const Creature& source, std::span<const int> theirs,
                  std::vector<int>& followed) {
    if (own.empty() || theirs.empty())
        return;
    const std::vector<double> own_ends = target.planned().ends_along(own);
    const std::vector<double> their_ends = source.planned().ends_along(theirs);
    for (int bone = 0; bone < count_of(own); ++bone) {
        const double middle = ((bone > 0 ? own_ends[bone - 1] : 0) + own_ends[bone]) / 2;
        followed[own[bone]] = theirs[std::ranges::lower_bound(their_ends, middle) - their_ends.begin()];
    }
}

/// A foot of the target, and the bone of the source whose tip it follows.
struct LedFoot {
    CreatureLeg leg;
    int tip;
    double source_length;
};

std::vector<LedFoot> led_feet(const Creature& target, const Creature& source, std::span<const int> followed) {
    std::vector<LedFoot> feet;
    for (const CreatureLeg& leg : legs_of(target)) {
        for (const CreatureLimb& theirs : source.plan.limbs_of(LimbKind::Leg)) {
            if (leg.ankle >= 0 && std::ranges::count(theirs.bones, followed[leg.last]) > 0)
                feet.push_back({leg, theirs.bones.back(),
                                (source.bone(theirs.bones.back()).tail() - source.bone(theirs.bones[0]).joint).norm()});
        }
    }
    return feet;
}

} // namespace

SourceCreature::SourceCreature(const MotionSource& source, const Clip& clip) {
    Rig own{{}, source.skeleton, {}};
    own.body = reference_pose(source, clip).kind;
    Rig creature = own;
    if (!is_creature(creature.skeleton))
        assign_creature_roles(creature);
    // Names such as "leg" make a person or a quadruped of a spider.
    const bool is_standard =
        own.body != BodyKind::Free && creature_plan_of(creature.skeleton)->limbs_of(LimbKind::Leg).size() <= 4;
    to_reference = skinning_transforms(source.skeleton, is_standard ? mean_pose(clip) : Pose(source.skeleton.size()));
    own.skeleton = is_standard ? reference_pose(source, clip).skeleton : creature.skeleton;
    for (int bone = 0; bone < own.bone_count(); ++bone) {
        own.skeleton[bone].joint = to_reference[bone] * source.skeleton[bone].joint;
        own.skeleton[bone].axes = Quat(nearest_rotation(to_reference[bone].linear())) * source.skeleton[bone].axes;
    }
    upright = upright_turn(own.skeleton, *creature_plan_of(own.skeleton));
    body.emplace(transformed(std::move(own), Transform(upright)));
}

std::vector<int> match_chains(const Creature& target, const Creature& source) {
    std::vector<int> followed(target.rig.bone_count(), -1);
    follow_chain(target, target.plan.forward_bones(), source, source.plan.forward_bones(), followed);
    followed[target.plan.trunk[0]] = source.plan.trunk[0];
    if (target.plan.head >= 0 && source.plan.head >= 0)
        followed[target.plan.head] = source.plan.head;
    const std::vector<int> matches = match_limbs(target.planned(), source.planned());
    for (int limb = 0; limb < count_of(matches); ++limb) {
        if (matches[limb] >= 0)
            follow_chain(target, target.plan.limbs[limb].bones, source, source.plan.limbs[matches[limb]].bones,
                         followed);
    }
    return followed;
}

std::vector<WorldPose> retarget_creature(const Creature& target, const MotionSource& source, const Clip& clip,
                                         const SourceCreature& reference, std::span<const int> followed) {
    const Creature& theirs = *reference.body;
    const std::vector<LedFoot> feet = led_feet(target, theirs, followed);
    double scale = feet.empty() ? target.size / theirs.size : 0;
    for (const LedFoot& foot : feet)
        scale += foot.leg.length / foot.source_length / count_of(feet);
    scale = std::isfinite(scale) ? scale : 1;
    const int carrier = target.plan.trunk[0];
    const int leader = followed[carrier] >= 0 ? followed[carrier] : theirs.plan.trunk[0];
    const Transform upright(reference.upright);
    std::vector poses(clip.keys.size(), WorldPose(target.rig.skeleton, carrier));
    parallel_for(count_of(poses), 64, [&](int key) {
        std::vector<Transform> moves = skinning_transforms(source.skeleton, clip.keys[key].pose);
        for (int bone = 0; bone < count_of(moves); ++bone) // From the reference pose, as it stands upright.
            moves[bone] = upright * moves[bone] * reference.to_reference[bone].inverse() * upright.inverse();
        CreaturePuppet puppet(target);
        for (int bone = carrier; bone < target.rig.bone_count(); ++bone) {
            if (const int parent = target.bone(bone).parent; followed[bone] >= 0)
                puppet.pose.rotations[bone] = Quat(nearest_rotation(moves[followed[bone]].linear()));
            else if (parent >= 0)
                puppet.pose.rotations[bone] = puppet.pose.rotations[parent];
        }
        // The body's pivot is the source's, wherever the two skeletons have their first joints.
        const Vec3& pivot = theirs.bone(leader).joint;
        const Vec3 travel = scale * (moves[leader] * pivot - pivot);
        const Quat turned = puppet.pose.rotations[carrier];
        puppet.pose.translation = travel;
        for (const LedFoot& foot : feet) {
            const CreatureLeg& leg = foot.leg;
            const Vec3 tip = theirs.bone(foot.tip).tail();
            // What the source's foot does beyond being carried by its body.
            const Vec3 stepped = scale * (moves[foot.tip] * tip - moves[leader] * tip);
            const Vec3 carried = puppet.pose.joint(carrier) + turned * (leg.contact - target.bone(carrier).joint);
            const Quat shank = puppet.pose.rotations[leg.ankle];
            const Quat sole = puppet.pose.rotations[leg.last];
            leg.stand(puppet, {carried + stepped + sole * (leg.last_joint - leg.contact) +
                                   shank * (leg.ankle_place - leg.last_joint),
                               shank, sole});
        }
        poses[key] = puppet.pose;
    });
    return poses;
}

} // namespace marrow
