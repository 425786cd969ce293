#include "core/anatomy/role_finding.h"

#include "core/anatomy/standard_skeleton.h"
#include "core/base/tree.h"

#include <algorithm>
#include <map>

namespace marrow {
namespace {

using enum BodyPart;

/// A limb's bones from where it leaves the trunk to its furthest end.
using Chain = std::vector<int>;

class RoleFinder {
public:
    explicit RoleFinder(const Skeleton& skeleton)
        : skeleton_(skeleton), parents_(parents_of(skeleton)), children_(children_of(parents_)),
          reach_(skeleton.size()) {
        for (const Bone& bone : skeleton)
            named_.push_back(role_from_name(bone.name));
        for (int bone = count_of(skeleton) - 1; bone >= 0; --bone) {
            if (parents_[bone] >= 0)
                reach_[parents_[bone]] = std::max(reach_[parents_[bone]], reach_[bone] + gap(bone, parents_[bone]));
        }
    }

    /// Each way is tried on a clean slate, and the first that gives a whole body stands.
    std::pair<BodyKind, std::vector<Role>> find() {
        for (const auto way : {&RoleFinder::by_names, &RoleFinder::by_shape}) {
            roles_.assign(skeleton_.size(), {});
            if (const BodyKind kind = (this->*way)(); kind != BodyKind::Free && assign_trunk()) {
                assign_named_extras();
                return {kind, roles_};
            }
        }
        return {BodyKind::Free, std::vector<Role>(skeleton_.size())};
    }

private:
    const Vec3& joint(int bone) const { return skeleton_[bone].joint; }
    double gap(int a, int b) const { return (joint(a) - joint(b)).norm(); }

    int with_role(const Role& role) const {
        const auto found = std::ranges::find(roles_, role);
        return found == roles_.end() ? -1 : static_cast<int>(found - roles_.begin());
    }

    /// The first bone so named that is below `above`, if that is given; or -1.
    int named(BodyPart part, Side side, int above = -1) const {
        for (int bone = above + 1; bone < count_of(named_); ++bone) {
            if (named_[bone] == Role{part, side} && (above < 0 || descends_from(parents_, bone, above)))
                return bone;
        }
        return -1;
    }

    int assign(int bone, const Role& role) {
        if (bone >= 0)
            roles_[bone] = role;
        return bone;
    }

    int common_ancestor(int a, int b) const {
        while (a >= 0 && !descends_from(parents_, b, a))
            a = parents_[a];
        return a;
    }

    /// A short bone that only carries a limb out from the trunk may be named as the limb is.
    int past_carrier(int first, int lower) const {
        const int next = named(named_[first].part, named_[first].side, first);
        const bool is_between = next >= 0 && next != lower && descends_from(parents_, lower, next);
        return is_between && gap(first, next) < 0.6 * gap(next, lower) ? next : first;
    }

    BodyKind by_names() {
        for (const Side side : both_sides) {
            const int forearm = assign(named(Forearm, side), {Forearm, side});
            int arm = named(UpperArm, side);
            for (int above = forearm < 0 ? -1 : parents_[forearm]; arm < 0 && above >= 0; above = parents_[above])
                arm = named_[above] == Role{Shoulder, side} ? above : -1; // As where the bones are named after joints.
            int thigh = named(Thigh, side);
            int shin = named(Shin, side);
            thigh = thigh < 0 ? named(Hips, side) : thigh;
            // Rigify cuts a thigh in two of one name, where Mixamo's "Leg" below an "UpLeg" is the shin.
            shin = shin < 0 && thigh >= 0 ? named(Thigh, side, thigh) : shin;
            if (std::min({arm, forearm, thigh, shin}) < 0 || !descends_from(parents_, forearm, arm) ||
                !descends_from(parents_, shin, thigh))
                return BodyKind::Free;
            arm = past_carrier(arm, forearm);
            thigh = past_carrier(thigh, shin);
            assign(named(Shoulder, side), {Shoulder, side});
            assign(arm, {UpperArm, side});
            assign(named(Hand, side, forearm), {Hand, side});
            assign(thigh, {Thigh, side});
            assign(shin, {Shin, side});
            // A foot for inverse kinematics hangs from the root.
            const int foot =
                assign(named(Foot, side, shin) >= 0 ? named(Foot, side, shin) : named(Foot, side), {Foot, side});
            assign(foot < 0 ? -1 : named(Toes, side, foot), {Toes, side});
        }
        const auto at = [&](BodyPart part) -> Vec3 {
            return joint(with_role({part, Side::Left})) + joint(with_role({part, Side::Right}));
        };
        const Vec3 trunk = (at(UpperArm) - at(Thigh)).normalized();
        const Vec3 arm = (at(Forearm) - at(UpperArm)).normalized();
        const Vec3 leg = (at(Shin) - at(Thigh)).normalized();
        // Motion capture gives animals the names of people.
        if (std::abs(trunk.dot(leg)) < 0.6 && std::abs(trunk.dot(arm)) < 0.6 && arm.dot(leg) > 0.5) {
            for (Role& role : roles_)
                role.part = role.part == Hand ? Paw : role.part;
            return BodyKind::Quadruped;
        }
        return BodyKind::Humanoid;
    }

    Chain chain_from(int bone) const {
        Chain chain{bone};
        while (!children_[chain.back()].empty())
            chain.push_back(std::ranges::max(children_[chain.back()], {},
                                             [&](int child) { return reach_[child] + gap(child, chain.back()); }));
        return chain;
    }

    struct LimbPair {
        std::array<Chain, 2> chains;
        double length;
    };

    /// Chains that leave the trunk from one bone, or from two that lie together, and are alike. The longest come first.
    std::vector<LimbPair> limb_pairs() const {
        std::vector<LimbPair> pairs;
        for (int a = 0; a < count_of(skeleton_); ++a) {
            for (int b = a + 1; b < count_of(skeleton_) && parents_[a] >= 0 && reach_[a] > 0; ++b) {
                const int fork = parents_[a];
                if (parents_[b] != fork || std::abs(reach_[a] - reach_[b]) > 0.12 * reach_[a] ||
                    std::abs(gap(a, fork) - gap(b, fork)) > 0.12 * reach_[a])
                    continue;
                if (LimbPair pair{{chain_from(a), chain_from(b)}, reach_[a]};
                    std::abs(count_of(pair.chains[0]) - count_of(pair.chains[1])) < 2 &&
                    (named_[a].side == Side::Centre) == (named_[b].side == Side::Centre))
                    pairs.push_back(std::move(pair));
            }
        }
        std::ranges::stable_sort(pairs, std::greater<>(), &LimbPair::length);
        return pairs;
    }

    /// Gives `parts` to the joints that lie nearest to these parts of the way from the first of them to the chain's
    /// end.
    void assign_along(const Chain& chain, std::size_t first, Side side,
                      std::initializer_list<std::pair<BodyPart, double>> parts) {
        // The last bone has a length too, unless it only marks the end.
        const double whole =
            reach_[chain[first]] + (chain.size() - first > parts.size() ? 0 : skeleton_[chain.back()].length);
        std::size_t next = first;
        for (const auto& [part, place] : parts) {
            const auto miss = [&, place = place](std::size_t i) {
                return std::abs(reach_[chain[first]] - reach_[chain[i]] - place * whole);
            };
            while (place > 0 && next + 1 < chain.size() && miss(next + 1) < miss(next))
                ++next;
            if (next < chain.size())
                assign(chain[next++], {part, side});
        }
    }

    /// Where a chain's limb begins, after the short bones that only carry it out from the spine.
    std::size_t limb_start(const Chain& chain, const Vec3& sideways, bool stands) const {
        std::size_t first = 0;
        for (; first + 2 < chain.size(); ++first) {
            const Vec3 bone = joint(chain[first + 1]) - joint(chain[first]);
            const Vec3 rest = joint(chain.back()) - joint(chain[first + 1]);
            const bool carries_out = stands ? std::abs(bone.normalized().dot(sideways)) > 0.6 ||
                                                  bone.normalized().dot(rest.normalized()) < 0.45
                                            : bone.norm() < 0.72 * gap(chain[first + 1], chain[first + 2]);
            if (!carries_out && bone.norm() > 0.1 * reach_[chain[first]])
                break;
        }
        return first;
    }

    BodyKind by_shape() {
        std::vector<LimbPair> pairs = limb_pairs();
        // Fingers, toes and ears are pairs too, but short ones. A third long pair is no standard body.
        const auto is_limb = [&](std::size_t i) {
            return i < pairs.size() && pairs[i].length > 0.45 * pairs[0].length;
        };
        if (!is_limb(1) || is_limb(2))
            return BodyKind::Free;
        const auto fork = [&](const LimbPair& pair) { return parents_[pair.chains[0][0]]; };
        const auto middle = [&](const LimbPair& pair, bool end) -> Vec3 {
            return (joint(end ? pair.chains[0].back() : pair.chains[0][1]) +
                    joint(end ? pair.chains[1].back() : pair.chains[1][1])) /
                   2;
        };
        // The hind pair is the one that the tree hangs from, or else the one further from a head.
        const int head = named(Head, Side::Centre);
        const auto remoteness = [&](const LimbPair& pair) {
            return head >= 0 ? gap(head, fork(pair)) : -1.0 * count_of(path_to_root(parents_, fork(pair)));
        };
        if (remoteness(pairs[1]) > remoteness(pairs[0]))
            std::swap(pairs[0], pairs[1]);
        LimbPair& legs = pairs[0];
        LimbPair& arms = pairs[1];
        const Vec3 trunk =
            (joint(arms.chains[0][0]) + joint(arms.chains[1][0]) - joint(legs.chains[0][0]) - joint(legs.chains[1][0]))
                .normalized();
        const Vec3 down =
            (middle(legs, true) - joint(legs.chains[0][0]) / 2 - joint(legs.chains[1][0]) / 2).normalized();
        const bool is_quadruped =
            trunk.dot(down) > -0.75 && (middle(arms, true) - joint(fork(arms))).normalized().dot(down) > 0.6;
        // A person's toes point ahead, and the knees do.
        const Vec3 across = (joint(legs.chains[0][1]) - joint(legs.chains[1][1])).normalized();
        const Vec3 last_step = joint(legs.chains[0].back()) - joint(parents_[legs.chains[0].back()]);
        const Vec3 ahead = is_quadruped ? trunk : Vec3(last_step.normalized() + 0.2 * Vec3::UnitZ());
        const Vec3 left = across * (ahead.cross(down).dot(across) < 0 ? -1 : 1);
        for (LimbPair* pair : {&legs, &arms}) {
            const Side first_named = named_[pair->chains[0][1]].side;
            if (first_named == Side::Centre ? (joint(pair->chains[0][1]) - joint(pair->chains[1][1])).dot(left) < 0
                                            : first_named == Side::Right)
                std::swap(pair->chains[0], pair->chains[1]);
        }
        for (const int i : {0, 1}) {
            const Side side = both_sides[i];
            const std::size_t hip = limb_start(legs.chains[i], left, true);
            const std::size_t arm = limb_start(arms.chains[i], left, is_quadruped);
            assign(arm > 0 ? arms.chains[i][arm - 1] : -1, {Shoulder, side});
            if (is_quadruped) {
                assign_along(legs.chains[i], hip, side, {{Thigh, 0}, {Shin, 0.31}, {Foot, 0.6}, {Toes, 0.86}});
                assign_along(arms.chains[i], arm, side, {{UpperArm, 0}, {Forearm, 0.43}, {Paw, 0.82}});
            } else {
                assign_along(legs.chains[i], hip, side, {{Thigh, 0}, {Shin, 0.41}, {Foot, 0.81}, {Toes, 0.94}});
                assign_along(arms.chains[i], arm, side, {{UpperArm, 0}, {Forearm, 0.4}, {Hand, 0.75}});
            }
            if (with_role({Shin, side}) < 0 || with_role({Forearm, side}) < 0)
                return BodyKind::Free;
        }
        return is_quadruped ? BodyKind::Quadruped : BodyKind::Humanoid;
    }

    /// The hips, the spine, the neck and the head, from where the limbs are. False if there is no head.
    bool assign_trunk() {
        const auto fork_of = [&](BodyPart part) {
            return common_ancestor(with_role({part, Side::Left}), with_role({part, Side::Right}));
        };
        const int chest = fork_of(UpperArm);
        const int pelvis = fork_of(Thigh);
        int head = named(Head, Side::Centre);
        if (chest < 0 || pelvis < 0)
            return false;
        if (head < 0) {
            std::vector<int> necks = children_[chest];
            std::erase_if(necks, [&](int bone) {
                return std::ranges::any_of(all_indices(count_of(roles_)), [&](int other) {
                    return roles_[other].is_known() && descends_from(parents_, other, bone);
                });
            });
            if (necks.empty())
                return false;
            // The last bone before the chain forks into a face, or before the one that marks its end.
            const Chain chain =
                chain_from(std::ranges::max(necks, {}, [&](int bone) { return reach_[bone] + gap(bone, chest); }));
            const auto face = std::ranges::find_if(chain, [&](int bone) { return children_[bone].size() > 1; });
            head = face != chain.end() ? *face
                                       : chain[chain.size() > 2 && gap(chain.back(), parents_[chain.back()]) >
                                                                       1.3 * gap(chain[0], chain[1])
                                                   ? chain.size() - 2
                                                   : chain.size() - 1];
        }
        const int hips = common_ancestor(pelvis, chest);
        if (hips < 0 || roles_[head].is_known() || head == hips)
            return false;
        std::vector<int> path = path_to_root(parents_, parents_[head]);
        path.erase(std::ranges::find(path, hips), path.end());
        std::ranges::reverse(path);
        std::map<BodyPart, int> counts;
        for (const int bone : path) {
            const BodyPart part = counts[Neck] > 0 || named_[bone].part == Neck ||
                                          (named(Neck, Side::Centre) < 0 && !descends_from(parents_, chest, bone))
                                      ? Neck
                                      : Spine;
            assign(bone, {part, Side::Centre, counts[part]++});
        }
        assign(hips, {Hips});
        assign(head, {Head});
        return true;
    }

    void assign_named_extras() {
        std::map<Role, int> counts;
        for (int bone = 0; bone < count_of(named_); ++bone) {
            const Role& role = named_[bone];
            const int hand = with_role({Hand, role.side});
            if (!roles_[bone].is_known() &&
                (is_finger(role.part) ? hand >= 0 && descends_from(parents_, bone, hand)
                                      : role.part >= Tail || role.part == Jaw || role.part == Eye))
                assign(bone, {role.part, role.side, counts[role]++});
        }
    }

    const Skeleton& skeleton_;
    std::vector<int> parents_;
    std::vector<std::vector<int>> children_;
    std::vector<double> reach_; ///< Along the bones to each one's furthest descendant.
    std::vector<Role> named_;
    std::vector<Role> roles_;
};

} // namespace

BodyKind recognise_roles(Skeleton& skeleton) {
    const bool has_paws = find_role(skeleton, {Paw, Side::Left}) >= 0;
    if (const BodyKind kind = has_paws ? BodyKind::Quadruped : BodyKind::Humanoid; body_joints_of(skeleton, kind))
        return kind;
    const auto [kind, roles] = RoleFinder(skeleton).find();
    for (int bone = 0; bone < count_of(skeleton) && kind != BodyKind::Free; ++bone)
        skeleton[bone].role = roles[bone];
    return kind;
}

} // namespace marrow
