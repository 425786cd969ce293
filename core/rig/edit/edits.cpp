#include "core/rig/edit/edits.h"

#include "core/base/limits.h"
#include "core/base/tree.h"
#include "core/mesh/symmetry/mirror_plane.h"
#include "core/rig/edit/locks.h"
#include "core/rig/edit/restructure.h"
#include "core/rig/regions.h"

#include "core/base/smoothstep.h"
#include <algorithm>
#include <functional>

namespace marrow {
namespace {

/// The bone on the other side, or -1 if the edit has none to make.
int other_side(const Skeleton& skeleton, int bone, Sides sides) {
    return sides == Sides::Both && skeleton[bone].twin != bone ? skeleton[bone].twin : -1;
}

/// Runs `edit(bone, is_twin)` on the bone and then on its twin, which is found again by id.
void on_both_sides(Rig& rig, int bone, Sides sides, const std::function<void(int, bool)>& edit) {
    const int twin = other_side(rig.skeleton, bone, sides);
    const int twin_id = twin < 0 ? -1 : rig.skeleton[twin].id;
    edit(bone, false);
    if (twin >= 0)
        edit(find_bone_id(rig.skeleton, twin_id), true);
}

void require_unlocked_weights(const Bone& bone) {
    if (bone.locks.weights)
        throw InputError(bone.name, "its weights are locked", "Unlock them first.");
}

void place_joint(Skeleton& skeleton, int index, const Vec3& place) {
    Bone& bone = skeleton[index];
    const Vec3 tail = bone.tail();
    if (bone.parent >= 0 && (skeleton[bone.parent].tail() - bone.joint).norm() < 0.02 * skeleton[bone.parent].length)
        aim_bone(skeleton[bone.parent], place);
    bone.joint = place;
    bone.locks.joint = true;
    aim_bone(bone, tail);
}

/// The role for a new bone that goes on from one of this role. In a spine or a tail it is the next segment, and the
/// later ones move up. Any other part is one bone, so the new one has no role.
Role make_room_after(Skeleton& skeleton, Role role) {
    if (!is_segmented(role.part))
        return {};
    for (Bone& bone : skeleton) {
        if (Role& own = bone.role;
            own.part == role.part && own.side == role.side && own.pair == role.pair && own.segment > role.segment)
            ++own.segment;
    }
    ++role.segment;
    return role;
}

/// Adds a child of `parent` from `joint` to `tail`, with `share` of the parent's weight at each point.
/// @param adopts whether the parent's children that lie on the new bone's side pass to it.
int branch_off(Rig& rig, int parent, const Vec3& joint, const Vec3& tail,
               const std::function<double(const Vec3&)>& share, bool adopts) {
    require_unlocked_weights(rig.skeleton[parent]);
    require_at_most(rig.skeleton.size() + 1, max_bones, "bones", "");
    Skeleton skeleton = rig.skeleton;
    const int added = rig.bone_count();
    Bone bone = skeleton[parent];
    bone.name = unused_name(skeleton, bone.name);
    bone.parent = parent;
    bone.joint = joint;
    bone.id = unused_id(skeleton);
    bone.twin = bone.twin == parent ? added : -1;
    bone.locks = {.structure = true};
    bone.has_typed_name = false;
    bone.is_added = true;
    bone.role = adopts ? make_room_after(skeleton, bone.role) : Role();
    aim_bone(bone, tail);
    for (Bone& child : skeleton) {
        if (adopts && child.parent == parent && share(child.joint) > 0.5)
            child.parent = added;
    }
    if (adopts)
        aim_bone(skeleton[parent], joint);
    skeleton.push_back(bone);

    rig.skeleton.push_back(bone); // Only so that its locks can be looked up.
    WeightMixer mixer;
    for (int vertex = 0; vertex < rig.mesh.vertex_count(); ++vertex) {
        const float weight = rig.weights.weight(vertex, parent);
        if (const float taken = weight > 0 ? weight * static_cast<float>(share(rig.mesh.positions.col(vertex))) : 0;
            taken > 0) {
            mixer.add(rig.weights[vertex], 1);
            mixer.add(parent, -taken);
            mixer.add(added, taken);
            std::vector<Influence> shared = around_locks(rig, vertex, mixer.entries());
            rig.weights.set(vertex, shared);
            mixer.clear();
        }
    }
    rig.skeleton.pop_back();
    rig.swing_twist.reset();
    std::vector<int> sources = all_indices(added);
    sources.push_back(parent);
    replace_skeleton(rig, std::move(skeleton), sources);
    return bone.id;
}

void make_twins(Skeleton& skeleton, std::span<const int> ids) {
    if (ids.size() == 2) {
        skeleton[find_bone_id(skeleton, ids[0])].twin = find_bone_id(skeleton, ids[1]);
        skeleton[find_bone_id(skeleton, ids[1])].twin = find_bone_id(skeleton, ids[0]);
    }
}

/// `heir` is the bone's parent, or for a root one of its children.
void remove_bone(Rig& rig, int bone, int heir) {
    require_unlocked_weights(rig.skeleton[bone]);
    require_unlocked_weights(rig.skeleton[heir]);
    std::vector<int> kept = all_indices(rig.bone_count());
    kept.erase(kept.begin() + bone);
    std::vector<int> new_index(rig.bone_count());
    for (int i = 0; i < count_of(kept); ++i)
        new_index[kept[i]] = i;
    new_index[bone] = new_index[heir];
    Skeleton skeleton;
    for (const int index : kept) {
        Bone& copy = skeleton.emplace_back(rig.skeleton[index]);
        if (copy.parent == bone && index != heir)
            copy.locks.structure = true;
        copy.parent = copy.parent < 0 || (index == heir && copy.parent == bone) ? -1 : new_index[copy.parent];
        copy.twin = copy.twin < 0 || copy.twin == bone ? -1 : new_index[copy.twin];
    }
    const Bone& gone = rig.skeleton[bone];
    if (gone.role.is_known() && !gone.is_added)
        rig.removed_roles.push_back(gone.role);
    if (heir == gone.parent && (rig.skeleton[heir].tail() - gone.joint).norm() < 0.02 * gone.length)
        aim_bone(skeleton[new_index[heir]], gone.tail());
    renumber_weights(rig, new_index);
    replace_skeleton(rig, std::move(skeleton), kept);
}

} // namespace

std::optional<Plane> symmetry_plane(const Skeleton& skeleton) {
    Points joints(3, skeleton.size());
    Points images(3, skeleton.size());
    int count = 0;
    for (int bone = 0; bone < count_of(skeleton); ++bone) {
        if (skeleton[bone].twin >= 0) {
            joints.col(count) = skeleton[bone].joint;
            images.col(count++) = skeleton[skeleton[bone].twin].joint;
        }
    }
    if (joints.leftCols(count) == images.leftCols(count))
        return std::nullopt;
    return fit_mirror_plane(joints.leftCols(count), images.leftCols(count));
}

Skeleton with_joint_at(Skeleton skeleton, int bone, const Vec3& place, Sides sides) {
    const std::optional<Plane> plane = sides == Sides::Both ? symmetry_plane(skeleton) : std::nullopt;
    const int twin = plane ? skeleton[bone].twin : -1;
    // The move is mirrored rather than the place, as the bind pose need not be symmetric.
    const Vec3 move = place - skeleton[bone].joint;
    const Vec3 mirrored = twin < 0 ? move : plane->reflect_direction(move);
    place_joint(skeleton, bone, twin == bone ? Vec3(skeleton[bone].joint + (move + mirrored) / 2) : place);
    if (twin >= 0 && twin != bone)
        place_joint(skeleton, twin, skeleton[twin].joint + mirrored);
    return skeleton;
}

Rig move_joint(Rig rig, int bone, const Vec3& place, Sides sides) {
    replace_skeleton(rig, with_joint_at(rig.skeleton, bone, place, sides), all_indices(rig.bone_count()));
    return rig;
}

Rig rename_bone(Rig rig, int bone, const std::string& name, Sides sides) {
    const bool is_sided = name.ends_with(".L") || name.ends_with(".R");
    on_both_sides(rig, bone, is_sided ? sides : Sides::One, [&](int index, bool is_twin) {
        const std::string wanted = is_twin ? name.substr(0, name.size() - 1) + (name.back() == 'L' ? "R" : "L") : name;
        if (wanted.find_first_not_of(" \t") == std::string::npos)
            throw InputError(rig.skeleton[index].name, "a bone needs a name", "Type one.");
        if (const int holder = find_bone(rig.skeleton, wanted);
            holder >= 0 && holder != index &&
            !(holder == other_side(rig.skeleton, index, sides) && is_sided && !is_twin))
            throw InputError(wanted, "another bone has this name", "Choose another.");
        rig.skeleton[index].name = wanted;
        rig.skeleton[index].locks.name = true;
        rig.skeleton[index].has_typed_name = true;
    });
    return rig;
}

Rig reparent_bone(Rig rig, int bone, int parent, Sides sides) {
    Skeleton skeleton = rig.skeleton;
    const auto attach = [&](int child, int to) {
        if (descends_from(parents_of(skeleton), to, child))
            throw InputError(skeleton[child].name, "it cannot hang from " + skeleton[to].name + ", which hangs from it",
                             "Move that bone elsewhere first, or make it the root.");
        skeleton[child].parent = to;
        skeleton[child].locks.structure = true;
    };
    attach(bone, parent);
    if (const int twin = other_side(skeleton, bone, sides); twin >= 0 && twin != parent && skeleton[parent].twin >= 0)
        attach(twin, skeleton[parent].twin);
    replace_skeleton(rig, std::move(skeleton), all_indices(rig.bone_count()));
    return rig;
}

Rig split_bone(Rig rig, int bone, Sides sides) {
    std::vector<int> added;
    on_both_sides(rig, bone, sides, [&](int index, bool) {
        const Vec3 from = rig.skeleton[index].joint;
        const Vec3 to = rig.skeleton[index].tail();
        added.push_back(branch_off(
            rig, index, (from + to) / 2, to,
            [&](const Vec3& p) { return smoothstep(2.5 * along_segment(p, from, to) - 0.75); }, true));
    });
    make_twins(rig.skeleton, added);
    return rig;
}

Rig add_bone(Rig rig, int parent, const Vec3& joint, Sides sides) {
    const std::optional<Plane> plane = symmetry_plane(rig.skeleton);
    const double girth = std::max(bone_regions(rig)[parent].girth(), 0.005 * diagonal(rig.mesh.positions));
    const int twin = rig.skeleton[parent].twin;
    const bool is_aside = plane && twin >= 0 && (twin != parent || std::abs(plane->height(joint)) > 0.4 * girth);
    std::vector<std::pair<int, Vec3>> places{{rig.skeleton[parent].id, joint}};
    if (sides == Sides::Both && is_aside)
        places.emplace_back(rig.skeleton[twin].id,
                            rig.skeleton[twin].joint + plane->reflect_direction(joint - rig.skeleton[parent].joint));

    std::vector<int> added;
    for (const std::pair<int, Vec3>& place : places) {
        const int index = find_bone_id(rig.skeleton, place.first);
        const Bone& from = rig.skeleton[index];
        const Vec3 offset = place.second - from.joint;
        const Vec3 onward = offset.norm() > 0 ? offset.normalized() : from.axes * Vec3::UnitY();
        const auto share = [&](const Vec3& p) {
            const double ahead = (p - place.second).dot(onward);
            const double aside = (p - place.second - std::max(ahead, 0.0) * onward).norm();
            return smoothstep(0.5 + ahead / girth) * smoothstep(2.2 - aside / girth);
        };
        added.push_back(branch_off(rig, index, place.second, place.second + 2 * girth * onward, share, false));
        Bone& bone = rig.skeleton[find_bone_id(rig.skeleton, added.back())];
        bone.locks.joint = true;
        bone.twin = is_aside ? -1 : bone.twin;
    }
    make_twins(rig.skeleton, added);
    return rig;
}

Rig merge_into_parent(Rig rig, int bone, Sides sides) {
    on_both_sides(rig, bone, sides, [&](int index, bool) {
        const int parent = rig.skeleton[index].parent;
        if (parent < 0)
            throw InputError(rig.skeleton[index].name, "the root has no parent to merge into",
                             "Merge one of its children into it instead.");
        remove_bone(rig, index, parent);
    });
    return rig;
}

Rig delete_bone(Rig rig, int bone, Sides sides) {
    on_both_sides(rig, bone, sides, [&](int index, bool) {
        if (rig.bone_count() == 1)
            throw InputError(rig.skeleton[index].name, "a rig needs at least one bone", "Add another first.");
        require_unlocked_weights(rig.skeleton[index]);
        const int parent = rig.skeleton[index].parent;
        const int heir = parent >= 0 ? parent : index + 1 < rig.bone_count() ? index + 1 : 0;
        WeightMixer mixer;
        for (int vertex = 0; vertex < rig.mesh.vertex_count(); ++vertex) {
            // Faded toward the heir where the bone weighs most, or the last faint neighbour would take it all.
            const float weight = rig.weights.weight(vertex, index);
            const auto is_locked = [&](const Influence& other) { return rig.skeleton[other.bone].locks.weights; };
            if (weight > 0 && std::ranges::none_of(rig.weights[vertex], is_locked)) {
                mixer.add(rig.weights[vertex], 1);
                mixer.add(index, weight * (weight - 1));
                mixer.pour(rig.weights, vertex);
            }
        }
        rig.swing_twist.reset();
        remove_bone(rig, index, heir);
    });
    return rig;
}

Rig mirror_joint(Rig rig, int bone) {
    // The two bones themselves are left out of the plane, as one of them has just been moved.
    Skeleton others = rig.skeleton;
    const int twin = others[bone].twin;
    if (twin >= 0)
        others[bone].twin = others[twin].twin = -1;
    const std::optional<Plane> plane = symmetry_plane(others) ? symmetry_plane(others) : symmetry_plane(rig.skeleton);
    if (twin < 0 || !plane)
        throw InputError(rig.skeleton[bone].name, "it has no twin on the other side",
                         "Learn the rig with symmetry switched on.");
    const Vec3 joint = rig.skeleton[bone].joint;
    return move_joint(std::move(rig), twin,
                      twin == bone ? Vec3((joint + plane->reflect(joint)) / 2) : plane->reflect(joint));
}

Rig set_locks(Rig rig, int bone, bool joint, bool weights, Sides sides) {
    on_both_sides(rig, bone, sides, [&](int index, bool) {
        rig.skeleton[index].locks.joint = joint;
        rig.skeleton[index].locks.weights = weights;
    });
    return rig;
}

Rig key_pose(Rig rig, const std::string& clip, double time, const Pose& pose) {
    if (clip.empty() || clip == examples_clip)
        throw InputError("", "Keys cannot go into the clip of the examples", "Key the pose into another clip.");
    Clip keyed = rig.find_clip(clip) != nullptr ? *rig.find_clip(clip) : Clip{clip};
    keyed.settle();
    const std::vector<float> morph_weights = keyed.keys.empty() ? std::vector<float>() : keyed.sample_morphs(time);
    std::erase_if(keyed.keys, [&](const Key& key) { return std::abs(key.time - time) < 0.25 / keys_per_second; });
    keyed.keys.insert(std::ranges::upper_bound(keyed.keys, time, {}, &Key::time), {time, pose, false, morph_weights});
    rig.set_clip(std::move(keyed));
    return rig;
}

} // namespace marrow
