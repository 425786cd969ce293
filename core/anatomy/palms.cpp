#include "core/anatomy/palms.h"

#include "core/anatomy/standard_skeleton.h"
#include "core/base/assertion.h"
#include "core/base/parallel.h"
#include "core/base/rotation.h"
#include "core/base/tree.h"
#include "core/mesh/objects.h"

#include <numbers>

namespace marrow {
namespace {

struct PalmTuning {
    double most_hand_length = 1.5; ///< In forearms. What lies further off is held, and is not skin.
    double least_share = 0.85;   ///< Of a vertex's weight. With less, it may be cloth that the hand has dragged along.
    double most_opening = 0.35;  ///< Of its area. A wrist leaves a tenth open; a hand scanned from one side looks flat.
    int least_vertices = 24;     ///< Fewer leave most slices of a hand without a shape.
    double least_flatness = 1.5; ///< Width over thickness. A fist or a paw has less, and shows no palm.
    double least_jut = 0.1;      ///< In hand lengths: how much further a clear thumb juts than the other edge.
    double most_jut = 0.6;       ///< What juts further is held.
    double fingers_start = 0.5;  ///< In hand lengths. Nearer the wrist, the thumb tilts the hand's plane.
    double thumb_ends = 0.7;     ///< In hand lengths.
    double clear_curl = 0.15;    ///< A sine: how far fingers bend toward the palm that confirm it.
    double most_without_thumb = 0.3 * std::numbers::pi; ///< Nearer a right angle, either edge may be the thumb's.
    double most_in_doubt = 0.75 * std::numbers::pi;     ///< Beyond it, a second sign must confirm that the palm is up.
    double same_roll = 0.9;                             ///< A cosine: axes within 26 degrees follow the plan.
};

constexpr PalmTuning palm_tuning;

/// A vertex of a hand, in hand lengths from the wrist.
struct HandPoint {
    double along;
    Vec3 aside; ///< From the forearm's line.
    double area;
};

/// The covariance of the fingers across the forearm. Each slice counts about its own centre, so that bent fingers do
/// not thicken the hand.
Mat3 finger_scatter(std::span<const HandPoint> hand) {
    constexpr int slices = 8;
    Eigen::Vector<double, slices> areas = Eigen::Vector<double, slices>::Zero();
    Points sums = Points::Zero(3, slices);
    Mat3 scatter = Mat3::Zero();
    for (const auto& [along, aside, area] : hand) {
        if (along < palm_tuning.fingers_start)
            continue;
        const int slice = std::min(slices - 1, static_cast<int>(along * slices));
        areas[slice] += area;
        sums.col(slice) += area * aside;
        scatter += area * aside * aside.transpose();
    }
    for (int slice = 0; slice < slices; ++slice) {
        if (areas[slice] > 0)
            scatter -= sums.col(slice) * sums.col(slice).transpose() / areas[slice];
    }
    return scatter;
}

/// How much further the hand reaches toward `wide` than away from it, from the line between wrist and fingertips.
double thumb_jut(std::span<const HandPoint> hand, const Vec3& wide) {
    Vec2 tips = Vec2::Zero();
    for (const auto& [along, aside, area] : hand) {
        if (along > palm_tuning.thumb_ends)
            tips += area * Vec2(along, aside.dot(wide));
    }
    double low = 0;
    double high = 0;
    for (const HandPoint& point : hand) {
        if (point.along > palm_tuning.thumb_ends)
            continue;
        const double offset = point.aside.dot(wide) - point.along * tips.y() / tips.x();
        low = std::min(low, offset);
        high = std::max(high, offset);
    }
    return low + high;
}

} // namespace

bool ForearmRoll::is_possible(const Skeleton& skeleton, const PlanChain& arm) {
    const int forearm = find_role(skeleton, arm.role(limb_hinge));
    const int hand = find_role(skeleton, arm.role(limb_end));
    return forearm >= 0 && hand >= 0 && descends_from(parents_of(skeleton), hand, forearm) &&
           skeleton[forearm].joint != skeleton[hand].joint;
}

ForearmRoll::ForearmRoll(const Skeleton& skeleton, const PlanChain& arm)
    : arm_(arm), forearm_(find_role(skeleton, arm.role(limb_hinge))), hand_(find_role(skeleton, arm.role(limb_end))) {
    MARROW_ASSERT(is_possible(skeleton, arm));
    elbow_ = skeleton[forearm_].joint;
    wrist_ = skeleton[hand_].joint;
    axis_ = (wrist_ - elbow_).normalized();
    const std::vector<int> parents = parents_of(skeleton);
    for (int bone = 0; bone < count_of(skeleton); ++bone) {
        in_forearm_.push_back(descends_from(parents, bone, forearm_));
        in_hand_.push_back(descends_from(parents, bone, hand_));
    }
}

std::optional<ForearmRoll::ThumbSide> ForearmRoll::side_by_fingers(const Skeleton& skeleton) const {
    std::vector<Vec3> knuckles;
    Vec3 curl = Vec3::Zero();
    for (const BodyPart part : std::span(finger_parts).subspan(1)) {
        const std::vector<int> bones = segments_of(skeleton, {part, arm_.side, 0, arm_.pair});
        if (bones.empty())
            continue;
        const Vec3 knuckle = knuckles.emplace_back(skeleton[bones.front()].joint);
        if (bones.size() > 1)
            curl += (skeleton[bones.back()].joint - knuckle).normalized() - (knuckle - wrist_).normalized();
    }
    if (knuckles.size() < 2)
        return std::nullopt;
    const Vec3 across = knuckles.front() - knuckles.back();
    const Vec3 palm = (arm_.side == Side::Left ? 1 : -1) * axis_.cross(across).normalized();
    return ThumbSide{across, curl.dot(palm) > palm_tuning.clear_curl * count_of(knuckles)};
}

std::optional<ForearmRoll::ThumbSide> ForearmRoll::side_by_skin(const Rig& rig) const {
    const std::vector<Triangle> triangles = moving_triangles(rig.mesh);
    const Eigen::VectorXd areas = vertex_areas(rig.mesh.positions, triangles);
    const Points facings = area_vectors(rig.mesh.positions, triangles);
    const double reach = palm_tuning.most_hand_length * (wrist_ - elbow_).norm();
    std::vector<HandPoint> hand;
    double length = 0;
    double area = 0;
    Vec3 opening = Vec3::Zero();
    for (int vertex = 0; vertex < rig.mesh.vertex_count(); ++vertex) {
        const Vec3 offset = rig.mesh.positions.col(vertex) - wrist_;
        const double along = offset.dot(axis_);
        double own = 0;
        for (const auto& [bone, weight] : rig.weights[vertex])
            own += in_hand_[bone] ? weight : 0;
        if (own > palm_tuning.least_share && areas[vertex] > 0 && along > 0 && offset.norm() < reach) {
            hand.push_back({along, offset - along * axis_, areas[vertex]});
            length = std::max(length, along);
            area += areas[vertex];
            opening += facings.col(vertex);
        }
    }
    if (count_of(hand) < palm_tuning.least_vertices || opening.norm() > palm_tuning.most_opening * area)
        return std::nullopt;
    for (HandPoint& point : hand) {
        point.along /= length;
        point.aside /= length;
    }
    const Mat3 scatter = finger_scatter(hand);
    const Vec3 wide = principal_axes(scatter).col(0);
    const Vec3 thin = axis_.cross(wide);
    if (!(wide.dot(scatter * wide) > std::pow(palm_tuning.least_flatness, 2) * thin.dot(scatter * thin)))
        return std::nullopt;
    const double jut = thumb_jut(hand, wide);
    const bool shows_thumb = std::abs(jut) > palm_tuning.least_jut && std::abs(jut) < palm_tuning.most_jut;
    return ThumbSide{std::copysign(1.0, shows_thumb ? jut : wide.z()) * wide, shows_thumb};
}

double ForearmRoll::angle_to_palm_down(const Rig& rig) const {
    const std::optional<ThumbSide> fingers = side_by_fingers(rig.skeleton);
    const std::optional<ThumbSide> skin = side_by_skin(rig);
    if (!fingers && !skin)
        return 0;
    const Vec3 side = fingers ? fingers->direction : skin->direction;
    const bool shows_thumb = skin && skin->is_clear;
    // Fingers that were laid out in a mitten may have their thumb on the wrong edge.
    if (shows_thumb && skin->direction.dot(side) < 0)
        return 0;
    const Vec3 across = side - side.dot(axis_) * axis_;
    const double angle = std::atan2(axis_.dot(across.cross(Vec3::UnitZ())), across.z());
    if (!fingers && !shows_thumb)
        return std::abs(angle) < palm_tuning.most_without_thumb ? angle : 0;
    if (std::abs(angle) < palm_tuning.most_in_doubt)
        return angle;
    if (!fingers || !(fingers->is_clear || shows_thumb))
        return 0;
    // A forearm turns its palm up by way of the front, so it turns back that way.
    const double pronation = arm_.side == Side::Left ? 1 : -1;
    return angle * pronation > 0 ? angle : angle + 2 * std::numbers::pi * pronation;
}

double ForearmRoll::share(int bone, const Vec3& point) const {
    return in_hand_[bone] ? 1 : in_forearm_[bone] ? along_segment(point, elbow_, wrist_) : 0;
}

Transform ForearmRoll::turn(double angle) const {
    return Eigen::Translation3d(wrist_) * Eigen::AngleAxisd(angle, axis_) * Eigen::Translation3d(-wrist_);
}

Points ForearmRoll::twisted_skin(const Rig& rig, double angle) const {
    Points points = rig.mesh.positions;
    const std::vector<bool> still = still_vertices(rig.mesh);
    parallel_for(count_of(points), 8192, [&](int vertex) {
        const Vec3 point = points.col(vertex);
        double own = 0;
        for (const auto& [bone, weight] : rig.weights[vertex])
            own += weight * share(bone, point);
        if (own > 0 && (still.empty() || !still[vertex]))
            points.col(vertex) = turn(own * angle) * point;
    });
    return points;
}

std::vector<Transform> ForearmRoll::bone_moves(const Skeleton& skeleton, double angle) const {
    std::vector moves(skeleton.size(), Transform::Identity());
    for (int bone = 0; bone < count_of(skeleton); ++bone) {
        if (in_forearm_[bone])
            moves[bone] = turn(angle * (bone == forearm_ ? 0.5 : share(bone, skeleton[bone].joint)));
    }
    return moves;
}

void ForearmRoll::settle_axes(const Skeleton& before, Skeleton& rolled) const {
    const Vec3 hinge = (arm_.hinge.axis + axis_.cross(arm_.hinge.bends_toward)).normalized();
    const bool follows_plan = (before[hand_].axes * Vec3::UnitX()).dot(hinge) > palm_tuning.same_roll;
    for (int index = 0; index < count_of(rolled); ++index) {
        Bone& bone = rolled[index];
        if (in_hand_[index] && follows_plan) {
            const Quat start = index == hand_ ? before[index].axes : rolled[bone.parent].axes;
            bone.axes = (turn_between(start * Vec3::UnitY(), bone.axes * Vec3::UnitY()) * start).normalized();
        } else if (in_forearm_[index] && !in_hand_[index]) {
            bone.axes = before[index].axes;
        }
    }
}

} // namespace marrow
