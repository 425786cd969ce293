#include "core/anatomy/twist_bones.h"

#include "core/anatomy/body_plan.h"
#include "core/base/assertion.h"
#include "core/base/disjoint_sets.h"
#include "core/base/limits.h"
#include "core/base/tree.h"
#include "core/base/words.h"
#include "core/mesh/weld.h"
#include "core/rig/skinning/skinning_stages.h"

#include <algorithm>
#include <cctype>
#include <cmath>

namespace marrow {
namespace {

/// For each bone, as in Unreal's skeleton. Half a turn then goes in steps of 60 degrees, which lose 13% of the girth.
constexpr int twist_helper_count = 2;

/// In lengths of a bone. A joint this near to its axis lies along it, and one this near to an end lies at that end.
constexpr double twist_joint_tolerance = 0.1;

/// A bone of a limb, from its own joint to that of the next.
struct TwistSpan {
    int bone;
    int next;
    bool follows_next; ///< It takes up the next bone's twist, as a forearm does. Otherwise it undoes its own.
    Vec3 start;
    Vec3 along;

    /// From 0 at its joint to 1 at the next.
    double place_of(const Vec3& point) const { return (point - start).dot(along) / along.squaredNorm(); }

    bool passes_through(const Vec3& point) const {
        return (start + place_of(point) * along - point).norm() < twist_joint_tolerance * along.norm();
    }
};

/// The limb's upper and lower bone, where the skeleton has both ends of them.
std::vector<TwistSpan> twist_spans(const Skeleton& skeleton, const PlanChain& limb) {
    std::vector<TwistSpan> spans;
    for (const int joint : {limb_top, limb_hinge}) {
        const int bone = find_role(skeleton, limb.role(joint));
        const int next = find_role(skeleton, limb.role(joint + 1));
        if (bone >= 0 && next >= 0 && skeleton[bone].joint != skeleton[next].joint)
            spans.push_back(
                {bone, next, joint == limb_hinge, skeleton[bone].joint, skeleton[next].joint - skeleton[bone].joint});
    }
    return spans;
}

bool is_twist_name(std::string name) {
    std::ranges::transform(name, name.begin(), [](unsigned char c) { return static_cast<char>(std::tolower(c)); });
    const auto has = [&](const char* word) { return name.find(word) != std::string::npos; };
    return has("twist") || (has("roll") && !has("control"));
}

bool has_driven_helper(const Rig& rig, const TwistSpan& span) {
    return std::ranges::any_of(rig.twist_drivers, [&](const TwistDriver& driver) {
        const int helper = find_bone_id(rig.skeleton, driver.bone_id);
        return helper >= 0 && rig.skeleton[helper].parent == span.bone;
    });
}

/// Whether a bone is named as a twist bone and is this one's. Some skeletons hang it beside the bone, not from it.
bool has_named_helper(const Skeleton& skeleton, const TwistSpan& span) {
    return std::ranges::any_of(skeleton, [&](const Bone& bone) {
        const bool lies_along =
            span.passes_through(bone.joint) && std::abs(span.place_of(bone.joint) - 0.5) < 0.5 + twist_joint_tolerance;
        return !bone.role.is_known() && is_twist_name(bone.name) && (bone.parent == span.bone || lies_along);
    });
}

/// Whether another bone, of whatever name, already carries the skin partway along this one.
bool is_subdivided(const Skeleton& skeleton, const std::vector<bool>& deforms, const TwistSpan& span) {
    const std::vector<int> parents = parents_of(skeleton);
    for (int bone = 0; bone < count_of(deforms); ++bone) {
        const Vec3& joint = skeleton[bone].joint;
        if (deforms[bone] && descends_from(parents, bone, span.bone) && !descends_from(parents, bone, span.next) &&
            span.passes_through(joint) && std::abs(span.place_of(joint) - 0.5) < 0.5 - twist_joint_tolerance)
            return true;
    }
    return false;
}

/// For each vertex, whether one bone alone moves all of its loose piece, such as a shield, which must not be wrung.
std::vector<bool> in_rigid_piece(const Rig& rig) {
    const int count = rig.mesh.vertex_count();
    if (rig.mesh.triangles().empty())
        return std::vector<bool>(count);
    const Welding welding = weld(std::array{&rig.mesh.positions});
    DisjointSets pieces(welding.count());
    for (const Triangle& triangle : welding.apply(rig.mesh.triangles())) {
        pieces.join(triangle[0], triangle[1]);
        pieces.join(triangle[0], triangle[2]);
    }
    std::vector<bool> bends(welding.sources.size());
    for (int vertex = 0; vertex < count; ++vertex) {
        const int piece = pieces.find(welding.of_vertex[vertex]);
        if (rig.weights[vertex].size() > 1 ||
            rig.weights.leading_bone(vertex) != rig.weights.leading_bone(welding.sources[piece]))
            bends[piece] = true;
    }
    std::vector<bool> rigid(count);
    for (int vertex = 0; vertex < count; ++vertex)
        rigid[vertex] = !bends[pieces.find(welding.of_vertex[vertex])];
    return rigid;
}

/// Appends the helpers. One at the place t has the share t of the next bone's twist, or t - 1 of its own bone's.
/// Returns them in order along the span, with the bone itself at the end where that share is 0.
std::vector<int> add_twist_helpers(Rig& rig, const TwistSpan& span) {
    std::vector<int> carriers;
    for (int step = 1; step <= twist_helper_count; ++step) {
        const double place = step / (twist_helper_count + 1.0);
        Bone helper{.name = "twist",
                    .parent = span.bone,
                    .joint = span.start + place * span.along,
                    .axes = rig.skeleton[span.bone].axes,
                    .id = unused_id(rig.skeleton),
                    .locks = {.joint = true, .structure = true}};
        aim_bone(helper, helper.joint + span.along / (twist_helper_count + 1));
        rig.twist_drivers.push_back({helper.id, rig.skeleton[span.follows_next ? span.next : span.bone].id,
                                     span.follows_next ? place : place - 1});
        carriers.push_back(rig.bone_count());
        rig.skeleton.push_back(std::move(helper));
    }
    carriers.insert(span.follows_next ? carriers.begin() : carriers.end(), span.bone);
    return carriers;
}

/// Shares each vertex's weight of the bone linearly between the two carriers that it lies between. A vertex with no
/// slot to spare gives all of it to the nearer, since dropping another bone would change poses that have no twist.
/// @param painted gets the vertices that were left alone for their paint.
void share_among_carriers(Rig& rig, const TwistSpan& span, std::span<const int> carriers,
                          const std::vector<bool>& rigid, std::vector<int>& painted) {
    std::vector<Influence> influences;
    for (int vertex = 0; vertex < rig.mesh.vertex_count(); ++vertex) {
        const float weight = rig.weights.weight(vertex, span.bone);
        if (weight == 0 || rigid[vertex])
            continue;
        if (!rig.painted.empty() && rig.painted[vertex]) {
            painted.push_back(vertex);
            continue;
        }
        influences.assign(rig.weights[vertex].begin(), rig.weights[vertex].end());
        const double steps = span.place_of(rig.mesh.positions.col(vertex)) * (twist_helper_count + 1);
        double among = std::clamp<double>(span.follows_next ? steps : steps - 1, 0, twist_helper_count);
        if (count_of(influences) == rig.weights.limit())
            among = std::round(among);
        const int before = std::min(static_cast<int>(among), twist_helper_count - 1);
        const auto beyond = static_cast<float>(among - before);
        *std::ranges::find(influences, span.bone, &Influence::bone) = {carriers[before], (1 - beyond) * weight};
        influences.push_back({carriers[before + 1], beyond * weight});
        rig.weights.set(vertex, influences);
    }
}

/// Twins hang from twins and have the same share.
void pair_twist_helpers(Rig& rig) {
    Skeleton& skeleton = rig.skeleton;
    for (const TwistDriver& own : rig.twist_drivers) {
        for (const TwistDriver& other : rig.twist_drivers) {
            const int a = find_bone_id(skeleton, own.bone_id);
            const int b = find_bone_id(skeleton, other.bone_id);
            if (own.share != other.share || skeleton[a].twin >= 0 || skeleton[b].twin >= 0 || skeleton[a].parent < 0 ||
                skeleton[b].parent < 0)
                continue;
            if (const Role& role = skeleton[skeleton[a].parent].role;
                role.side == Side::Left && role.mirrored() == skeleton[skeleton[b].parent].role) {
                skeleton[a].twin = b;
                skeleton[b].twin = a;
            }
        }
    }
}

std::string twist_helper_name(std::string owner, int number) {
    const std::string suffix = (number < 10 ? "_twist_0" : "_twist_") + std::to_string(number);
    for (const char* side : {".L", ".R", ".l", ".r", "_L", "_R", "_l", "_r"}) {
        if (owner.ends_with(side))
            return owner.insert(owner.size() - 2, suffix);
    }
    const bool is_camel_case = owner.find("Left") != std::string::npos || owner.find("Right") != std::string::npos;
    return owner + (is_camel_case ? "Twist" + std::to_string(number) : suffix);
}

/// The line from the parent's joint, which holds however a solver has since aimed the helper.
Vec3 twist_axis(const Skeleton& skeleton, const Bone& helper) {
    if (helper.parent < 0 || skeleton[helper.parent].joint == helper.joint)
        return helper.axes * Vec3::UnitY();
    return (helper.joint - skeleton[helper.parent].joint).normalized();
}

} // namespace

std::vector<Warning> add_twist_bones(Rig& rig) {
    const BodyPlan* plan = find_plan(rig.body);
    if (plan == nullptr)
        return {{.kind = WarningKind::UnusedOption,
                 .cause = "No twist bones were added, since the rig is no standard body.",
                 .remedy = "Rig it as a humanoid or a quadruped."}};

    const std::vector<bool> deforms = deforming_bones(rig);
    std::vector<TwistSpan> wanted;
    Warning has_own{.kind = WarningKind::UnusedOption};
    Warning locked{.kind = WarningKind::UnusedOption, .remedy = "Unlock them, and add twist bones again."};
    Warning no_room{.kind = WarningKind::BoneCount, .remedy = "Delete some bones first."};
    for (const PlanChain& limb : plan->limbs()) {
        const std::vector<TwistSpan> spans = twist_spans(rig.skeleton, limb);
        const bool is_driven = std::ranges::any_of(spans, [&](const auto& s) { return has_driven_helper(rig, s); });
        const bool has_artists = !is_driven && std::ranges::any_of(spans, [&](const TwistSpan& span) {
            return has_named_helper(rig.skeleton, span);
        });
        for (const TwistSpan& span : spans) {
            // A foot hardly turns on its shin, as a hand does on its forearm.
            if ((span.follows_next && limb.kind != ChainKind::Arm) || has_driven_helper(rig, span))
                continue;
            const Bone& bone = rig.skeleton[span.bone];
            if (has_artists || is_subdivided(rig.skeleton, deforms, span))
                has_own.bone_ids.push_back(bone.id);
            else if (bone.locks.weights)
                locked.bone_ids.push_back(bone.id);
            else if (rig.bone_count() + twist_helper_count * (count_of(wanted) + 1) > max_bones)
                no_room.bone_ids.push_back(bone.id);
            else
                wanted.push_back(span);
        }
    }

    std::vector<Warning> warnings;
    const auto tell = [&](Warning warning, const std::string& reason) {
        std::vector<std::string> names;
        for (const int id : warning.bone_ids)
            names.push_back(rig.skeleton[find_bone_id(rig.skeleton, id)].name);
        if (names.empty())
            return;
        warning.cause = "No twist bones were added to " + list_in_words(names) + ", since " + reason + ".";
        warnings.push_back(std::move(warning));
    };
    tell(has_own, "the rig has bones of its own along there");
    tell(locked, "the weights there are locked");
    tell(no_room, "a rig has at most " + std::to_string(max_bones) + " bones");
    if (wanted.empty())
        return warnings;

    const std::vector<bool> rigid = in_rigid_piece(rig);
    std::vector<int> painted;
    for (const TwistSpan& span : wanted)
        share_among_carriers(rig, span, add_twist_helpers(rig, span), rigid, painted);
    for (Pose* pose : all_poses(rig))
        pose->resize(rig.skeleton.size());
    pair_twist_helpers(rig);
    name_twist_bones(rig);
    bake_twist_bones(rig);
    if (!painted.empty()) {
        std::ranges::sort(painted);
        painted.erase(std::ranges::unique(painted).begin(), painted.end());
        warnings.push_back({.kind = WarningKind::UnusedOption,
                            .cause = "Painted weights were kept, so the twist bones do not move that skin.",
                            .remedy = "Paint the twist bones there too, or release the paint before you add them.",
                            .vertices = std::move(painted)});
    }
    return warnings;
}

void remove_twist_bones(Rig& rig) {
    std::vector<int> kept;
    std::vector<int> new_index(rig.skeleton.size());
    std::vector<bool> goes(rig.skeleton.size());
    for (int index = 0; index < rig.bone_count(); ++index) {
        const Bone& bone = rig.skeleton[index];
        goes[index] = bone.parent >= 0 && std::ranges::count(rig.twist_drivers, bone.id, &TwistDriver::bone_id) > 0;
        new_index[index] = goes[index] ? new_index[bone.parent] : count_of(kept);
        if (!goes[index])
            kept.push_back(index);
    }
    for (ObjectRule& rule : rig.object_rules) {
        if (const int bone = find_bone_id(rig.skeleton, rule.bone_id); bone >= 0)
            rule.bone_id = rig.skeleton[kept[new_index[bone]]].id;
    }
    const auto thin_out = [&](auto& list) {
        const auto old = list;
        list.clear();
        for (const int index : kept)
            list.push_back(old[index]);
    };
    thin_out(rig.skeleton);
    for (Bone& bone : rig.skeleton) {
        bone.parent = bone.parent < 0 ? -1 : new_index[bone.parent];
        bone.twin = bone.twin < 0 || goes[bone.twin] ? -1 : new_index[bone.twin];
    }
    for (Pose* pose : all_poses(rig))
        thin_out(*pose);
    renumber_weights(rig, new_index);
    rig.twist_drivers.clear();
    inherit_rules(rig, rig);
}

void name_twist_bones(Rig& rig) {
    // As in Unreal, the first is the one that turns most: at the wrist, the shoulder or the hip.
    std::vector<TwistDriver> drivers = rig.twist_drivers;
    std::ranges::stable_sort(drivers, std::greater<>(), [](const TwistDriver& d) { return std::abs(d.share); });
    std::vector<int> counts(rig.skeleton.size());
    for (const TwistDriver& driver : drivers) {
        const int index = find_bone_id(rig.skeleton, driver.bone_id);
        MARROW_ASSERT(index >= 0);
        Bone& helper = rig.skeleton[index];
        if (helper.parent < 0)
            continue;
        const int number = ++counts[helper.parent];
        if (helper.has_typed_name || helper.locks.name || !is_twist_name(helper.name))
            continue;
        helper.name.clear();
        helper.name = unused_name(rig.skeleton, twist_helper_name(rig.skeleton[helper.parent].name, number));
    }
}

void drive_twist_bones(const Rig& rig, Pose& pose) {
    const Skeleton& skeleton = rig.skeleton;
    MARROW_ASSERT(pose.size() == skeleton.size());
    for (const TwistDriver& driver : rig.twist_drivers) {
        const int helper = find_bone_id(skeleton, driver.bone_id);
        const int source = find_bone_id(skeleton, driver.source_id);
        MARROW_ASSERT(helper >= 0 && source >= 0);
        // Bones between the helper's parent and the source add their rotations to the source's.
        const int owner = skeleton[helper].parent;
        Quat through = Quat::Identity();
        int above = source;
        for (; above > owner && above != helper; above = skeleton[above].parent)
            through = pose[above].rotation * through;
        const Quat rotation = above == owner && source != owner ? through : pose[source].rotation;
        // Swing-twist decomposition (Dobrowolski 2015) of the rotation (w, v) about the axis n:
        //     angle = 2 atan2(v . n, w),    helper = turn about n by share * angle
        const Vec3 axis = twist_axis(skeleton, skeleton[helper]);
        pose[helper].rotation = Eigen::AngleAxisd(driver.share * twist_angle(rotation, axis), axis);
    }
}

void bake_twist_bones(Rig& rig) {
    for (Pose* pose : all_poses(rig))
        drive_twist_bones(rig, *pose);
}

} // namespace marrow
