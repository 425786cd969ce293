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

struct MarkerSite {
    std::string name;
    std::vector<std::pair<int, double>> joints; ///< Each with its share of the marker's move. The first is at it.
    Vec3 offset = Vec3::Zero();                 ///< From that joint to the marker, in the body's axes.
};

std::vector<MarkerSite> marker_sites(const BodyJoints& body) {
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
            if (limb.joints[joint].marker.empty())
                continue;
            MarkerSite& site = sites.emplace_back();
            site.name = limb.marker_name(joint);
            // A wrist takes the hand along, and an ankle the foot.
            const int last = joint < limb_end ? joint : limb.joint_count() - 1;
            for (int moved = joint; moved <= last; ++moved)
                site.joints.emplace_back(limb.first_joint + moved, 1);
        }
    }
    return sites;
}

Vec3 place_of(const MarkerSite& site, const BodyJoints& body) {
    return body.places.col(site.joints[0].first) + body_axes(body).transpose() * site.offset;
}

} // namespace

const std::vector<std::string>& marker_names() {
    static const std::vector<std::string> names = [] {
        std::vector<std::string> all;
        for (const BodyPlan& plan : standard_plans()) {
            for (const MarkerSite& site : marker_sites({plan.kind})) {
                if (std::ranges::count(all, site.name) == 0)
                    all.push_back(site.name);
            }
        }
        return all;
    }();
    return names;
}

std::vector<BodyMarker> markers_of(const BodyJoints& body) {
    std::vector<BodyMarker> markers;
    for (const MarkerSite& site : marker_sites(body))
        markers.push_back({site.name, place_of(site, body)});
    return markers;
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
    for (int round = 0; round < marker_rounds; ++round) {
        for (const BodyMarker& marker : markers) {
            const std::vector<MarkerSite> sites = marker_sites(body);
            const auto site = std::ranges::find(sites, marker.name, &MarkerSite::name);
            if (site == sites.end())
                continue;
            const Vec3 shift = marker.place - place_of(*site, body);
            for (const auto& [joint, share] : site->joints) {
                body.places.col(joint) += share * shift;
                moved[joint] = moved[joint] || share == 1;
            }
        }
    }
    return moved;
}

} // namespace marrow
