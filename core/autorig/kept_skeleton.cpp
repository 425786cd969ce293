#include "core/autorig/kept_skeleton.h"

#include "core/anatomy/creature/creature_plan.h"
#include "core/anatomy/root.h"
#include "core/anatomy/twist_bones.h"
#include "core/autorig/bone_matching.h"
#include "core/base/limits.h"
#include "core/base/tree.h"
#include "core/rig/edit/edits.h"
#include "core/rig/edit/restructure.h"

#include <algorithm>
#include <utility>

namespace marrow {
namespace {

/// From here on a bone is the old one of its id, if there is one.
class SkeletonKeeper {
public:
    SkeletonKeeper(Rig& rig, const Rig& old) : rig_(rig), old_(old) {}

    void remove_bones() {
        if (old_.body != rig_.body)
            return;
        for (const Role& role : old_.removed_roles) {
            const int bone = find_role(rig_.skeleton, role);
            const int kept = find_role(old_.skeleton, role); // A later rig may have given the role to another bone.
            if (bone >= 0 && rig_.bone_count() > 1 && (kept < 0 || old_.skeleton[kept].is_added))
                rig_ = delete_bone(std::move(rig_), bone);
        }
        rig_.removed_roles = old_.removed_roles;
    }

    /// On the limbs that had them.
    void keep_twist_bones() {
        if (old_.twist_drivers.empty() || !rig_.twist_drivers.empty())
            return;
        add_twist_bones(rig_);
        const auto twisted = [](const Rig& rig, const TwistDriver& driver) {
            return rig.skeleton[find_bone_id(rig.skeleton, driver.source_id)].role;
        };
        for (const TwistDriver& driver : std::vector(rig_.twist_drivers)) {
            const auto is_same = [&](const TwistDriver& was) { return twisted(old_, was) == twisted(rig_, driver); };
            if (std::ranges::none_of(old_.twist_drivers, is_same)) {
                const int helper = find_bone_id(rig_.skeleton, driver.bone_id);
                rig_ = delete_bone(std::move(rig_), helper);
            }
        }
    }

    std::map<int, int> take_old_ids() {
        const std::vector<int> matches = match_bones(old_, rig_);
        std::map<int, int> new_ids;
        int spare = unused_id(old_.skeleton);
        for (int bone = 0; bone < rig_.bone_count(); ++bone) {
            const auto same = std::ranges::find(matches, bone);
            int& id = rig_.skeleton[bone].id;
            const int wanted = same != matches.end() ? old_.skeleton[same - matches.begin()].id : spare++;
            new_ids[std::exchange(id, wanted)] = wanted;
        }
        for (TwistDriver& driver : rig_.twist_drivers)
            driver = {new_ids.at(driver.bone_id), new_ids.at(driver.source_id), driver.share};
        for (Spring& spring : rig_.springs)
            spring.bone_id = new_ids.at(spring.bone_id);
        rig_.object_rules.clear();
        return new_ids;
    }

    bool move_joints() {
        Skeleton skeleton = rig_.skeleton;
        bool has_moved = false;
        for (int bone = 0; bone < old_.bone_count(); ++bone) {
            const Bone& was = old_.skeleton[bone];
            if (now(bone) < 0 || !was.locks.joint || is_twist_helper(old_, bone))
                continue;
            skeleton = with_joint_at(std::move(skeleton), now(bone), was.joint, Sides::One);
            if (std::ranges::count(old_.skeleton, bone, &Bone::parent) == 0)
                aim_bone(skeleton[now(bone)], was.tail());
            has_moved = true;
        }
        if (has_moved)
            replace_skeleton(rig_, std::move(skeleton), all_indices(rig_.bone_count()));
        return has_moved;
    }

    /// Those that the artist added, and those that they worked on and the new rig lacks.
    void add_bones() {
        Skeleton skeleton = rig_.skeleton;
        std::vector<int> sources = all_indices(rig_.bone_count());
        for (int bone = 0; bone < old_.bone_count() && count_of(skeleton) < max_bones; ++bone) {
            if (now(bone) >= 0 || !holds_work(bone))
                continue;
            Bone added = old_.skeleton[bone];
            const int parent = added.parent < 0 ? -1 : find_bone_id(skeleton, old_.skeleton[added.parent].id);
            added.parent = parent >= 0
                               ? parent
                               : nearest_bone(rig_.skeleton, added.parent < 0 ? added : old_.skeleton[added.parent]);
            added.role = is_segmented(added.role.part) || find_role(skeleton, added.role) < 0 ? added.role : Role();
            while (added.role.is_known() && find_role(skeleton, added.role) >= 0)
                ++added.role.segment;
            added.name = unused_name(skeleton, added.name);
            added.twin = -1;
            added.is_added = true;
            added.locks.structure = true;
            sources.push_back(sources[added.parent]);
            skeleton.push_back(std::move(added));
        }
        const int first_added = rig_.bone_count();
        for (int bone = first_added; bone < count_of(skeleton); ++bone) {
            const int twin = old_.skeleton[find_bone_id(old_.skeleton, skeleton[bone].id)].twin;
            const int same = twin < 0 ? -1 : find_bone_id(skeleton, old_.skeleton[twin].id);
            skeleton[bone].twin = same >= first_added ? same : -1;
        }
        if (hang_as_before(skeleton) || count_of(skeleton) > first_added)
            replace_skeleton(rig_, std::move(skeleton), sources);
    }

    void choose_root() {
        const auto is_chosen = [](const Bone& bone) { return bone.parent < 0 && bone.locks.structure; };
        if (const int root = now(0); root >= 0 && is_chosen(old_.skeleton[0]))
            rig_ = make_root(std::move(rig_), root);
    }

    void choose_limb_kinds(Naming naming) {
        bool has_changed = false;
        for (int bone = 0; bone < old_.bone_count() && is_creature(rig_.skeleton); ++bone) {
            if (!old_.skeleton[bone].has_chosen_kind || now(bone) < 0)
                continue;
            const LimbKind kind = limb_kind_of(old_.skeleton[bone].role.part).value_or(LimbKind::Other);
            const std::vector<CreatureLimb> limbs = creature_plan_of(rig_.skeleton).value_or(CreaturePlan()).limbs;
            const auto limb = std::ranges::find_if(
                limbs, [&](const CreatureLimb& own) { return std::ranges::count(own.bones, now(bone)) > 0; });
            if (limb != limbs.end() && limb->kind != kind) {
                set_limb_kind(rig_.skeleton, static_cast<int>(limb - limbs.begin()), kind);
                has_changed = true;
            }
        }
        if (has_changed) {
            name_by_roles(rig_.skeleton, naming);
            name_extra_bones(rig_.skeleton, naming);
        }
    }

    void keep_names_and_locks() {
        for (int bone = 0; bone < old_.bone_count(); ++bone) {
            if (now(bone) < 0)
                continue;
            const Bone& was = old_.skeleton[bone];
            Bone& own = rig_.skeleton[now(bone)];
            own.locks = {was.locks.joint, was.locks.weights, was.locks.structure || own.is_added,
                         own.locks.name || was.has_typed_name};
            own.has_chosen_kind = was.has_chosen_kind;
            if (!was.has_typed_name)
                continue;
            if (const int holder = find_bone(rig_.skeleton, was.name); holder >= 0 && holder != now(bone))
                rig_.skeleton[holder].name = unused_name(rig_.skeleton, was.name);
            own.name = was.name;
            own.has_typed_name = true;
        }
    }

    /// A bone that was there swings if it did, and as it did for its length.
    void keep_springs() {
        if (old_.springs.empty())
            return;
        std::erase_if(rig_.springs, [&](const Spring& own) { return find_bone_id(old_.skeleton, own.bone_id) >= 0; });
        for (const Spring& spring : old_.springs) {
            const int bone = find_bone_id(old_.skeleton, spring.bone_id);
            if (now(bone) < 0 || !(old_.skeleton[bone].length > 0))
                continue;
            const double scale = rig_.skeleton[now(bone)].length / old_.skeleton[bone].length;
            Spring& kept = rig_.springs.emplace_back(spring);
            kept.stiffness *= scale;
            kept.gravity *= scale;
            kept.radius *= scale;
        }
    }

    /// The old bone's index in the new rig, or -1.
    int now(int old_bone) const { return find_bone_id(rig_.skeleton, old_.skeleton[old_bone].id); }

private:
    bool holds_work(int bone) const {
        const Bone& was = old_.skeleton[bone];
        return !is_twist_helper(old_, bone) &&
               (was.is_added || was.has_typed_name || was.locks.joint || was.locks.weights ||
                std::ranges::count(old_.object_rules, was.id, &ObjectRule::bone_id) > 0);
    }

    /// Each bone that the artist gave its parent, or that hung from one that they added. False if none moves.
    bool hang_as_before(Skeleton& skeleton) const {
        bool has_changed = false;
        for (const Bone& was : old_.skeleton) {
            if (was.parent < 0 || !(was.locks.structure || old_.skeleton[was.parent].is_added))
                continue;
            const int bone = find_bone_id(skeleton, was.id);
            const int parent = find_bone_id(skeleton, old_.skeleton[was.parent].id);
            if (bone < 0 || parent < 0 || parent == skeleton[bone].parent ||
                descends_from(parents_of(skeleton), parent, bone))
                continue;
            if (skeleton[parent].is_added && skeleton[parent].parent == skeleton[bone].parent) // It was split there.
                aim_bone(skeleton[skeleton[parent].parent], skeleton[parent].joint);
            skeleton[bone].parent = parent;
            has_changed = true;
        }
        return has_changed;
    }

    Rig& rig_;
    const Rig& old_;
};

} // namespace

KeptSkeleton keep_skeleton(Rig& rig, const Rig& old, Naming naming) {
    SkeletonKeeper keeper(rig, old);
    keeper.remove_bones();
    keeper.keep_twist_bones();
    KeptSkeleton kept{{}, {}, keeper.take_old_ids()};
    keeper.choose_root();
    kept.has_moved_joints = keeper.move_joints();
    keeper.add_bones();
    keeper.choose_limb_kinds(naming);
    keeper.keep_names_and_locks();
    keeper.keep_springs();
    for (int bone = 0; bone < old.bone_count(); ++bone)
        kept.heirs.push_back(keeper.now(bone) >= 0 ? keeper.now(bone) : nearest_bone(rig.skeleton, old.skeleton[bone]));
    for (const Bone& bone : rig.skeleton)
        kept.sources.push_back(find_bone_id(old.skeleton, bone.id));
    return kept;
}

} // namespace marrow
