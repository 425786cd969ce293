#include "core/anatomy/role_finding.h"

#include "core/anatomy/creature/creature_roles.h"
#include "core/anatomy/standard_skeleton.h"
#include "core/base/tree.h"

#include <algorithm>
#include <map>

namespace marrow {
namespace {

using enum BodyPart;

/// How a skeleton's limbs are told from its shape. Cosines are between unit directions.
struct RoleTuning {
    double carrier_length = 0.6;  ///< Of the next bone: one that is shorter only carries its limb out from the trunk.
    double square_to_trunk = 0.6; ///< An animal's limbs are at a lower cosine than this to its trunk,
    double parallel_limbs = 0.5;  ///< and at a higher one than this to each other.
    double unlike_twins = 0.12;   ///< Of a limb's length: the most that it differs from its twin.
    double sideways_bone = 0.6;   ///< At a higher cosine to the body's left, a leg's first bone is a hip or a girdle,
    double kinked_bone = 0.45;    ///< and so it is at a lower one to the rest of the leg.
    double collar_length = 0.72;  ///< Of the next bone: an arm's first bone that is shorter is a collar bone.
    double stub_length = 0.1;     ///< Of its limb: no thigh or upper arm is shorter.
    double shortest_limb = 0.45;  ///< Of the longest. Fingers, toes and ears are pairs too, but shorter ones.
    double upright_trunk = -0.75; ///< At a lower cosine to the legs, the trunk stands on them.
    double standing_arms = 0.6;   ///< At a higher cosine to the legs, the arms are legs too.
    double faces_z = 0.2;         ///< The pull toward glTF's front, where the toes say little.
    double head_length = 1.3;     ///< Of the neck's first bone: a last bone that is longer spans the head.
};

constexpr RoleTuning role_tuning;

/// The standard plan of that posture. A skeleton shows no more than that.
const BodyPlan& plan_of(Posture posture) {
    return *std::ranges::find(standard_plans(), posture, &BodyPlan::posture);
}

/// A limb's bones from where it leaves the trunk to its furthest end.
using BonePath = std::vector<int>;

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
            if (const BodyPlan* plan = (this->*way)(); plan != nullptr && assign_trunk()) {
                assign_named_extras();
                return {plan->kind, roles_};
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
        return is_between && gap(first, next) < role_tuning.carrier_length * gap(next, lower) ? next : first;
    }

    /// Null if the names give no whole body.
    const BodyPlan* by_names() {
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
                return nullptr;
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
            if (foot >= 0) // Where bones are named after joints, as in SMPL and Kinect, the "foot" is the ball.
                assign(named(Toes, side, foot) >= 0 ? named(Toes, side, foot) : named(Foot, side, foot), {Toes, side});
        }
        const auto at = [&](BodyPart part) -> Vec3 {
            return joint(with_role({part, Side::Left})) + joint(with_role({part, Side::Right}));
        };
        const Vec3 trunk = (at(UpperArm) - at(Thigh)).normalized();
        const Vec3 arm = (at(Forearm) - at(UpperArm)).normalized();
        const Vec3 leg = (at(Shin) - at(Thigh)).normalized();
        // Motion capture gives animals the names of people.
        const bool is_level = std::abs(trunk.dot(leg)) < role_tuning.square_to_trunk &&
                              std::abs(trunk.dot(arm)) < role_tuning.square_to_trunk &&
                              arm.dot(leg) > role_tuning.parallel_limbs;
        const BodyPlan& plan = plan_of(is_level ? Posture::Level : Posture::Upright);
        for (const Side side : both_sides)
            assign(with_role({Hand, side}), plan.find_limb(ChainKind::Arm, side)->role(limb_end));
        return &plan;
    }

    BonePath chain_from(int bone) const {
        BonePath chain{bone};
        while (!children_[chain.back()].empty())
            chain.push_back(std::ranges::max(children_[chain.back()], {},
                                             [&](int child) { return reach_[child] + gap(child, chain.back()); }));
        return chain;
    }

    /// A fish has two pairs of limbs too.
    bool is_wing_or_fin(const BonePath& chain) const {
        return std::ranges::any_of(chain,
                                   [&](int bone) { return votes_of_name(skeleton_[bone].name)[Vote::Wing] > 0; });
    }

    struct LimbPair {
        std::array<BonePath, 2> chains;
        double length;
    };

    /// Chains that leave the trunk from one bone, or from two that lie together, and are alike. The longest come first.
    std::vector<LimbPair> limb_pairs() const {
        std::vector<LimbPair> pairs;
        for (int a = 0; a < count_of(skeleton_); ++a) {
            const int fork = parents_[a];
            if (fork < 0 || !(reach_[a] > 0))
                continue;
            for (int b = a + 1; b < count_of(skeleton_); ++b) {
                if (parents_[b] != fork || std::abs(reach_[a] - reach_[b]) > role_tuning.unlike_twins * reach_[a] ||
                    std::abs(gap(a, fork) - gap(b, fork)) > role_tuning.unlike_twins * reach_[a])
                    continue;
                if (LimbPair pair{{chain_from(a), chain_from(b)}, reach_[a]};
                    std::abs(count_of(pair.chains[0]) - count_of(pair.chains[1])) < 2 &&
                    (named_[a].side == Side::Centre) == (named_[b].side == Side::Centre) &&
                    !is_wing_or_fin(pair.chains[0]))
                    pairs.push_back(std::move(pair));
            }
        }
        std::ranges::stable_sort(pairs, std::greater<>(), &LimbPair::length);
        return pairs;
    }

    /// Gives the limb's roles to the bones of `path`, from `first` on, whose joints lie nearest to their usual places.
    void assign_along(const BonePath& path, std::size_t first, const PlanChain& limb) {
        const std::size_t bones = limb.joints.size() - 1;
        // The last bone has a length too, unless it only marks the end.
        const double whole = reach_[path[first]] + (path.size() - first > bones ? 0 : skeleton_[path.back()].length);
        std::size_t next = first;
        for (int joint = 0; joint < static_cast<int>(bones) && next < path.size(); ++joint) {
            const auto miss = [&](std::size_t i) {
                return std::abs(reach_[path[first]] - reach_[path[i]] - limb.joints[joint].usual_place * whole);
            };
            while (joint != limb_top && next + 1 < path.size() && miss(next + 1) < miss(next))
                ++next;
            assign(path[next++], limb.role(joint));
        }
    }

    /// Where a chain's limb begins, after the short bones that only carry it out from the spine.
    std::size_t limb_start(const BonePath& chain, const Vec3& sideways, bool stands) const {
        std::size_t first = 0;
        for (; first + 2 < chain.size(); ++first) {
            const Vec3 bone = joint(chain[first + 1]) - joint(chain[first]);
            const Vec3 rest = joint(chain.back()) - joint(chain[first + 1]);
            const bool carries_out =
                stands ? std::abs(bone.normalized().dot(sideways)) > role_tuning.sideways_bone ||
                             bone.normalized().dot(rest.normalized()) < role_tuning.kinked_bone
                       : bone.norm() < role_tuning.collar_length * gap(chain[first + 1], chain[first + 2]);
            if (!carries_out && bone.norm() > role_tuning.stub_length * reach_[chain[first]])
                break;
        }
        return first;
    }

    /// Null if the tree has not just two pairs of limbs.
    const BodyPlan* by_shape() {
        std::vector<LimbPair> pairs = limb_pairs();

        const auto is_limb = [&](std::size_t i) {
            return i < pairs.size() && pairs[i].length > role_tuning.shortest_limb * pairs[0].length;
        };
        if (!is_limb(1) || is_limb(2))
            return nullptr;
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
        const bool is_level =
            trunk.dot(down) > role_tuning.upright_trunk &&
            (middle(arms, true) - joint(fork(arms))).normalized().dot(down) > role_tuning.standing_arms;
        // A person's toes point ahead, and the knees do.
        const Vec3 across = (joint(legs.chains[0][1]) - joint(legs.chains[1][1])).normalized();
        const Vec3 last_step = joint(legs.chains[0].back()) - joint(parents_[legs.chains[0].back()]);
        const Vec3 ahead = is_level ? trunk : Vec3(last_step.normalized() + role_tuning.faces_z * Vec3::UnitZ());
        const Vec3 left = across * (ahead.cross(down).dot(across) < 0 ? -1 : 1);
        for (LimbPair* pair : {&legs, &arms}) {
            const Side first_named = named_[pair->chains[0][1]].side;
            if (first_named == Side::Centre ? (joint(pair->chains[0][1]) - joint(pair->chains[1][1])).dot(left) < 0
                                            : first_named == Side::Right)
                std::swap(pair->chains[0], pair->chains[1]);
        }
        const BodyPlan& plan = plan_of(is_level ? Posture::Level : Posture::Upright);
        for (const PlanChain& limb : plan.limbs()) {
            const BonePath& path = (limb.kind == ChainKind::Arm ? arms : legs).chains[limb.side == Side::Left ? 0 : 1];
            const std::size_t top = limb_start(path, left, limb.ground_joint.has_value());
            if (limb.girdle && top > 0)
                assign(path[top - 1], limb.girdle_role());
            assign_along(path, top, limb);
            if (with_role(limb.role(limb_hinge)) < 0)
                return nullptr;
        }
        return &plan;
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
            const BonePath chain =
                chain_from(std::ranges::max(necks, {}, [&](int bone) { return reach_[bone] + gap(bone, chest); }));
            const auto face = std::ranges::find_if(chain, [&](int bone) { return children_[bone].size() > 1; });
            head = face != chain.end() ? *face
                                       : chain[chain.size() > 2 && gap(chain.back(), parents_[chain.back()]) >
                                                                       role_tuning.head_length * gap(chain[0], chain[1])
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

    /// The first of a finger's four bones, if it starts nearer to the wrist than to the next. Mixamo's fourth is a tip.
    bool is_metacarpal(int bone, int hand) const {
        constexpr int with_metacarpal = 4;
        const Role& role = named_[bone];
        if (!is_finger(role.part) || role.part == Thumb || std::ranges::count(named_, role) < with_metacarpal)
            return false;
        const int next = named(role.part, role.side, bone);
        return next >= 0 && gap(hand, bone) < gap(bone, next);
    }

    void assign_named_extras() {
        std::map<Role, int> counts;
        for (int bone = 0; bone < count_of(named_); ++bone) {
            const Role& role = named_[bone];
            const int hand = with_role({Hand, role.side});
            const bool is_extra = is_finger(role.part) ? hand >= 0 && descends_from(parents_, bone, hand)
                                                       : role.is_known() && !is_standard(role);
            if (is_extra && !roles_[bone].is_known() && !(counts[role] == 0 && is_metacarpal(bone, hand)))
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
    if (find_role(skeleton, {Body}) >= 0) // A creature, though it may have two arms and two legs.
        return BodyKind::Free;
    const auto roles_held = [&](const BodyPlan& plan) {
        return std::ranges::count_if(all_indices(plan.joint_count()), [&](int joint) {
            return plan.role_at(joint).is_known() && find_role(skeleton, plan.role_at(joint)) >= 0;
        });
    };
    if (const BodyKind kind = std::ranges::max_element(standard_plans(), {}, roles_held)->kind;
        body_joints_of(skeleton, kind))
        return kind;
    const auto [kind, roles] = RoleFinder(skeleton).find();
    if (kind == BodyKind::Free)
        return kind;
    for (int bone = 0; bone < count_of(skeleton); ++bone)
        skeleton[bone].role = roles[bone];
    return kind;
}

} // namespace marrow
