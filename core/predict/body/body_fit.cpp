#include "core/predict/body/body_fit.h"

#include "core/mesh/query/point_search.h"
#include "core/predict/body/network_plan.h"

namespace marrow {
namespace {

/// Lengths are in statures.
struct FitTuning {
    double off_skin = 0.025; ///< A bone may pass this far outside, as between a robot's pieces.
    double limb_radii = 2.5; ///< Skin that is further than this many radii from its limb's bones,
    double slack = 0.04;     ///< and this much more, is of some other limb.
    double outside_cost = 8; ///< In log odds, were all of it so.
    double unexplained_cost = 8;
    double softness = 0.015; ///< Skin that is within this of two bones' flesh is shared between them.
};

constexpr FitTuning fit_tuning;

double share_outside(const FoundBody& found) {
    constexpr int steps = 5;
    const PointSearch search(found.surface.positions);
    const BodyJoints& body = found.joints;
    double outside = 0;
    double whole = 0;
    for (const PlanChain& chain : body.plan().chains) {
        for (int joint = 0; joint + 1 < chain.joint_count(); ++joint) {
            const Vec3 bone = body.bone(chain, joint);
            whole += bone.norm();
            for (int step = 0; step < steps; ++step) {
                const Vec3 point = body.at(chain, joint) + (step + 0.5) / steps * bone;
                const int nearest = search.nearest(point);
                if ((point - found.surface.positions.col(nearest)).dot(found.surface.normals.col(nearest)) >
                    fit_tuning.off_skin * body.stature())
                    outside += bone.norm() / steps;
            }
        }
    }
    return whole > 0 ? outside / whole : 1;
}

double share_unexplained(const FoundBody& found) {
    int astray = 0;
    int all = 0;
    for (const PlanChain& limb : found.joints.plan().limbs()) {
        const int first = first_region_of(limb);
        std::vector<double> distances;
        for (int i = 0; i < found.regions.cols(); ++i) {
            if (found.regions.col(i).segment<3>(first).sum() < 0.5F)
                continue;
            double& nearest = distances.emplace_back(std::numeric_limits<double>::infinity());
            for (int region = first; region < first + 3; ++region)
                nearest = std::min(nearest, distance_to_region(found.joints, region, found.labelled.positions.col(i)));
        }
        if (distances.empty())
            continue;
        std::ranges::sort(distances);
        // Not the median, which a second limb would move.
        const double reach =
            fit_tuning.limb_radii * distances[distances.size() / 3] + fit_tuning.slack * found.joints.stature();
        astray += static_cast<int>(distances.end() - std::ranges::upper_bound(distances, reach));
        all += count_of(distances);
    }
    return all > 0 ? static_cast<double>(astray) / all : 0;
}

} // namespace

double BodyFit::cost() const {
    return fit_tuning.outside_cost * outside + fit_tuning.unexplained_cost * unexplained;
}

BodyFit measure_fit(const FoundBody& found) {
    return {share_outside(found), share_unexplained(found)};
}

double distance_to_region(const BodyJoints& body, int region, const Vec3& point) {
    const int first = first_joint_of(region, body.plan());
    const bool is_foot =
        region == index_of(SkinRegion::Foot, Side::Left) || region == index_of(SkinRegion::Foot, Side::Right);
    double nearest = std::numeric_limits<double>::infinity();
    for (int joint = first; joint < first + (region == 0 ? 3 : is_foot ? 2 : 1); ++joint)
        nearest = std::min(nearest, distance_to_segment(point, body.places.col(joint), body.places.col(joint + 1)));
    return nearest;
}

/// With d the distance from a bone, r its radius, and a the angle between the skin's normal and the way from the bone,
///     P(bone) ~ ((|d - r| + softness) (1.6 - 0.6 cos a))^-4
FoundBody body_on_joints(const OrientedPoints& surface, const BodyJoints& joints) {
    constexpr int most_labelled = 3000;
    constexpr int girdling = 16; // So many of the surface's points reach round a bone's middle.
    const int count = std::min(most_labelled, count_of(surface.positions));
    FoundBody found;
    found.joints = joints;
    found.spreads.setZero(count_of(joints.places));
    found.surface = surface;
    found.labelled = {surface.positions.leftCols(count), surface.normals.leftCols(count)};
    found.regions.setZero(skin_region_count, count);
    const PointSearch search(surface.positions);
    const double stature = std::max(joints.stature(), std::numeric_limits<double>::min());
    for (const PlanChain& chain : joints.plan().chains) {
        for (int joint = 0; joint + 1 < chain.joint_count(); ++joint) {
            const Vec3 start = joints.at(chain, joint);
            const Vec3 bone = joints.bone(chain, joint);
            const double radius = distance_to_segment(
                surface.positions.col(search.nearest(start + bone / 2, girdling).back()), start, start + bone);
            const int region = region_of(chain.role(joint));
            for (int i = 0; i < count; ++i) {
                Vec3 offset = surface.positions.col(i) - start;
                offset -=
                    bone.isZero() ? bone : Vec3(std::clamp(offset.dot(bone) / bone.squaredNorm(), 0.0, 1.0) * bone);
                const double cost = (std::abs(offset.norm() - radius) / stature + fit_tuning.softness) *
                                    (1.6 - 0.6 * offset.normalized().dot(surface.normals.col(i)));
                found.regions(region, i) = std::max(found.regions(region, i), static_cast<float>(std::pow(cost, -4)));
            }
        }
    }
    found.regions.array() += std::numeric_limits<float>::min();
    found.regions.array().rowwise() /= found.regions.array().colwise().sum().eval();
    return found;
}

} // namespace marrow
