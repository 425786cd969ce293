#include "core/animate/grounding.h"

#include "core/anatomy/body_plan.h"
#include "core/base/assertion.h"
#include "core/base/parallel.h"
#include "core/base/rotation.h"
#include "core/rig/skinning/skinning.h"

namespace marrow {
namespace {

struct GroundingTuning {
    double planted_speed = 0.3;   ///< In legs a second.
    double easing_seconds = 0.3;  ///< Over which a foot's correction fades, if no other follows.
    double resting_share = 0.1;   ///< Of the keys, which may be lower than the floor before they are lifted.
    double lift_seconds = 0.08;   ///< To either side, over which a lift is spread.
    double sway_seconds = 0.6;    ///< To either side: what is slower than this is travel.
    double hand_clearance = 0.04; ///< In trunks, as are the next two.
    double belly_rise = 0.15;     ///< The middle of the belly, above the hips,
    double belly_height = 0.45;   ///< and how far it reaches up and down.
    double fade_end = 1.3;        ///< In those reaches: a hand further up or down is left alone,
    double fade_rate = 3;         ///< and one that is a third of a reach nearer is pushed fully.
};

constexpr GroundingTuning tuning;

Vec3 horizontal(const Vec3& vector) {
    return {vector.x(), 0, vector.z()};
}

/// A box filter: the mean of the values within `seconds` of each, with as many on one side as on the other.
std::vector<Vec3> smoothed(std::span<const Vec3> values, std::span<const double> times, double seconds) {
    const int count = count_of(values);
    const auto reach =
        static_cast<int>(std::min<double>(count, seconds * (count - 1) / std::max(1e-9, times.back() - times.front())));
    std::vector<Vec3> sums{Vec3::Zero()};
    for (const Vec3& value : values)
        sums.emplace_back(sums.back() + value);
    std::vector<Vec3> means;
    for (int key = 0; key < count; ++key) {
        const int half = std::min({reach, key, count - 1 - key});
        means.emplace_back((sums[key + half + 1] - sums[key - half]) / (2 * half + 1));
    }
    return means;
}

/// For each key in a planted run, the shift that makes the foot follow the source's.
std::vector<std::optional<Vec3>> planted_shifts(std::span<const WorldPose> poses, std::span<const double> times,
                                                const Leg& leg, double leg_length) {
    std::vector<std::optional<Vec3>> shifts(poses.size());
    const auto stays = [&](int key) {
        return key + 1 < count_of(poses) && horizontal(leg.source_path[key + 1] - leg.source_path[key]).norm() <
                                                tuning.planted_speed * leg_length * (times[key + 1] - times[key]);
    };
    for (int first = 0, last = 0; first < count_of(poses); first = last + 1) {
        for (last = first; stays(last);)
            ++last;
        if (last == first)
            continue;
        Vec3 mean = Vec3::Zero();
        for (int key = first; key <= last; ++key)
            mean += *(shifts[key] = horizontal(leg.source_path[key] - poses[key].joint(leg.sole))) / (last - first + 1);
        for (int key = first; key <= last; ++key)
            *shifts[key] -= mean;
    }
    return shifts;
}

} // namespace

void plant_foot(std::span<WorldPose> poses, std::span<const double> times, const Leg& leg, double leg_length) {
    MARROW_ASSERT(times.size() == poses.size() && leg.source_path.size() == poses.size());
    const std::vector<std::optional<Vec3>> shifts = planted_shifts(poses, times, leg, leg_length);
    const int count = count_of(poses);
    std::vector<int> before(count, -1);
    std::vector<int> after(count, -1);
    for (int key = 0, back = count - 1; key < count; ++key, --back) {
        before[key] = shifts[key] ? key : key > 0 ? before[key - 1] : -1;
        after[back] = shifts[back] ? back : key > 0 ? after[back + 1] : -1;
    }
    parallel_for(count, 256, [&](int key) {
        Vec3 shift = shifts[key].value_or(Vec3::Zero());
        const bool is_between = before[key] >= 0 && after[key] >= 0;
        const double easing = is_between ? std::min(tuning.easing_seconds, times[after[key]] - times[before[key]])
                                         : tuning.easing_seconds;
        for (const int planted : {before[key], after[key]}) {
            if (planted >= 0 && planted != key)
                shift += std::max(0.0, 1 - std::abs(times[key] - times[planted]) / easing) * *shifts[planted];
        }
        WorldPose& pose = poses[key];
        if (!shift.isZero())
            pose.solve_two_bone_ik(leg.upper, leg.lower, leg.end, pose.joint(leg.end) + shift,
                                   pose.rotations[leg.upper] * leg.bend);
    });
}

void put_on_floor(std::span<WorldPose> poses, std::span<const double> times, const Rig& skin) {
    MARROW_ASSERT(!poses.empty() && times.size() == poses.size() && skin.mesh.vertex_count() > 0);
    const double floor = skin.mesh.positions.row(1).minCoeff();
    std::vector<double> heights(poses.size());
    parallel_for(count_of(poses), 64, [&](int key) {
        heights[key] = marrow::skin(skin, poses[key].pose(), Skinning::Linear).row(1).minCoeff() - floor;
    });
    std::vector<double> sorted = heights;
    std::ranges::sort(sorted);
    const double resting = sorted[static_cast<int>(tuning.resting_share * count_of(sorted))];
    std::vector<Vec3> lifts;
    for (const double height : heights)
        lifts.emplace_back(0, std::max(0.0, resting - height) - resting, 0);
    lifts = smoothed(lifts, times, tuning.lift_seconds);
    for (std::size_t key = 0; key < poses.size(); ++key)
        poses[key].translation += lifts[key];
}

void keep_hands_out(std::span<WorldPose> poses, const Rig& skin, const BodyJoints& body) {
    // The lower trunk as an upright cylinder with an oval section, which the hips carry.
    const double trunk = body.trunk_length();
    const Vec3 middle = body.at(BodyJoint::Hips) + tuning.belly_rise * trunk * Vec3::UnitY();
    Eigen::AlignedBox3d belly;
    for (int vertex = 0; vertex < skin.mesh.vertex_count(); ++vertex) {
        const BodyPart part = skin.skeleton[skin.weights.leading_bone(vertex)].role.part;
        if ((part == BodyPart::Hips || part == BodyPart::Spine || part == BodyPart::Thigh) &&
            std::abs(skin.mesh.positions(1, vertex) - middle.y()) < tuning.belly_height * trunk)
            belly.extend(Vec3(skin.mesh.positions.col(vertex)));
    }
    const int hips = find_role(skin.skeleton, {BodyPart::Hips});
    if (belly.isEmpty() || hips < 0)
        return;
    const Vec3 radii = belly.sizes() / 2 + Vec3::Constant(tuning.hand_clearance * trunk);
    for (const PlanChain& limb : body.plan().limbs()) {
        const int arm = find_role(skin.skeleton, limb.role(limb_top));
        const int hand = find_role(skin.skeleton, limb.role(limb_end));
        if (limb.ground_joint || hand < 0)
            continue;
        parallel_for(count_of(poses), 256, [&](int key) {
            WorldPose& pose = poses[key];
            const Vec3 offset = pose.rotations[hips].conjugate() * (pose.joint(hand) - pose.joint(hips)) +
                                skin.skeleton[hips].joint - belly.center();
            const double out = horizontal(offset.cwiseQuotient(radii)).norm();
            // Fading at the ends and on the axis, so that a hand that passes is not flung across.
            const double share =
                std::clamp(tuning.fade_rate * (tuning.fade_end - std::abs(offset.y()) / radii.y()), 0.0, 1.0) *
                std::min(1.0, 2 * out);
            if (out < 1 && share > 0)
                pose.aim(arm, hand,
                         pose.joint(hand) + share * (1 / out - 1) * (pose.rotations[hips] * horizontal(offset)) -
                             pose.joint(arm));
        });
    }
}

std::vector<Vec3> steady_travel(std::span<const Vec3> path, std::span<const double> times) {
    std::vector<Vec3> flat(path.size());
    std::ranges::transform(path, flat.begin(), horizontal);
    return smoothed(flat, times, tuning.sway_seconds);
}

void hold_in_place(std::span<WorldPose> poses, std::span<const double> times) {
    MARROW_ASSERT(!poses.empty() && times.size() == poses.size());
    std::vector<Vec3> path;
    for (const WorldPose& pose : poses)
        path.push_back(pose.translation);
    path = steady_travel(path, times);
    for (std::size_t key = 0; key < poses.size(); ++key)
        poses[key].translation -= path[key];
}

} // namespace marrow
