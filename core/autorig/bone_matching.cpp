#include "core/autorig/bone_matching.h"

#include "core/anatomy/standard_skeleton.h"
#include "core/base/tree.h"

#include <algorithm>

namespace marrow {
namespace {

/// A gap is the mean distance between two bones' ends, in diagonals of the mesh.
struct MatchTuning {
    double of_one_role = 0.25; ///< The widest gap between bones of a standard body that have one role: a marker's move.
    double of_one_part = 0.06; ///< Between two bones of a tail, say, which may have been jointed anew.
    double of_others = 0.035;
};

constexpr MatchTuning match_tuning;

double gap_between(const Bone& a, const Bone& b) {
    return ((a.joint - b.joint).norm() + (a.tail() - b.tail()).norm()) / 2;
}

/// Whether the old rig's left bones lie where the new one's right bones do.
bool has_swapped_sides(const Skeleton& old, const Skeleton& fresh) {
    double lead = 0;
    for (const Bone& bone : old) {
        const int same = bone.role.is_known() ? find_role(fresh, bone.role) : -1;
        if (const int twin = find_role(fresh, bone.role.mirrored()); same >= 0 && twin >= 0)
            lead += gap_between(bone, fresh[same]) - gap_between(bone, fresh[twin]);
    }
    return lead > 0;
}

/// Whether the role says which bone it is, however many bones there are.
bool is_telling(const Role& role, const Rig& old, const Rig& fresh) {
    const bool is_fixed = is_standard(role) || is_finger(role.part) || group_of(role.part) == PartGroup::Face;
    return is_fixed && old.body == fresh.body && fresh.body != BodyKind::Free;
}

/// Whether the artist put either of its ends where it is, so that its place says little.
bool has_moved_end(const Skeleton& skeleton, int bone) {
    return skeleton[bone].locks.joint || std::ranges::any_of(skeleton, [&](const Bone& child) {
               return child.parent == bone && child.locks.joint && !child.is_added;
           });
}

double twist_share(const Rig& rig, int bone) {
    return std::ranges::find(rig.twist_drivers, rig.skeleton[bone].id, &TwistDriver::bone_id)->share;
}

} // namespace

bool is_twist_helper(const Rig& rig, int bone) {
    return rig.skeleton[bone].parent >= 0 &&
           std::ranges::count(rig.twist_drivers, rig.skeleton[bone].id, &TwistDriver::bone_id) > 0;
}

std::vector<int> match_bones(const Rig& old, const Rig& fresh) {
    const double size = diagonal(fresh.mesh.positions);
    const bool is_swapped = has_swapped_sides(old.skeleton, fresh.skeleton);
    std::vector<Link> pairs; // Each costs its gap, as a part of the widest that it may have.
    for (int a = 0; a < old.bone_count(); ++a) {
        const Bone& own = old.skeleton[a];
        const Role role = is_swapped ? own.role.mirrored() : own.role;
        const bool was_moved = role.is_known() && old.body == fresh.body && has_moved_end(old.skeleton, a);
        for (int b = 0; b < fresh.bone_count() && !own.is_added && !is_twist_helper(old, a); ++b) {
            const Bone& other = fresh.skeleton[b];
            const bool is_namesake = !role.is_known() && own.locks.name && other.locks.name && own.name == other.name;
            const bool is_sure = is_namesake || (role == other.role && (was_moved || is_telling(role, old, fresh)));
            const double widest = is_sure                        ? match_tuning.of_one_role
                                  : role.part == other.role.part ? match_tuning.of_one_part
                                                                 : match_tuning.of_others;
            if (const double cost = gap_between(own, other) / (widest * size); cost < 1 && !is_twist_helper(fresh, b))
                pairs.push_back({a, b, is_sure ? cost - 1 : cost});
        }
    }
    std::ranges::stable_sort(pairs, {}, &Link::cost);
    std::vector<int> matches(old.skeleton.size(), -1);
    std::vector<bool> is_taken(fresh.skeleton.size());
    for (const auto& [a, b, cost] : pairs) {
        if (matches[a] < 0 && !is_taken[b]) {
            matches[a] = b;
            is_taken[b] = true;
        }
    }
    for (int a = 0; a < old.bone_count(); ++a) {
        for (int b = 0; b < fresh.bone_count() && is_twist_helper(old, a); ++b) {
            if (matches[a] < 0 && !is_taken[b] && is_twist_helper(fresh, b) &&
                fresh.skeleton[b].parent == matches[old.skeleton[a].parent] &&
                twist_share(old, a) == twist_share(fresh, b)) {
                matches[a] = b;
                is_taken[b] = true;
            }
        }
    }
    return matches;
}

int nearest_bone(const Skeleton& skeleton, const Bone& bone) {
    return std::ranges::min(all_indices(count_of(skeleton)), {}, [&](int index) {
        const Bone& other = skeleton[index];
        const double apart = distance_to_segment(bone.joint, other.joint, other.tail()) +
                             distance_to_segment(bone.tail(), other.joint, other.tail());
        return other.role.part == bone.role.part ? apart / 2 : apart;
    });
}

} // namespace marrow
