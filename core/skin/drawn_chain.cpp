#include "core/skin/drawn_chain.h"

#include "core/anatomy/creature/creature_plan.h"
#include "core/anatomy/role_names.h"
#include "core/anatomy/standard_skeleton.h"
#include "core/base/error.h"
#include "core/base/limits.h"
#include "core/rig/edit/edits.h"
#include "core/rig/edit/locks.h"
#include "core/rig/edit/restructure.h"
#include "core/rig/regions.h"
#include "core/skin/chain_claim.h"

#include <algorithm>

namespace marrow {
namespace {

/// In lengths of the chain: the least mean distance from the body's middle for it to be on one side.
constexpr double least_aside = 0.08;

/// A bone that keeps less of its skin than this has been drawn over.
constexpr double drawn_over = 0.25;

bool is_hung_on_body(const Bone& bone) {
    return group_of(bone.role.part) == PartGroup::Outfit || group_of(bone.role.part) == PartGroup::Appendage;
}

/// Hair hangs from the head, wherever it is first clicked. Anything else hangs from the nearest bone of the body.
int parent_for(const Rig& rig, const DrawnChain& chain) {
    const int head = find_role(rig.skeleton, {BodyPart::Head});
    if (head >= 0 && (chain.part == BodyPart::Hair || chain.part == BodyPart::Ear || chain.part == BodyPart::Antenna))
        return head;
    const std::vector<bool> deforms = deforming_bones(rig);
    return std::ranges::min(all_indices(rig.bone_count()), {}, [&](int index) {
        const Bone& bone = rig.skeleton[index];
        const bool is_trunk = group_of(bone.role.part) == PartGroup::Trunk || bone.role.part == BodyPart::Head;
        const bool suits = chain.part == BodyPart::Prop ? deforms[index] && !is_hung_on_body(bone) : is_trunk;
        return std::pair(!suits, distance_to_segment(chain.points[0], bone.joint, bone.tail()));
    });
}

Side side_of_chain(const Skeleton& skeleton, const DrawnChain& chain) {
    const std::optional<Plane> plane = symmetry_plane(skeleton);
    if (!plane)
        return Side::Centre;
    double left = 0;
    for (const Bone& bone : skeleton)
        left += bone.role.side == Side::Left ? plane->height(bone.joint) : 0;
    double height = 0;
    double length = 0;
    for (int point = 0; point < count_of(chain.points); ++point) {
        height += plane->height(chain.points[point]) / count_of(chain.points);
        length += (chain.points[point] - chain.points[std::max(0, point - 1)]).norm();
    }
    return std::abs(height) < least_aside * length ? Side::Centre
           : (height > 0) == (left >= 0)           ? Side::Left
                                                   : Side::Right;
}

/// The chain's mirror image, if the other side has something to draw it on. A plait over one shoulder may be its own
/// mirror image, and must not be given a second chain.
std::optional<DrawnChain> on_other_side(const Rig& rig, const DrawnChain& chain, std::span<const int> twins) {
    const std::optional<Plane> plane = symmetry_plane(rig.skeleton);
    if (!plane || twins.empty() || std::ranges::any_of(chain.vertices, [&](int vertex) { return twins[vertex] < 0; }))
        return std::nullopt;
    DrawnChain other = chain;
    for (int point = 0; point < count_of(chain.points); ++point) {
        const int vertex = chain.vertices[point];
        other.vertices[point] = twins[vertex];
        other.points[point] = rig.mesh.positions.col(twins[vertex]) +
                              plane->reflect_direction(chain.points[point] - rig.mesh.positions.col(vertex));
    }
    const Side side = side_of_chain(rig.skeleton, chain);
    if (side == Side::Centre || side_of_chain(rig.skeleton, other) != Role{chain.part, side}.mirrored().side)
        return std::nullopt;
    return other;
}

Naming naming_of(const Skeleton& skeleton) {
    return std::ranges::max({Naming::Marrow, Naming::Mixamo, Naming::Unreal}, {}, [&](Naming naming) {
        return std::ranges::count_if(skeleton,
                                     [&](const Bone& bone) { return bone.name == name_of_role(bone.role, naming); });
    });
}

/// Returns the ids of the new bones.
std::vector<int> add_bones(Rig& rig, const DrawnChain& chain, Side side) {
    require_at_most(rig.skeleton.size() + chain.points.size() - 1, max_bones, "bones", "");
    const int parent = parent_for(rig, chain);
    const std::optional<LimbKind> kind = is_creature(rig.skeleton) ? limb_kind_of(chain.part) : std::nullopt;
    int pair = 0;
    while (kind && find_role(rig.skeleton, limb_role(*kind, side, pair, 0)) >= 0)
        ++pair;
    Skeleton skeleton = rig.skeleton;
    std::vector<int> sources = all_indices(rig.bone_count());
    std::vector<int> ids;
    for (const int index : add_chain(skeleton, parent, chain.part, side, chain.points)) {
        Bone& bone = skeleton[index];
        bone.role = kind ? limb_role(*kind, side, pair, count_of(ids)) : bone.role;
        bone.name = unused_name(skeleton, name_of_role(bone.role, naming_of(rig.skeleton)));
        bone.twin = side == Side::Centre ? index : -1;
        bone.is_added = true;
        bone.locks = {.joint = true, .structure = true};
        sources.push_back(parent);
        ids.push_back(bone.id);
    }
    replace_skeleton(rig, std::move(skeleton), sources);
    return ids;
}

/// Each bone has all of the claim at its middle, and shares it with the next from there on.
void give_weights(Rig& rig, const PaintTopology& topology, const ChainClaim& claim, std::span<const int> ids) {
    const int parent = rig.skeleton[find_bone_id(rig.skeleton, ids[0])].parent;
    WeightMixer mixer;
    for (int welded = 0; welded < count_of(claim.shares); ++welded) {
        const auto claimed = static_cast<float>(claim.shares[welded]);
        const auto share = static_cast<float>(claimed * claim.freedoms[welded]);
        if (claimed == 0)
            continue;
        const double place = std::clamp(claim.places[welded] - 0.5, 0.0, count_of(ids) - 1.0);
        const int before = static_cast<int>(place);
        const auto beyond = static_cast<float>(place - before);
        for (const int vertex : topology.copies[welded]) {
            mixer.clear();
            mixer.add(rig.weights[vertex], 1 - claimed);
            for (const auto& [bone, weight] : rig.weights[vertex]) // Its root must not stay with another limb.
                mixer.add(is_flesh_bone(rig, bone) ? bone : parent, (claimed - share) * weight);
            mixer.add(find_bone_id(rig.skeleton, ids[before]), share * (1 - beyond));
            mixer.add(find_bone_id(rig.skeleton, ids[std::min(before + 1, count_of(ids) - 1)]), share * beyond);
            std::vector<Influence> allowed = around_locks(rig, vertex, mixer.entries());
            rig.weights.set(vertex, allowed);
        }
    }
    rig.swing_twist.reset();
}

std::vector<int> draw_one(Rig& rig, const PaintTopology& topology, const DrawnChain& chain, Side side) {
    const ChainClaim claim = claim_skin(rig, topology, chain.points, chain.vertices);
    std::vector<int> ids = add_bones(rig, chain, side);
    give_weights(rig, topology, claim, ids);
    return ids;
}

/// From the tips inward, so that no chain is left with a gap.
Rig without_drawn_over_bones(Rig rig, const Rig& before) {
    const std::vector<Region> had = bone_regions(before);
    const std::vector<Region> has = bone_regions(rig);
    const Skeleton drawn = rig.skeleton;
    for (int index = before.bone_count() - 1; index >= 0; --index) {
        const Bone& was = before.skeleton[index];
        const int bone = find_bone_id(rig.skeleton, was.id);
        const bool is_marrows =
            !was.locks.any() && std::ranges::count(rig.object_rules, was.id, &ObjectRule::bone_id) == 0;
        if (is_marrows && !is_flesh_bone(before, index) && was.parent >= 0 &&
            has[find_bone_id(drawn, was.id)].area < drawn_over * had[index].area &&
            std::ranges::count(rig.skeleton, bone, &Bone::parent) == 0 &&
            !rig.skeleton[rig.skeleton[bone].parent].locks.weights)
            rig = delete_bone(std::move(rig), bone);
    }
    return rig;
}

} // namespace

Rig with_drawn_chain(Rig rig, const PaintTopology& topology, const DrawnChain& chain, std::span<const int> twins) {
    if (chain.points.size() < 2 || chain.vertices.size() != chain.points.size())
        throw InputError("", "A chain needs two points at least", "Click from where it is attached to its tip.");
    const Rig before = rig;
    const Side side = side_of_chain(rig.skeleton, chain);
    const std::vector<int> ids = draw_one(rig, topology, chain, side);
    if (const std::optional<DrawnChain> other = on_other_side(before, chain, twins)) {
        const std::vector<int> others = draw_one(rig, topology, *other, Role{chain.part, side}.mirrored().side);
        for (int link = 0; link < count_of(ids); ++link) {
            rig.skeleton[find_bone_id(rig.skeleton, ids[link])].twin = find_bone_id(rig.skeleton, others[link]);
            rig.skeleton[find_bone_id(rig.skeleton, others[link])].twin = find_bone_id(rig.skeleton, ids[link]);
        }
    }
    return without_drawn_over_bones(std::move(rig), before);
}

} // namespace marrow
