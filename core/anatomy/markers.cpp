#include "core/anatomy/markers.h"

#include <algorithm>

namespace marrow {
namespace {

struct MarkerSite {
    std::string name;
    std::vector<std::pair<int, double>>
        joints; ///< Each with how much of the marker's move it takes. The first is at it.
};

const std::vector<MarkerSite>& sites() {
    using enum BodyJoint;
    static const std::vector<MarkerSite> all = [] {
        std::vector<MarkerSite> list{{"chin", {{index_of(Head), 1}, {index_of(Neck), 0.8}}},
                                     {"groin",
                                      {{index_of(Hips), 1},
                                       {index_of(Thigh, Side::Left), 1},
                                       {index_of(Thigh, Side::Right), 1},
                                       {index_of(Waist), 0.5}}}};
        for (const auto& [word, joint, followers] : {std::tuple{"wrist", Hand, 1},
                                                     {"elbow", Forearm, 0},
                                                     {"knee", Shin, 0},
                                                     {"shoulder", UpperArm, 0},
                                                     {"ankle", Foot, 2}}) {
            for (const Side side : both_sides) {
                list.push_back({std::string(side == Side::Left ? "left_" : "right_") + word, {}});
                for (int k = 0; k <= followers; ++k)
                    list.back().joints.emplace_back(index_of(joint, side) + k, 1);
            }
        }
        return list;
    }();
    return all;
}

Vec3 place_of(const MarkerSite& site, const BodyJoints& body) {
    // In lengths of the head or the trunk: the chin is before and below the head's joint, and the groin below the
    // hips'.
    const Vec3 offset = site.name == "chin"    ? Vec3(body.bone(BodyJoint::Head).norm() * Vec3(0, -0.15, 0.45))
                        : site.name == "groin" ? Vec3(0, -0.27 * body.trunk_length(), 0)
                                               : Vec3::Zero();
    return body.places.col(site.joints[0].first) + body_axes(body).transpose() * offset;
}

} // namespace

const std::vector<std::string>& marker_names() {
    static const std::vector<std::string> names = [] {
        std::vector<std::string> list(sites().size());
        std::ranges::transform(sites(), list.begin(), &MarkerSite::name);
        return list;
    }();
    return names;
}

std::vector<BodyMarker> markers_of(const BodyJoints& body) {
    std::vector<BodyMarker> markers;
    for (const MarkerSite& site : sites())
        markers.push_back({site.name, place_of(site, body)});
    return markers;
}

std::vector<bool> apply_markers(BodyJoints& body, std::span<const BodyMarker> markers) {
    std::vector<bool> moved(body_joint_count);
    constexpr int rounds = 4; // The chin's and the groin's offsets change a little as the joints move.
    for (int round = 0; round < rounds; ++round) {
        for (const BodyMarker& marker : markers) {
            const auto site = std::ranges::find(sites(), marker.name, &MarkerSite::name);
            if (site == sites().end())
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
