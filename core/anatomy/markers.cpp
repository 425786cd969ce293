#include "core/anatomy/markers.h"

#include "core/anatomy/body_plan.h"

#include <algorithm>

namespace marrow {
namespace {

/// From the head's joint to the chin, in the body's axes and in lengths of the head.
const Vec3 chin_offset(0, -0.15, 0.45);

/// From the hips' joint to the groin, in trunks.
const Vec3 groin_offset(0, -0.27, 0);

/// How much of the chin's move the neck takes, and of the groin's the waist, so that neither bone folds back.
constexpr double neck_follows_chin = 0.8;
constexpr double waist_follows_groin = 0.5;

/// The offsets of the chin and the groin change a little as the joints move, so placing them is a fixed-point
/// iteration.
constexpr int marker_rounds = 4;

/// In shins. An ankle that is raised or lowered by more was on the wrong part of the leg, and takes its foot along.
constexpr double ankle_play = 0.5;

struct MarkerSite {
    std::string name;
    std::vector<std::pair<int, double>> joints; ///< Each with its share of the marker's move. The first is at it.
    Vec3 offset = Vec3::Zero();                 ///< From that joint to the marker, in the body's axes.
    bool is_fine = false;
    const PlanChain* standing_leg = nullptr; ///< The one whose ankle it is, if that has toes to keep on the ground.
};

MarkerSite limb_site(const PlanChain& limb, int joint, bool moves_pelvis) {
    const PlanJoint& own = limb.joints[joint];
    MarkerSite site{.name = own.marker.empty() ? (limb.side == Side::Left ? "left_" : "right_") + own.fine_marker
                                               : limb.marker_name(joint),
                    .joints = {},
                    .is_fine = own.marker.empty(),
                    .standing_leg = joint == limb_end && limb.ground_joint ? &limb : nullptr};
    // A wrist takes the hand along, and an ankle the foot.
    for (int moved = joint; moved <= (joint < limb_end ? joint : limb.joint_count() - 1); ++moved)
        site.joints.emplace_back(limb.first_joint + moved, 1);
    if (joint == limb_top && limb.parent.part == BodyPart::Hips && moves_pelvis) {
        site.joints.emplace_back(index_of(BodyJoint::Hips), 0.5); // Half for each side.
        site.joints.emplace_back(index_of(BodyJoint::Waist), 0.5 * waist_follows_groin);
    }
    return site;
}

/// @param hips_move_pelvis false if the groin's marker has settled it.
std::vector<MarkerSite> marker_sites(const BodyJoints& body, bool hips_move_pelvis = true) {
    using enum BodyJoint;
    const BodyPlan& plan = body.plan();
    std::vector<MarkerSite> sites{
        {"chin", {{index_of(Head), 1}, {index_of(Neck), neck_follows_chin}}, body.bone(Head).norm() * chin_offset},
        {"groin",
         {{index_of(Hips), 1},
          {plan.hind_limb().first_joint, 1},
          {plan.twin(plan.hind_limb()).first_joint, 1},
          {index_of(Waist), waist_follows_groin}},
         body.trunk_length() * groin_offset}};
    for (const PlanChain& limb : plan.limbs()) {
        for (int joint = 0; joint < limb.joint_count(); ++joint) {
            if (!limb.joints[joint].marker.empty() || !limb.joints[joint].fine_marker.empty())
                sites.push_back(limb_site(limb, joint, hips_move_pelvis));
        }
    }
    return sites;
}

Vec3 place_of(const MarkerSite& site, const BodyJoints& body) {
    return body.places.col(site.joints[0].first) + body_axes(body).transpose() * site.offset;
}

/// The part of an ankle's move that its toes do not share: up, or down as far as the toes are below it.
Vec3 lift_of_ankle(const BodyJoints& body, const PlanChain& leg, const Vec3& shift) {
    constexpr double standing = 0.5; // A cosine.
    const Vec3 shin = body.bone(leg, limb_hinge);
    const Vec3 bodys_up = body_axes(body).row(1);
    const Vec3 up = bodys_up.dot(-shin.normalized()) > standing ? bodys_up : Vec3(-shin.normalized());
    const double play = ankle_play * shin.norm();
    const double above_toes = std::clamp(-up.dot(body.bone(leg, limb_end)), 0.0, play);
    return std::clamp(up.dot(shift), -above_toes, play) * up;
}

std::vector<BodyMarker> placed_markers(const BodyJoints& body, bool are_fine) {
    std::vector<BodyMarker> markers;
    for (const MarkerSite& site : marker_sites(body)) {
        if (site.is_fine == are_fine)
            markers.push_back({site.name, place_of(site, body)});
    }
    return markers;
}

std::vector<std::string> names_in_standard_plans(bool are_fine) {
    std::vector<std::string> all;
    for (const BodyPlan& plan : standard_plans()) {
        for (const BodyMarker& marker : placed_markers({plan.kind}, are_fine)) {
            if (std::ranges::count(all, marker.name) == 0)
                all.push_back(marker.name);
        }
    }
    return all;
}

} // namespace

const std::vector<std::string>& marker_names() {
    static const std::vector<std::string> names = names_in_standard_plans(false);
    return names;
}

const std::vector<std::string>& fine_marker_names() {
    static const std::vector<std::string> names = names_in_standard_plans(true);
    return names;
}

std::vector<BodyMarker> markers_of(const BodyJoints& body) {
    return placed_markers(body, false);
}

std::vector<BodyMarker> fine_markers_of(const BodyJoints& body) {
    return placed_markers(body, true);
}

std::string twin_marker(const std::string& name) {
    const std::string part = name.substr(name.find('_') + 1);
    return name.starts_with("left_") ? "right_" + part : name.starts_with("right_") ? "left_" + part : "";
}

Role marked_role(BodyKind kind, const std::string& name) {
    const BodyJoints body{kind};
    const std::vector<MarkerSite> sites = marker_sites(body);
    const auto site = std::ranges::find(sites, name, &MarkerSite::name);
    return site == sites.end() ? Role() : body.plan().role_at(site->joints[0].first);
}

std::vector<BodyMarker> with_given(std::vector<BodyMarker> found, std::span<const BodyMarker> given) {
    for (BodyMarker& marker : found) {
        if (const auto own = std::ranges::find(given, marker.name, &BodyMarker::name); own != given.end())
            marker = *own;
    }
    return found;
}

std::vector<bool> apply_markers(BodyJoints& body, std::span<const BodyMarker> markers) {
    std::vector<bool> moved(body.places.cols());
    std::vector<BodyMarker> in_order(markers.begin(), markers.end()); // A fine one has the last word on its joint.
    std::ranges::stable_sort(in_order, {},
                             [](const BodyMarker& own) { return std::ranges::count(fine_marker_names(), own.name); });
    const bool has_groin = std::ranges::count(markers, "groin", &BodyMarker::name) > 0;
    for (int round = 0; round < marker_rounds; ++round) {
        for (const BodyMarker& marker : in_order) {
            const std::vector<MarkerSite> sites = marker_sites(body, !has_groin);
            const auto site = std::ranges::find(sites, marker.name, &MarkerSite::name);
            if (site == sites.end())
                continue;
            const Vec3 shift = marker.place - place_of(*site, body);
            const Vec3 lift =
                site->standing_leg != nullptr ? lift_of_ankle(body, *site->standing_leg, shift) : Vec3::Zero();
            for (const auto& [joint, share] : site->joints) {
                body.places.col(joint) += share * (joint == site->joints[0].first ? shift : Vec3(shift - lift));
                moved[joint] = moved[joint] || share == 1;
            }
        }
    }
    return moved;
}

} // namespace marrow
