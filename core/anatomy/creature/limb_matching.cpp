#include "core/anatomy/creature/limb_matching.h"

#include <algorithm>

namespace marrow {
namespace {

/// Costs are distances, in parts of each body's size.
struct MatchTuning {
    double kindred_kind = 0.25; ///< An arm for a leg or a wing, a fin for a wing, and so on.
    double most_cost = 0.9;
    double taken_again = 0.3; ///< A limb may lead two, where the target has more.
};

constexpr MatchTuning match_tuning;

double cost_of_kinds(LimbKind a, LimbKind b) {
    using enum LimbKind;
    constexpr std::array<std::pair<LimbKind, LimbKind>, 8> kindred{{{Leg, Arm},
                                                                    {Leg, Tentacle},
                                                                    {Arm, Tentacle},
                                                                    {Wing, Fin},
                                                                    {Arm, Antenna},
                                                                    {Antenna, Ear},
                                                                    {Tail, Tentacle},
                                                                    {Arm, Fin}}};
    if (a == b && a != Other)
        return 0;
    return std::ranges::count(kindred, std::pair(a, b)) + std::ranges::count(kindred, std::pair(b, a)) > 0
               ? match_tuning.kindred_kind
               : std::numeric_limits<double>::infinity();
}

/// Its base and its tip, from the middle of the trunk.
std::array<Vec3, 2> ends_of(const PlannedBody& body, const CreatureLimb& limb) {
    const Vec3 middle =
        (body.skeleton[body.plan.trunk.front()].joint + body.skeleton[body.plan.trunk.back()].tail()) / 2;
    return {(body.skeleton[limb.bones.front()].joint - middle) / body.size,
            (body.skeleton[limb.bones.back()].tail() - middle) / body.size};
}

} // namespace

double PlannedBody::side_of(const CreatureLimb& limb) const {
    return limb.side != Side::Centre && skeleton[limb.bones.back()].tail().x() < skeleton[plan.trunk[0]].joint.x() ? -1
                                                                                                                   : 1;
}

std::vector<double> PlannedBody::ends_along(std::span<const int> chain) const {
    const double whole = std::max(chain_length(skeleton, chain), std::numeric_limits<double>::min());
    std::vector<double> ends;
    for (std::size_t next = 1; next < chain.size(); ++next)
        ends.push_back((ends.empty() ? 0 : ends.back()) +
                       (skeleton[chain[next]].joint - skeleton[chain[next - 1]].joint).norm() / whole);
    ends.push_back(1);
    return ends;
}

std::vector<int> match_limbs(const PlannedBody& target, const PlannedBody& source) {
    const std::vector<CreatureLimb>& own = target.plan.limbs;
    const std::vector<CreatureLimb>& theirs = source.plan.limbs;
    std::vector<int> matches(own.size(), -1);
    if (own.empty() || theirs.empty())
        return matches;
    Eigen::MatrixXd costs(own.size(), theirs.size());
    for (int limb = 0; limb < count_of(own); ++limb) {
        for (int other = 0; other < count_of(theirs); ++other) {
            const auto a = ends_of(target, own[limb]);
            const auto b = ends_of(source, theirs[other]);
            const bool is_across = own[limb].side != Side::Centre && theirs[other].side != Side::Centre &&
                                   target.side_of(own[limb]) != source.side_of(theirs[other]);
            costs(limb, other) = is_across ? std::numeric_limits<double>::infinity()
                                           : cost_of_kinds(own[limb].kind, theirs[other].kind) +
                                                 ((a[0] - b[0]).norm() + (a[1] - b[1]).norm()) / 2;
        }
    }
    for (int limb = 0, other = 0; costs.minCoeff(&limb, &other) < match_tuning.most_cost;) {
        matches[limb] = other;
        costs.col(other).array() += match_tuning.taken_again;
        costs.row(limb).setConstant(std::numeric_limits<double>::infinity());
    }
    return matches;
}

} // namespace marrow
