#include "core/anatomy/body_plan.h"

#include "core/base/assertion.h"

#include <algorithm>

namespace marrow {
namespace {

std::string with_side(Side side, const std::string& noun) {
    return (side == Side::Left ? "left " : side == Side::Right ? "right " : "") + noun;
}

/// A direction is reflected in x = 0. An axis of rotation is a pseudovector, so it also changes sign.
PlanChain on_right_side(PlanChain chain) {
    const Plane midplane;
    chain.side = Side::Right;
    chain.parent = chain.parent.mirrored();
    chain.hinge = {-midplane.reflect_direction(chain.hinge.axis), midplane.reflect_direction(chain.hinge.bends_toward)};
    chain.knee_points = midplane.reflect_direction(chain.knee_points);
    return chain;
}

} // namespace

Role PlanChain::role(int joint) const {
    const BodyPart part = joints.at(joint).bone;
    return part == BodyPart::None ? Role() : Role{part, side, 0, pair};
}

std::string PlanChain::marker_name(int joint) const {
    return (side == Side::Left ? "left_" : "right_") + prefix.marrow + joints[joint].marker;
}

std::string PlanChain::name() const {
    return with_side(side, noun);
}

const PlanChain& BodyPlan::twin(const PlanChain& chain) const {
    if (chain.side == Side::Centre)
        return chain;
    const PlanChain* other = find_limb(chain.kind, chain.side == Side::Left ? Side::Right : Side::Left, chain.pair);
    MARROW_ASSERT(other != nullptr);
    return *other;
}

const PlanChain* BodyPlan::find_limb(ChainKind wanted, Side side, int pair) const {
    const auto found = std::ranges::find_if(chains, [&](const PlanChain& chain) {
        return chain.kind == wanted && chain.side == side && chain.pair == pair;
    });
    return found == chains.end() ? nullptr : &*found;
}

const PlanChain* BodyPlan::chain_with(const Role& role) const {
    switch (group_of(role.part)) {
    case PartGroup::Trunk:
    case PartGroup::Head:
        return &trunk();
    case PartGroup::Arm:
        return find_limb(ChainKind::Arm, role.side, role.pair);
    case PartGroup::Leg:
        return find_limb(ChainKind::Leg, role.side, role.pair);
    default:
        return nullptr;
    }
}

const PlanChain& BodyPlan::chain_at(int joint) const {
    MARROW_ASSERT(joint >= 0 && joint < joint_count());
    return *std::ranges::find_if(
        chains, [&](const PlanChain& chain) { return joint < chain.first_joint + chain.joint_count(); });
}

Role BodyPlan::role_at(int joint) const {
    const PlanChain& chain = chain_at(joint);
    return chain.role(joint - chain.first_joint);
}

int BodyPlan::twin_of(int joint) const {
    const PlanChain& chain = chain_at(joint);
    return joint - chain.first_joint + twin(chain).first_joint;
}

std::string BodyPlan::joint_name(int joint) const {
    const PlanChain& chain = chain_at(joint);
    return with_side(chain.side, chain.joints[joint - chain.first_joint].name);
}

bool BodyPlan::needs(const Role& role) const {
    const PlanChain* chain = chain_with(role);
    if (chain == nullptr || chain->kind == ChainKind::Trunk) // The rest of a trunk follows from the limbs.
        return role.part == BodyPart::Head;
    return std::ranges::any_of(chain->joints,
                               [&](const PlanJoint& joint) { return joint.bone == role.part && !joint.if_missing; });
}

bool BodyPlan::has_stance() const {
    return std::ranges::any_of(chains, [](const PlanChain& chain) { return chain.stance != ChainStance::AsModelled; });
}

std::vector<PlanChain> symmetric_chains(PlanChain trunk, const std::vector<PlanChain>& left_limbs) {
    MARROW_ASSERT(trunk.joint_count() == trunk_joint_count && !left_limbs.empty());
    std::vector<PlanChain> chains{std::move(trunk)};
    for (const PlanChain& limb : left_limbs) {
        MARROW_ASSERT(limb.joint_count() > limb_end + 1 && limb.joints.back().bone == BodyPart::None);
        chains.emplace_back(limb).side = Side::Left;
    }
    for (const PlanChain& limb : left_limbs)
        chains.push_back(on_right_side(limb));
    int joints = 0;
    for (PlanChain& chain : chains) {
        chain.first_joint = joints;
        joints += chain.joint_count();
    }
    return chains;
}

const BodyPlan* find_plan(BodyKind kind) {
    const auto found = std::ranges::find(standard_plans(), kind, &BodyPlan::kind);
    return found == standard_plans().end() ? nullptr : &*found;
}

std::string body_name(BodyKind kind) {
    const BodyPlan* plan = find_plan(kind);
    return plan != nullptr ? plan->name : "free";
}

} // namespace marrow
