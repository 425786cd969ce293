#include "core/scan/hand_graft.h"

#include "core/base/disjoint_sets.h"
#include "core/base/parallel.h"
#include "core/base/rotation.h"
#include "core/mesh/query/point_search.h"
#include "core/predict/body/digits.h"
#include "core/scan/cleaning.h"
#include "core/scan/grafting.h"

#include <algorithm>
#include <numbers>

namespace marrow {
namespace {

/// Lengths are in forearms.
struct HandGraftTuning {
    double own_cut = 0.25;   ///< Before the wrist, where the template's arm ends,
    double donor_cut = 0.08; ///< and where the new hand begins. The gap takes up any bend between the two.
    double reach = 1.2;      ///< From the wrist. Skin that goes on beyond this is fused to something.
    int most_tried = 5;      ///< Donors for one hand.
    int fewest_digits = 4;
    int samples = 250; ///< Of each hand, for laying one on the other.
    int twists = 12;
    int steps = 10;
    double clearly_nearer = 0.9; ///< The gap at the best twist, as a part of that with the palm the other way.
    double widest_gap = 0.08;
    double least_alike = 0.6; ///< The cosine between the two forearms, once the hands lie alike.
};

constexpr HandGraftTuning hand_graft_tuning;

constexpr int all_digits = 5;

struct CutHand {
    Vec3 wrist = Vec3::Zero();
    Vec3 forearm = Vec3::Zero();
    std::vector<bool> has_vertex{}; ///< Of the scan, with any loose shreds of its fingers.
    Mesh skin{};                    ///< Welded. It has no faces if the hand is not there, or not free.
};

/// The skin that hangs together with the wrist's, beyond a plane across the forearm.
CutHand cut_hand(const ScannedBody& body, Side side, double before_wrist) {
    CutHand hand{body.joints.at(BodyJoint::Hand, side), body.joints.bone(BodyJoint::Forearm, side)};
    const double length = hand.forearm.norm();
    const auto distance = [&](int vertex) { return (body.mesh->positions.col(vertex) - hand.wrist).norm() / length; };
    std::vector<Triangle> triangles;
    std::ranges::copy_if(body.mesh->triangles(), std::back_inserter(triangles), [&](const Triangle& corners) {
        return distance(std::ranges::min(corners, {}, distance)) < hand_graft_tuning.reach &&
               std::ranges::all_of(corners, [&](int vertex) {
                   return hand.forearm.dot(body.mesh->positions.col(vertex) - hand.wrist) >
                          -before_wrist * length * length;
               });
    });
    if (triangles.empty())
        return hand;
    const Welding welding = weld(std::array{&body.mesh->positions}, triangles);
    const Mesh welded = make_mesh(gather(body.mesh->positions, welding.sources), welding.apply(triangles));
    DisjointSets shells(welding.count());
    for (const auto& [a, b, c] : welded.triangles()) {
        shells.join(a, b);
        shells.join(a, c);
    }
    const int shell = shells.find(welding.of_vertex[std::ranges::min(welding.sources, {}, distance)]);
    std::vector<bool> is_own(welding.count());
    std::vector<bool> goes_on(welding.count()); // For each shell.
    for (int vertex = 0; vertex < welding.count(); ++vertex) {
        is_own[vertex] = shells.find(vertex) == shell;
        if (distance(welding.sources[vertex]) >= hand_graft_tuning.reach)
            goes_on[shells.find(vertex)] = true;
    }
    if (goes_on[shell])
        return hand;
    for (const int vertex : welding.of_vertex)
        hand.has_vertex.push_back(vertex >= 0 && !goes_on[shells.find(vertex)]);
    hand.skin = with_only(welded, is_own);
    return hand;
}

Vec3 direction_of(const CutHand& hand) {
    const Eigen::VectorXd areas = vertex_areas(hand.skin.positions, hand.skin.triangles());
    return (hand.skin.positions.lazyProduct(areas) / areas.sum() - hand.wrist).normalized();
}

int digit_count(const CutHand& hand) {
    const Vec3 along = direction_of(hand);
    return count_of(find_digits(hand.skin, {hand.wrist, along, along.unitOrthogonal()}));
}

Points samples_of(const CutHand& hand) {
    const int count = hand.skin.vertex_count();
    return hand.skin.positions(Eigen::all, Eigen::seq(0, count - 1, chunk_count(count, hand_graft_tuning.samples)));
}

/// Rigid ICP (Besl and McKay 1992) in both directions, from every twist about the hand.
std::optional<Transform> laid_on(const CutHand& donor, const CutHand& own) {
    const Points from = samples_of(donor);
    const Points to = samples_of(own);
    const PointSearch from_search(from);
    const PointSearch to_search(to);
    const Vec3 along = direction_of(own);
    const Quat aimed = turn_between(direction_of(donor), along);
    std::vector<std::pair<double, Transform>> fits;
    for (int twist = 0; twist < hand_graft_tuning.twists; ++twist) {
        Transform motion = Eigen::Translation3d(own.wrist) *
                           (Eigen::AngleAxisd(2 * std::numbers::pi * twist / hand_graft_tuning.twists, along) * aimed) *
                           Eigen::Translation3d(-donor.wrist);
        RigidFit fit;
        for (int step = 0; step < hand_graft_tuning.steps; ++step, motion = fit.motion()) {
            fit = {};
            const Transform back = motion.inverse(Eigen::Isometry);
            for (const auto& point : from.colwise())
                fit.add(point, to.col(to_search.nearest(motion * Vec3(point))));
            for (const auto& point : to.colwise())
                fit.add(from.col(from_search.nearest(back * Vec3(point))), point);
        }
        fits.emplace_back(std::sqrt(fit.residual() / fit.mass()), motion);
    }
    std::ranges::stable_sort(fits, {}, &std::pair<double, Transform>::first);
    const double gap = fits[0].first;
    const Transform best = fits[0].second;
    const auto is_rival = [&](const std::pair<double, Transform>& other) {
        return Quat(other.second.linear()).angularDistance(Quat(best.linear())) > std::numbers::pi / 2 &&
               gap > hand_graft_tuning.clearly_nearer * other.first;
    };
    const bool is_sure =
        gap < hand_graft_tuning.widest_gap * own.forearm.norm() && std::ranges::none_of(fits, is_rival) &&
        own.forearm.normalized().dot(best.linear() * donor.forearm.normalized()) > hand_graft_tuning.least_alike;
    return is_sure ? std::optional(best) : std::nullopt;
}

/// The best of the other scans' hands, in the place of this one.
std::optional<Mesh> better_hand(const ScannedBody& own, std::span<const ScannedBody> others, Side side) {
    const CutHand old = cut_hand(own, side, hand_graft_tuning.donor_cut);
    int most = old.skin.triangles().empty() ? all_digits : digit_count(old);
    if (most == all_digits)
        return std::nullopt;
    std::vector<CutHand> hands;
    std::vector<std::pair<int, int>> by_handles; // Webs between fingers make handles, which are quick to count.
    for (const ScannedBody& other : others) {
        if (const Mesh& skin = hands.emplace_back(cut_hand(other, side, hand_graft_tuning.donor_cut)).skin;
            !skin.triangles().empty())
            by_handles.emplace_back(find_flaws(skin).genus, count_of(hands) - 1);
    }
    std::ranges::sort(by_handles);
    std::optional<Mesh> best;
    for (int tried = 0; tried < std::min(count_of(by_handles), hand_graft_tuning.most_tried) && most < all_digits;
         ++tried) {
        const int donor = by_handles[tried].second;
        const int digits = digit_count(hands[donor]);
        if (digits <= most || digits < hand_graft_tuning.fewest_digits)
            continue;
        if (const std::optional<Transform> motion = laid_on(hands[donor], old)) {
            best = transformed(hands[donor].skin, *motion);
            most = digits;
        }
    }
    return best;
}

} // namespace

Grafted with_best_hands(const ScannedBody& own, std::span<const ScannedBody> others) {
    std::array<std::optional<Mesh>, 2> found;
    parallel_for(2, 1, [&](int i) { found.at(i) = better_hand(own, others, both_sides.at(i)); });
    Grafted result{*own.mesh};
    for (int i = 0; i < 2; ++i) {
        const auto& hand = found.at(i);
        if (!hand)
            continue;
        const CutHand old = cut_hand({&result.mesh, own.joints}, both_sides.at(i), hand_graft_tuning.own_cut);
        if (old.skin.triangles().empty())
            continue;
        if (std::optional<Mesh> joined = with_graft(result.mesh, old.has_vertex, *hand, old.wrist, old.forearm)) {
            result.mesh = std::move(*joined);
            result.hands.push_back(both_sides.at(i));
        }
    }
    return result;
}

} // namespace marrow
