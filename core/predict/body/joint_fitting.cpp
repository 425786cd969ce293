#include "core/predict/body/joint_fitting.h"

#include "core/base/parallel.h"
#include "core/mesh/objects.h"
#include "core/mesh/query/sections.h"
#include "core/mesh/weld.h"
#include "core/predict/body/skin_regions.h"

namespace marrow {
namespace {

struct JointTuning {
    int stations = 8;           ///< To either side of the joint, at which the limb is cut,
    double reach = 2.5;         ///< over this many sigmas.
    double least_sigma = 0.012; ///< In statures.
    double most_sigma = 0.03;
    double widest = 2.2;      ///< In the limb's usual radii. A wider ring goes round the trunk or both legs too.
    double thinnest = 0.2;    ///< A thinner one is a strap, a cable or a finger.
    double notch_weight = 10; ///< In log odds, for a notch that cuts right through.
    double flesh_notch = 0.3; ///< An elbow or a knee in cloth narrows by this much, a little off its joint,
    double ankle_notch = 0.6; ///< and a shin by this much, well above the ankle.
    double off_centre = 0.3;  ///< In a ring's radii: how far from its centre a joint may lie.
};

constexpr JointTuning joint_tuning;

/// A joint's stretch of a limb.
class LimbStretch {
public:
    LimbStretch(const FoundBody& found, const PlanChain& limb, int joint, double radius)
        : place_(found.joints.at(limb, joint)),
          to_twin_(found.joints.at(found.joints.plan().twin(limb), joint) - place_),
          above_(found.joints.bone(limb, joint - 1).normalized()),
          below_(joint == limb_end && limb.ground_joint ? above_ : found.joints.bone(limb, joint).normalized()),
          radius_(radius),
          sigma_(std::clamp(found.spreads[limb.first_joint + joint], joint_tuning.least_sigma * found.joints.stature(),
                            joint_tuning.most_sigma * found.joints.stature())),
          is_ankle_(joint == limb_end && limb.ground_joint), usual_notch_(joint == limb_hinge ? joint_tuning.flesh_notch
                                                                          : is_ankle_         ? joint_tuning.ankle_notch
                                                                                              : 0) {}

    /// With t the way along the limb, and the notch how much thinner it is there than on both sides,
    ///     P(t) ~ exp(-t^2 / (2 sigma^2) + notch_weight notch(t))
    /// The joint goes to the mean of that, so between the two notches of a ball joint. Nothing if the limb has no
    /// outline there.
    std::optional<Vec3> best_place(const Points& positions, std::vector<Triangle> triangles) const {
        constexpr double folded = 0.5; // A cosine. A cut through a limb that is bent further meets both its halves.
        if (above_.dot(below_) < folded)
            return std::nullopt;
        const double reach = joint_tuning.reach * sigma_ + 2 * joint_tuning.widest * radius_;
        std::erase_if(triangles, [&](const Triangle& triangle) {
            return bounds(positions(Eigen::all, triangle)).exteriorDistance(place_) > reach;
        });
        std::vector<double> ways;
        std::vector<std::optional<Section>> cores;
        std::vector<double> girths;
        std::vector<bool> is_known; // It has an outline there, or a gap. In a robe it has neither.
        for (int station = -joint_tuning.stations; station <= joint_tuning.stations; ++station) {
            const double way = ways.emplace_back(joint_tuning.reach * sigma_ * station / joint_tuning.stations);
            const Vec3 axis = axis_at(way);
            const std::vector<Section> sections = cross_sections(positions, triangles, {axis, axis.dot(point_at(way))});
            cores.push_back(core_of(sections, point_at(way)));
            const bool is_gap = std::ranges::none_of(sections, [&](const Section& section) {
                return (section.centre - point_at(way)).norm() < section.radius + 2 * radius_;
            });
            girths.push_back(cores.back() ? cores.back()->radius : 0);
            is_known.push_back(cores.back() || is_gap);
        }
        Vec3 sum = Vec3::Zero();
        double total = 0;
        double outlined = 0;
        double deepest = 0;
        for (int i = 0; i < count_of(ways); ++i) {
            const double sides = std::min(*std::max_element(girths.begin(), girths.begin() + i + 1),
                                          *std::max_element(girths.begin() + i, girths.end()));
            const double notch = is_known[i] && sides > 0 ? std::max(0.0, 1 - girths[i] / sides - usual_notch_) : 0;
            const double weight = std::exp(-std::pow(ways[i] / sigma_, 2) / 2 + joint_tuning.notch_weight * notch);
            sum += weight * centred(point_at(ways[i]), cores[i]);
            total += weight;
            outlined += cores[i] || notch > 0 ? weight : 0;
            deepest = std::max(deepest, notch);
        }
        // Below an ankle of flesh the rings take in the foot, which draws their centres forward.
        const bool has_outline = outlined > total / 2 && (deepest > 0 || !is_ankle_);
        return has_outline ? std::optional<Vec3>(sum / total) : std::nullopt;
    }

private:
    Vec3 point_at(double way) const { return place_ + way * (way < 0 ? above_ : below_); }

    Vec3 axis_at(double way) const {
        const double turned = std::clamp(0.5 + way / (2 * radius_), 0.0, 1.0);
        return ((1 - turned) * above_ + turned * below_).normalized();
    }

    /// The limb itself: the widest ring that is near, or else the one within that, as an arm is within its sleeve.
    std::optional<Section> core_of(std::vector<Section> sections, const Vec3& point) const {
        std::ranges::stable_sort(sections, std::greater<>(), &Section::radius);
        std::optional<Section> core;
        for (const Section& ring : sections) {
            const bool is_shared = (point + to_twin_ - ring.centre).norm() < ring.radius + sigma_; // As a robe is.
            const bool is_limb = ring.is_ring && !is_shared && ring.radius < joint_tuning.widest * radius_ &&
                                 ring.radius > joint_tuning.thinnest * radius_;
            if (is_limb && (core ? (ring.centre - core->centre).norm() + ring.radius / 2 < core->radius
                                 : (ring.centre - point).norm() < ring.radius + sigma_))
                core = ring;
        }
        return core;
    }

    /// The two guesses, each weighted by 1 / its variance.
    Vec3 centred(const Vec3& point, const std::optional<Section>& ring) const {
        if (!ring)
            return point;
        return point + (ring->centre - point) / (1 + std::pow(joint_tuning.off_centre * ring->radius / sigma_, 2));
    }

    Vec3 place_;
    Vec3 to_twin_;
    Vec3 above_;
    Vec3 below_;
    double radius_;
    double sigma_;
    bool is_ankle_;
    double usual_notch_;
};

} // namespace

void fit_joints_to_shape(FoundBody& found, const Mesh& mesh) {
    const FoundBody seen = found;
    centre_in_limbs(found);
    const std::vector<Triangle> moving = moving_triangles(mesh);
    if (moving.empty())
        return;
    const Welding welding = weld(std::array{&mesh.positions}, moving);
    const Points positions = gather(mesh.positions, welding.sources);
    const std::vector<Triangle> triangles = welding.apply(moving);
    const std::array<double, body_region_count> radii = usual_radii(seen);
    const std::span<const PlanChain> limbs = seen.joints.plan().limbs();
    parallel_for(2 * count_of(limbs), 1, [&](int index) {
        const PlanChain& limb = limbs[index / 2];
        const int joint = index % 2 == 0 ? limb_hinge : limb_end;
        const LimbStretch stretch(seen, limb, joint, radii[first_region_of(limb) + limb_hinge]);
        if (const std::optional<Vec3> place = stretch.best_place(positions, triangles); place && place->allFinite())
            found.joints.places.col(limb.first_joint + joint) = *place;
    });
}

} // namespace marrow
