#include "core/anatomy/anatomy.h"

#include "core/anatomy/anatomy_tuning.h"
#include "core/base/assertion.h"
#include "core/base/tree.h"
#include "core/mesh/symmetry/mirror_plane.h"
#include "core/rig/regions.h"

#include <algorithm>
#include <ranges>
#include <utility>

namespace marrow {
namespace {

constexpr const AnatomyTuning& tuning = anatomy_tuning;

/// The mismatch of two subtrees that cannot be a pair.
constexpr double no_pair = 9;

/// Added to a divisor that may be zero.
constexpr double least_extent = 1e-300;

/// The parents of the same tree, hung from `root`.
std::vector<int> rerooted(std::span<const int> parents, int root) {
    std::vector<int> result(parents.begin(), parents.end());
    int below = -1;
    for (const int bone : path_to_root(parents, root))
        result[bone] = std::exchange(below, bone);
    return result;
}

std::vector<Region> subtree_regions(std::vector<Region> regions, std::span<const int> parents) {
    const std::vector<int> order = parents_first(parents);
    for (const int bone : std::views::reverse(order)) {
        if (parents[bone] >= 0)
            regions[parents[bone]] += regions[bone];
    }
    return regions;
}

/// A bulky bone near the middle, and best a fork: a large head is not the torso.
int find_torso(const Skeleton& skeleton, std::span<const Region> regions) {
    const auto children = children_of(parents_of(skeleton));
    const std::vector<int> steps = tree_distances(parents_of(skeleton), tree_centre(parents_of(skeleton)));
    return std::ranges::max(all_indices(count_of(skeleton)), {}, [&](int bone) {
        const std::size_t links = children[bone].size() + (skeleton[bone].parent < 0 ? 0 : 1);
        const bool lateral = skeleton[bone].twin >= 0 && skeleton[bone].twin != bone;
        const double fitness = lateral     ? tuning.paired_torso_fitness
                               : links < 2 ? tuning.leaf_torso_fitness
                               : links < 3 ? tuning.link_torso_fitness
                                           : 1;
        return fitness * regions[bone].girth() * std::sqrt(regions[bone].area) / (2 + steps[bone]);
    });
}

/// The sagittal plane, if the body has one.
std::optional<Plane> find_midplane(const Rig& rig, std::span<const Region> regions, const Vec3& up) {
    std::vector<int> twins;
    Points centres(3, rig.bone_count());
    for (int bone = 0; bone < rig.bone_count(); ++bone) {
        centres.col(bone) = regions[bone].centre();
        twins.push_back(rig.skeleton[bone].twin);
    }
    if (std::ranges::min(twins) >= 0 && !std::ranges::is_sorted(twins))
        return fit_mirror_plane(centres, gather(centres, twins));

    // A person is nearly symmetric front to back too, but that plane has no limbs on its sides.
    const auto cost = [&](const MirrorPlane& candidate) {
        double bones_beside = 0;
        for (const Region& region : regions)
            bones_beside += std::abs(candidate.plane.height(region.centre())) >
                                    tuning.beside_midplane * region.spread(candidate.plane.normal)
                                ? 1
                                : 0;
        return candidate.mismatch * (1 + std::abs(candidate.plane.normal.dot(up))) /
               (tuning.aside_floor + bones_beside / count_of(regions));
    };
    const MirrorPlane best = std::ranges::min(mirror_planes(rig.mesh.positions, rig.mesh.triangles()), {}, cost);
    return best.mismatch < tuning.most_asymmetry ? std::optional(best.plane) : std::nullopt;
}

class AnatomyFinder {
public:
    AnatomyFinder(const Rig& rig, const Vec3& up)
        : rig_(rig), up_(up), regions_(bone_regions(rig)), heights_(up.transpose() * rig.mesh.positions) {
        hang_from(find_torso(rig.skeleton, regions_));
    }

    Anatomy find() {
        if (const std::optional<Plane> midplane = find_midplane(rig_, regions_, up_)) {
            pair_limbs(*midplane);
            // One pair across a level plane is more likely the two ends of one upright body.
            if (anatomy_.limbs.size() == 1 && std::abs(midplane->normal.dot(up_)) > tuning.level_plane)
                anatomy_.limbs.clear();
            orient(*midplane);
        }
        for (int bone = 0; bone < rig_.bone_count(); ++bone) {
            anatomy_.girths.push_back(regions_[bone].girth());
            anatomy_.areas.push_back(subtrees_[bone].area);
        }
        return anatomy_;
    }

private:
    void hang_from(int root) {
        anatomy_.pelvis = root;
        anatomy_.parents = rerooted(parents_of(rig_.skeleton), root);
        subtrees_ = subtree_regions(regions_, anatomy_.parents);
    }

    bool is_within(int bone, int limb) const { return descends_from(anatomy_.parents, bone, limb); }

    bool is_in_limb(int bone) const {
        return std::ranges::any_of(anatomy_.limbs, [&](const auto& pair) {
            return is_within(bone, pair.left) || is_within(bone, pair.right);
        });
    }

    /// From 0 on the ground to 1 at the top.
    double elevation(double height) const { return (height - ground_) / (top_ - ground_ + least_extent); }

    bool reaches_ground(int limb) const {
        for (int bone = 0; bone < rig_.bone_count(); ++bone) {
            const Region& region = regions_[bone];
            if (is_within(bone, limb) && region.area > 0 &&
                elevation(up_.dot(region.centre()) - tuning.half_extent * region.spread(up_)) < tuning.ground_height)
                return true;
        }
        return false;
    }

    /// How far a subtree lies to one side, in its own standard deviations.
    double lateral_offset(const Plane& plane, int bone) const {
        return plane.height(subtrees_[bone].centre()) / (subtrees_[bone].spread(plane.normal) + least_extent);
    }

    /// From 0 for two subtrees that are each other's reflection, to `no_pair` for two that cannot be:
    ///     |reflected centre - other centre| / radius of gyration + size_mismatch_cost · |log(area / other area)|
    double mismatch(const Plane& plane, int bone, int other) const {
        if (other == bone || other == anatomy_.pelvis || is_within(other, bone) || is_within(bone, other))
            return no_pair;
        if (rig_.skeleton[bone].twin >= 0)
            return rig_.skeleton[bone].twin == other && !is_in_limb(other) ? 0 : no_pair;
        const auto [own_side, other_side] = std::pair(lateral_offset(plane, bone), lateral_offset(plane, other));
        if (is_in_limb(other) || own_side * other_side > -tuning.least_opposition ||
            std::min(std::abs(own_side), std::abs(other_side)) < tuning.least_aside)
            return no_pair;
        const Region& own = subtrees_[bone];
        return (plane.reflect(own.centre()) - subtrees_[other].centre()).norm() / std::sqrt(own.covariance().trace()) +
               tuning.size_mismatch_cost * std::abs(std::log(own.area / subtrees_[other].area));
    }

    /// Pairs the largest subtrees that lie on opposite sides and are about each other's reflection.
    void pair_limbs(const Plane& plane) {
        std::vector<int> order = all_indices(rig_.bone_count());
        std::ranges::stable_sort(order, std::greater<>(), [&](int bone) { return subtrees_[bone].area; });
        const auto children = children_of(anatomy_.parents);
        for (const int bone : order) {
            if (bone == anatomy_.pelvis || is_in_limb(bone))
                continue;
            const int other =
                std::ranges::min(order, {}, [&](int candidate) { return mismatch(plane, bone, candidate); });
            const double pair_mismatch = mismatch(plane, bone, other);
            // A shoulder that also carries the neck passes for an arm, but one of its branches is a far better one.
            const auto is_better = [&](int part) {
                const int fork = anatomy_.parents[part];
                return fork >= 0 && children[fork].size() > 1 && is_within(fork, bone) &&
                       mismatch(plane, part, other) < tuning.better_branch * pair_mismatch;
            };
            if (pair_mismatch < tuning.most_limb_mismatch && std::ranges::none_of(order, is_better)) {
                const bool stands = std::abs(plane.normal.dot(up_)) < tuning.level_plane &&
                                    (reaches_ground(bone) || reaches_ground(other));
                const bool is_left = lateral_offset(plane, bone) > 0;
                anatomy_.limbs.push_back({is_left ? bone : other, is_left ? other : bone, stands});
            }
        }
    }

    double place_along(const Anatomy::LimbPair& pair, const Vec3& axis) const {
        return axis.dot(subtrees_[pair.left].centre() + subtrees_[pair.right].centre()) / 2;
    }

    /// Positive if the front is along `axis`: toes stick out ahead of the ankles.
    double front_score_by_toes(const Vec3& axis) const {
        const auto middle_of_band = [&](double low, double high) {
            Eigen::AlignedBox1d span;
            for (int vertex = 0; vertex < rig_.mesh.vertex_count(); ++vertex) {
                if (const double e = elevation(heights_[vertex]); e >= low && e <= high)
                    span.extend(Eigen::Matrix<double, 1, 1>(axis.dot(rig_.mesh.positions.col(vertex))));
            }
            return span.isEmpty() ? NAN : span.center()[0];
        };
        const double score =
            middle_of_band(0, tuning.sole_height) - middle_of_band(tuning.ankle_bottom, tuning.ankle_top);
        return std::isfinite(score) ? score : axis.z();
    }

    /// Positive if the front is along `axis`: more of the body sticks out beyond the legs at the head than at the tail,
    /// and it is carried higher.
    double front_score_by_head(const Vec3& axis) const {
        Eigen::AlignedBox1d legs;
        for (const auto& pair : anatomy_.limbs) {
            for (const double side : {-tuning.half_extent, tuning.half_extent}) {
                if (pair.stands)
                    legs.extend(Eigen::Matrix<double, 1, 1>(place_along(pair, axis) +
                                                            side * subtrees_[pair.left].spread(axis)));
            }
        }
        double ahead = 0;
        double behind = 0;
        for (int bone = 0; bone < rig_.bone_count(); ++bone) {
            const Region& region = regions_[bone];
            const double place = axis.dot(region.centre());
            const double half = tuning.half_extent * region.spread(axis) + least_extent;
            const double bulk =
                is_in_limb(bone) ? 0 : region.area * region.girth() * std::pow(elevation(up_.dot(region.centre())), 2);
            ahead += bulk * std::clamp((place + half - legs.max()[0]) / (2 * half), 0.0, 1.0);
            behind += bulk * std::clamp((legs.min()[0] - place + half) / (2 * half), 0.0, 1.0);
        }
        // A close call goes to glTF's convention that a character faces +Z.
        return ahead * (tuning.front_bias + axis.z()) - behind * (tuning.front_bias - axis.z());
    }

    /// Limbs that touch the ground are only legs if the body is above them, and not lying down.
    bool is_balanced(std::span<const double> feet, const Vec3& axis) const {
        const double middle = axis.dot(subtrees_[anatomy_.pelvis].centre());
        const double slack = tuning.balance_slack * (top_ - ground_);
        return !feet.empty() && middle > std::ranges::min(feet) - slack && middle < std::ranges::max(feet) + slack;
    }

    /// Tells front from back, and so left from right, and then finds the pelvis, the head and the tail.
    void orient(const Plane& plane) {
        Vec3 front = plane.normal.cross(up_).normalized();
        std::vector<double> feet;
        for (const auto& pair : anatomy_.limbs) {
            if (pair.stands)
                feet.push_back(place_along(pair, front));
        }
        if (!is_balanced(feet, front)) {
            feet.clear();
            for (auto& pair : anatomy_.limbs)
                pair.stands = false;
        }
        // Without legs to tell, take glTF's convention that a character faces +Z.
        const double score = feet.empty()       ? front.dot(Vec3(tuning.axis_tie_break, -tuning.axis_tie_break, 1))
                             : feet.size() == 1 ? front_score_by_toes(front)
                                                : front_score_by_head(front);
        if (score < 0) {
            front = -front;
            for (auto& pair : anatomy_.limbs)
                std::swap(pair.left, pair.right);
        }
        const Vec3 headward = feet.size() == 1 ? Vec3(up_ + tuning.biped_head_lean * front)
                                               : Vec3(front + tuning.quadruped_head_rise * up_);
        std::ranges::stable_sort(anatomy_.limbs, std::greater<>(),
                                 [&](const auto& pair) { return place_along(pair, headward); });
        if (feet.empty())
            return;
        hang_from_hips(*std::ranges::find_if(std::views::reverse(anatomy_.limbs), &Anatomy::LimbPair::stands), plane,
                       headward);
        find_ends(headward, front);
    }

    /// Where the legs hang from different bones, the pelvis is the lower, unless that is a thigh which has no twin.
    void hang_from_hips(Anatomy::LimbPair& legs, const Plane& plane, const Vec3& headward) {
        const Vec3 rise =
            regions_[anatomy_.parents[legs.left]].centre() - regions_[anatomy_.parents[legs.right]].centre();
        const auto [lower, upper] =
            headward.dot(rise) < 0 ? std::tie(legs.left, legs.right) : std::tie(legs.right, legs.left);
        const int hip = anatomy_.parents[lower];
        const bool is_thigh = anatomy_.parents[hip] == anatomy_.parents[upper] &&
                              std::ranges::count(anatomy_.parents, hip) == 1 &&
                              std::abs(lateral_offset(plane, hip)) > tuning.least_aside;
        if (is_thigh)
            lower = hip;
        // One leg may also hang from the other's thigh.
        int pelvis = anatomy_.parents[lower];
        while (anatomy_.parents[pelvis] >= 0 && std::abs(plane.height(regions_[pelvis].centre())) >
                                                    tuning.beside_midplane * regions_[pelvis].spread(plane.normal))
            pelvis = anatomy_.parents[pelvis];
        hang_from(pelvis);
    }

    void find_ends(const Vec3& headward, const Vec3& front) {
        std::vector<int> trunk = all_indices(rig_.bone_count());
        std::erase_if(trunk, [&](int bone) { return bone != anatomy_.pelvis && is_in_limb(bone); });
        const auto furthest = [&](const Vec3& direction) {
            return std::ranges::max(trunk, {}, [&](int bone) { return direction.dot(regions_[bone].centre()); });
        };
        anatomy_.head_end = furthest(headward);
        const std::vector<int> spine = path_to_root(anatomy_.parents, anatomy_.head_end);
        if (spine.size() > 1)
            std::erase_if(trunk, [&](int bone) { return is_within(bone, spine[spine.size() - 2]); });
        const int tail = furthest(-front);
        // A rump is as thick as the pelvis and lies close to it. A bushy tail is thick too, but reaches far.
        const double girth = regions_[anatomy_.pelvis].girth();
        if (regions_[tail].girth() < tuning.thickest_tail * girth ||
            (regions_[tail].centre() - regions_[anatomy_.pelvis].centre()).norm() > tuning.bushy_tail_reach * girth)
            anatomy_.tail_end = tail;
    }

    const Rig& rig_;
    Vec3 up_;
    std::vector<Region> regions_;
    std::vector<Region> subtrees_;
    Eigen::RowVectorXd heights_;
    double ground_ = heights_.minCoeff();
    double top_ = heights_.maxCoeff();
    Anatomy anatomy_;
};

} // namespace

Anatomy find_anatomy(const Rig& rig, const Vec3& up) {
    MARROW_ASSERT(!rig.skeleton.empty() && rig.weights.vertex_count() == rig.mesh.vertex_count());
    return AnatomyFinder(rig, up).find();
}

} // namespace marrow
