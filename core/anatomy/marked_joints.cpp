#include "core/anatomy/marked_joints.h"

#include "core/anatomy/body_plan.h"
#include "core/base/assertion.h"

#include <algorithm>

namespace marrow {
namespace {

/// Lengths are parts of the way from the groin to the shoulders.
struct MarkedTuning {
    double hip_rise = 0.14;  ///< From the groin to the hip joints.
    double neck_rise = 0.13; ///< From the shoulders.
    double hips_rise = 0.12; ///< From the hip joints toward the neck, as a part of that way.
    double narrowest_hips = 0.3;
    double widest_hips = 0.6; ///< Both as parts of the shoulders' width. Between them, the knees decide.
    double head_rise = 0.04;  ///< From the chin.
    double least_head = 0.1;
    double toes = 0.65; ///< From the ankle to the tip.
};

constexpr MarkedTuning marked_tuning;

Vec3 marked_place(std::span<const BodyMarker> markers, const std::string& name) {
    const auto marker = std::ranges::find(markers, name, &BodyMarker::name);
    MARROW_ASSERT(marker != markers.end());
    return marker->place;
}

/// Halfway between the two sides' markers.
Vec3 marked_middle(std::span<const BodyMarker> markers, const std::string& joint) {
    return (marked_place(markers, "left_" + joint) + marked_place(markers, "right_" + joint)) / 2;
}

/// How far the skin goes in a direction, among the points that `is_own` admits; `least` at the least.
template <class Test>
double reach_along(const Points& skin, const Vec3& start, const Vec3& direction, double least, const Test& is_own) {
    for (const auto& point : skin.colwise()) {
        if (const double along = direction.dot(point - start); along > least && is_own(point))
            least = along;
    }
    return least;
}

void place_trunk(BodyJoints& body, std::span<const BodyMarker> markers, const Points& skin) {
    using enum BodyJoint;
    const BodyPlan& plan = body.plan();
    const Vec3 groin = marked_place(markers, "groin");
    const Vec3 chin = marked_place(markers, "chin");
    const Vec3 shoulders = body.middle(plan.front_limb(), limb_top);
    const Vec3 trunk = shoulders - groin;
    const Vec3 half_width = body.at(plan.front_limb(), limb_top) - shoulders;
    const Vec3 knee = body.at(plan.hind_limb(), limb_hinge) - body.middle(plan.hind_limb(), limb_hinge);
    const bool is_upright = plan.posture == Posture::Upright;
    const Vec3 up = (is_upright ? trunk : trunk.cross(half_width)).normalized();
    const Vec3 pelvis = groin + (is_upright ? 1 : 2) * marked_tuning.hip_rise * trunk.norm() * up;
    const Vec3 hip = half_width * std::clamp(knee.norm() / (half_width.norm() + std::numeric_limits<double>::min()),
                                             marked_tuning.narrowest_hips, is_upright ? marked_tuning.widest_hips : 1);
    body.places.col(plan.hind_limb().first_joint) = pelvis + hip;
    body.places.col(plan.twin(plan.hind_limb()).first_joint) = pelvis - hip;
    const Vec3 neck = shoulders + marked_tuning.neck_rise * trunk.norm() * up;
    body.places.col(index_of(Neck)) = neck;
    body.places.col(index_of(Hips)) = pelvis + marked_tuning.hips_rise * (neck - pelvis);
    body.places.col(index_of(Waist)) = (body.at(Hips) + neck) / 2;

    // A person's head sits over the neck, whatever juts out before it. An animal's ends a little beyond its chin.
    const double rise = marked_tuning.head_rise * trunk.norm();
    const Vec3 head =
        is_upright ? Vec3(neck + std::max(rise, up.dot(chin - neck) + rise) * up)
                   : Vec3(chin + rise * up + marked_tuning.neck_rise * trunk.norm() * (neck - chin).normalized());
    const Vec3 onward = is_upright ? up : (chin + rise * up - neck).normalized();
    const double width = std::max(half_width.norm(), (chin - head).norm());
    const double length = reach_along(skin, head, onward, marked_tuning.least_head * trunk.norm(),
                                      [&](const Vec3& point) { return onward.cross(point - head).norm() < width; });
    body.places.col(index_of(Head)) = head;
    body.places.col(index_of(HeadTip)) = head + length * onward;
}

/// A hand goes on in the line of its forearm. A foot goes down to its sole, and then forward.
void place_tip(BodyJoints& body, const PlanChain& limb, const Points& skin) {
    const Vec3 end = body.at(limb, limb_end);
    const Vec3 lower = body.bone(limb, limb_hinge);
    const Vec3 along = lower.normalized();
    const auto is_own = [&](const Vec3& point) {
        const double distance = (point - end).norm();
        return along.dot(point - end) > 0 && distance < 1.5 * lower.norm() &&
               std::ranges::none_of(body.plan().limbs(), [&](const PlanChain& other) {
                   return &other != &limb &&
                          distance_to_segment(point, body.at(other, limb_hinge), body.at(other, limb_end)) < distance;
               });
    };
    constexpr double least = 0.15; // Of the forearm or the shin.
    const Vec3 down = along * reach_along(skin, end, along, least * lower.norm(), [&](const Vec3& point) {
                          return is_own(point) && along.cross(point - end).norm() < lower.norm() / 2;
                      });
    const Vec3 front = body_axes(body).row(2);
    const Vec3 ahead = limb.ground_joint
                           ? Vec3(front * reach_along(skin, end + down, front, least * lower.norm(), is_own))
                           : Vec3::Zero();
    constexpr double inside_sole = 0.8;
    const Vec3 tip = end + (limb.ground_joint ? inside_sole : 1) * down + ahead;
    body.places.col(limb.first_joint + limb.joint_count() - 1) = tip;
    // A person's toes start at the ball of the foot, and an animal's where its hock comes down.
    if (limb.joint_count() > limb_end + 2)
        body.places.col(limb.first_joint + limb_end + 1) = *limb.ground_joint == limb_end
                                                               ? Vec3(tip - (1 - marked_tuning.toes) * ahead)
                                                               : Vec3(end + marked_tuning.toes * down);
}

} // namespace

std::optional<BodyKind> body_of_markers(std::span<const BodyMarker> markers) {
    if (std::ranges::any_of(marker_names(), [&](const std::string& name) {
            return std::ranges::count(markers, name, &BodyMarker::name) == 0;
        }))
        return std::nullopt;
    const Vec3 groin = marked_place(markers, "groin");
    const Vec3 shoulders = marked_middle(markers, "shoulder");
    const Vec3 legs = (groin - marked_middle(markers, "ankle")).normalized();
    constexpr double in_line = 0.6; // A cosine.
    // One who sits has their legs across their trunk too, but not their arms beside them.
    const bool is_on_all_fours = (shoulders - groin).normalized().dot(legs) < in_line &&
                                 (shoulders - marked_middle(markers, "wrist")).normalized().dot(legs) > in_line;
    return std::ranges::find(standard_plans(), is_on_all_fours ? Posture::Level : Posture::Upright, &BodyPlan::posture)
        ->kind;
}

BodyJoints joints_from_markers(BodyKind kind, std::span<const BodyMarker> markers, const Points& skin) {
    MARROW_ASSERT(count_of(skin) > 0);
    BodyJoints body{kind};
    for (const PlanChain& limb : body.plan().limbs()) {
        for (int joint = 0; joint < limb.joint_count(); ++joint) {
            if (!limb.joints[joint].marker.empty())
                body.places.col(limb.first_joint + joint) = marked_place(markers, limb.marker_name(joint));
        }
    }
    place_trunk(body, markers, skin);
    for (const PlanChain& limb : body.plan().limbs())
        place_tip(body, limb, skin);
    return body;
}

} // namespace marrow
