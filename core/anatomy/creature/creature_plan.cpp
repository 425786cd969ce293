#include "core/anatomy/creature/creature_plan.h"

#include "core/anatomy/standard_skeleton.h"
#include "core/base/assertion.h"
#include "core/base/limits.h"
#include "core/base/rotation.h"
#include "core/base/tree.h"
#include "core/base/words.h"

#include <algorithm>
#include <map>

namespace marrow {
namespace {

/// Each chain of bones without roles that grows from the trunk or the head.
void add_other_limbs(const Skeleton& skeleton, CreaturePlan& plan) {
    const auto children = children_of(parents_of(skeleton));
    const std::vector<int> stem = plan.forward_bones();
    const Vec3 left = upright_turn(skeleton, plan).conjugate() * Vec3::UnitX();
    for (const int holder : stem) {
        for (const int first : children[holder]) {
            std::vector<int> bones{first};
            while (!children[bones.back()].empty())
                bones.push_back(children[bones.back()][0]);
            if (std::ranges::any_of(bones, [&](int bone) { return skeleton[bone].role.is_known(); }))
                continue;
            constexpr double off_centre = 0.1; // In its lengths.
            const double sideways = left.dot(skeleton[bones.back()].tail() - skeleton[holder].joint);
            const Side side = std::abs(sideways) < off_centre * chain_length(skeleton, bones) ? Side::Centre
                              : sideways > 0                                                  ? Side::Left
                                                                                              : Side::Right;
            plan.limbs.push_back({LimbKind::Other, side, std::move(bones)});
        }
    }
}

/// +Y, unless its feet are not below its trunk that way and are well below it along another axis.
Vec3 up_of(const Skeleton& skeleton, const CreaturePlan& plan) {
    const std::vector<CreatureLimb> legs = plan.limbs_of(LimbKind::Leg);
    Vec3 feet = Vec3::Zero();
    double least = 0;
    for (const CreatureLimb& leg : legs) {
        constexpr double well_below = 0.15; // In legs.
        feet += skeleton[leg.bones.back()].tail() / count_of(legs);
        least += well_below * chain_length(skeleton, leg.bones) / count_of(legs);
    }
    std::vector<int> body = plan.forward_bones();
    std::ranges::copy(plan.tail(), std::back_inserter(body));
    const auto clearance = [&](const Vec3& up) {
        const auto height = [&](int bone) { return up.dot(skeleton[bone].tail() - feet); };
        return std::min(height(std::ranges::min(body, {}, height)), up.dot(skeleton[body[0]].joint - feet));
    };
    if (legs.empty() || clearance(Vec3::UnitY()) > 0)
        return Vec3::UnitY();
    for (int way = 0; way < 6; ++way) {
        if (Vec3 up = (way < 3 ? 1 : -1) * Vec3::Unit(way % 3); clearance(up) > least)
            return up;
    }
    return Vec3::UnitY();
}

} // namespace

std::vector<CreatureLimb> CreaturePlan::limbs_of(LimbKind kind) const {
    std::vector<CreatureLimb> found = limbs;
    std::erase_if(found, [&](const CreatureLimb& limb) { return limb.kind != kind; });
    return found;
}

std::vector<int> CreaturePlan::forward_bones() const {
    std::vector<int> bones = trunk;
    bones.insert(bones.end(), neck.begin(), neck.end());
    if (head >= 0)
        bones.push_back(head);
    return bones;
}

std::vector<int> CreaturePlan::tail() const {
    return has(LimbKind::Tail) ? limbs_of(LimbKind::Tail)[0].bones : std::vector<int>();
}

bool is_creature(const Skeleton& skeleton) {
    return find_role(skeleton, {BodyPart::Body}) >= 0;
}

std::optional<CreaturePlan> creature_plan_of(const Skeleton& skeleton) {
    const int carrier = find_role(skeleton, {is_creature(skeleton) ? BodyPart::Body : BodyPart::Hips});
    if (carrier < 0)
        return std::nullopt;
    CreaturePlan plan{segments_of(skeleton, {BodyPart::Spine}), segments_of(skeleton, {BodyPart::Neck}),
                      find_role(skeleton, {BodyPart::Head})};
    plan.trunk.insert(plan.trunk.begin(), carrier);
    std::map<std::tuple<LimbKind, int, Side>, std::vector<int>> chains;
    for (int bone = 0; bone < count_of(skeleton); ++bone) {
        const Role& role = skeleton[bone].role;
        const std::optional<LimbKind> kind = limb_kind_of(role.part);
        if (kind == LimbKind::Arm && find_role(skeleton, {BodyPart::Paw, role.side, 0, role.pair}) >= 0)
            chains[{LimbKind::Leg, role.pair - max_bones, role.side}].push_back(bone); // Before the hind legs.
        else if (kind)
            chains[{*kind, role.pair, role.side}].push_back(bone);
    }
    for (auto& [key, bones] : chains)
        plan.limbs.push_back({std::get<LimbKind>(key), std::get<Side>(key), std::move(bones)});
    if (is_creature(skeleton))
        add_other_limbs(skeleton, plan);
    return plan;
}

std::string describe_plan(const CreaturePlan& plan) {
    std::vector<std::string> parts;
    if (plan.head >= 0)
        parts.emplace_back("a head");
    for (const LimbKind kind : limb_kinds) {
        const int count = kind == LimbKind::Other ? 0 : count_of(plan.limbs_of(kind));
        const std::string noun = limb_noun(kind);
        if (count > 0)
            parts.push_back(count > 1 ? std::to_string(count) + " " + limb_plural(kind)
                                      : (noun.find_first_of("aeo") == 0 ? "an " : "a ") + noun);
    }
    return parts.empty() ? "no limbs" : list_in_words(parts, count_of(parts));
}

std::string describe_body(const Skeleton& skeleton, BodyKind kind) {
    const std::optional<CreaturePlan> plan = creature_plan_of(skeleton);
    return kind == BodyKind::Free && plan ? "a creature with " + describe_plan(*plan) : "a " + body_name(kind);
}

std::string limb_name(const CreaturePlan& plan, int limb) {
    const CreatureLimb& own = plan.limbs[limb];
    const auto is_like = [&](const CreatureLimb& other) { return other.kind == own.kind && other.side == own.side; };
    const std::string side = own.side == Side::Left ? "left " : own.side == Side::Right ? "right " : "";
    const auto number = std::ranges::count_if(std::span(plan.limbs).first(limb + 1), is_like);
    return side + limb_noun(own.kind) +
           (std::ranges::count_if(plan.limbs, is_like) > 1 ? " " + std::to_string(number) : "");
}

double chain_length(const Skeleton& skeleton, std::span<const int> bones) {
    double length = bones.empty() ? 0 : skeleton[bones.back()].length;
    for (std::size_t bone = 1; bone < bones.size(); ++bone)
        length += (skeleton[bones[bone]].joint - skeleton[bones[bone - 1]].joint).norm();
    return length;
}

Quat upright_turn(const Skeleton& skeleton, const CreaturePlan& plan) {
    constexpr double clearly = 0.35; // A cosine.
    const auto middle_of = [&](const CreatureLimb& limb) -> Vec3 {
        return (skeleton[limb.bones.front()].joint + skeleton[limb.bones.back()].joint) / 2;
    };
    std::map<Side, Eigen::Vector4d> sides{{Side::Left, Eigen::Vector4d::Zero()},
                                          {Side::Right, Eigen::Vector4d::Zero()}};
    for (const CreatureLimb& limb : plan.limbs) {
        if (limb.side != Side::Centre)
            sides[limb.side] += middle_of(limb).homogeneous();
    }
    const Vec3 up = up_of(skeleton, plan);
    const std::vector<int> tail = plan.tail();
    const Vec3 axis =
        skeleton[plan.forward_bones().back()].tail() - skeleton[tail.empty() ? plan.trunk[0] : tail[0]].joint;
    const Vec3 ahead = axis - axis.dot(up) * up;
    Vec3 front = ahead;
    if (sides[Side::Left].w() > 0 && sides[Side::Right].w() > 0) {
        front = (sides[Side::Left].hnormalized() - sides[Side::Right].hnormalized()).cross(up);
        if (front.normalized().dot(ahead) < -clearly * axis.norm()) // It was mirrored, names and all.
            front = -front;
    }
    constexpr double on_axis = 0.97; // A cosine. Limbs that are posed unevenly must not turn the whole body.
    if (!front.isZero() && nearest_axis(front).dot(front.normalized()) > on_axis)
        front = nearest_axis(front);
    const Quat raise = turn_between(up, Vec3::UnitY());
    front = raise * front;
    return Quat(Eigen::AngleAxisd(-std::atan2(front.x(), front.z()), Vec3::UnitY())) * raise;
}

void set_limb_kind(Skeleton& skeleton, int limb, LimbKind kind) {
    MARROW_ASSERT(is_creature(skeleton));
    CreaturePlan plan = *creature_plan_of(skeleton);
    const Quat upright = upright_turn(skeleton, plan);
    const Bone chosen = skeleton[plan.limbs.at(limb).bones[0]];
    for (CreatureLimb& other : plan.limbs) {
        const Bone& first = skeleton[other.bones[0]];
        const bool is_twin = chosen.twin >= 0 ? other.bones[0] == chosen.twin
                                              : chosen.role.is_known() && first.role == chosen.role.mirrored();
        other.kind = first.id == chosen.id || is_twin ? kind : other.kind;
    }
    std::ranges::stable_sort(plan.limbs, std::greater<>(), [&](const CreatureLimb& own) {
        return own.kind == LimbKind::Tail
                   ? chain_length(skeleton, own.bones)
                   : (upright * (skeleton[own.bones.front()].joint + skeleton[own.bones.back()].tail())).z();
    });
    std::map<std::pair<LimbKind, Side>, int> counts;
    for (const CreatureLimb& own : plan.limbs) {
        const int pair = counts[{own.kind, own.side}]++;
        for (int bone = 0; bone < count_of(own.bones); ++bone)
            skeleton[own.bones[bone]].role = limb_role(own.kind, own.side, pair, bone);
    }
}

} // namespace marrow
