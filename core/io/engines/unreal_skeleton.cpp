#include "core/io/engines/unreal_skeleton.h"

#include "core/anatomy/standard_skeleton.h"
#include "core/base/limits.h"
#include "core/base/rotation.h"
#include "core/base/tree.h"
#include "core/rig/edit/edits.h"
#include "core/rig/edit/restructure.h"

#include <algorithm>

namespace marrow {
namespace {

constexpr std::array unturned_bones{"root", "ik_foot_root", "ik_hand_root", "interaction", "center_of_mass"};

bool has_own_root(const Rig& rig) {
    return trunk_bone(rig) != 0 && !deforming_bones(rig)[0] && std::ranges::count(rig.skeleton, -1, &Bone::parent) == 1;
}

/// In the clips that leave it still.
void give_travel_to_own_root(Rig& rig, RootTurn turn) {
    Rig driven = rig;
    add_root_motion(driven, turn); // Whose new bone comes first.
    for (Bone& bone : rig.skeleton)
        bone.translates = bone.translates || bone.parent == 0;
    for (int index = 0; index < count_of(rig.clips); ++index) {
        std::vector<Key>& keys = rig.clips[index].keys;
        const auto moves_root = [&](const Key& key) {
            return !key.pose[0].translation.isApprox(keys[0].pose[0].translation);
        };
        if (rig.clips[index].settings.root_motion == false || std::ranges::any_of(keys, moves_root))
            continue;
        for (int key = 0; key < count_of(keys); ++key) {
            std::vector<Transform> moves = skinning_transforms(rig.skeleton, keys[key].pose);
            moves[0] = skinning_transforms(driven.skeleton, driven.clips[index].keys[key].pose)[0];
            keys[key].pose = pose_from_transforms(rig.skeleton, moves);
        }
    }
}

/// Splits the longest bone of the part, or merges the shortest, until there are `count`.
/// @param end the part that the last one reaches to.
Rig with_segments(Rig rig, BodyPart part, int count, BodyPart end) {
    for (std::vector<int> bones;
         bones = segments_of(rig.skeleton, {part}), !bones.empty() && count_of(bones) != count;) {
        const int last = find_role(rig.skeleton, {find_role(rig.skeleton, {end}) >= 0 ? end : BodyPart::Head});
        for (int i = 0; i < count_of(bones); ++i) {
            rig.skeleton[bones[i]].locks.weights = false;
            aim_bone(rig.skeleton[bones[i]], rig.skeleton[i + 1 < count_of(bones) ? bones[i + 1] : last].joint);
        }
        const auto length = [&](int bone) { return rig.skeleton[bone].length; };
        const int longest = std::ranges::max(bones, {}, length);
        const int shortest = bones.size() > 1 ? std::ranges::min(std::span(bones).subspan(1), {}, length) : longest;
        rig =
            count_of(bones) < count ? split_bone(std::move(rig), longest) : merge_into_parent(std::move(rig), shortest);
    }
    const std::vector<int> bones = segments_of(rig.skeleton, {part});
    for (int segment = 0; segment < count_of(bones); ++segment)
        rig.skeleton[bones[segment]].role.segment = segment;
    return rig;
}

/// Gathers new bones, each of which moves as an old one does.
class MannequinHelpers {
public:
    explicit MannequinHelpers(const Skeleton& skeleton)
        : skeleton_(skeleton), sources_(all_indices(count_of(skeleton))) {}

    void add_metacarpal(const Role& finger) {
        constexpr double along_palm = 0.35; // From the wrist to the knuckle, as on the mannequin.
        const int first = find_role(skeleton_, finger);
        const int hand = find_role(skeleton_, {BodyPart::Hand, finger.side});
        if (first < 0 || skeleton_[first].parent != hand)
            return;
        std::string name = name_of_role(finger, Naming::Unreal);
        const Vec3 palm = skeleton_[first].joint - skeleton_[hand].joint;
        const int added = add(name.replace(name.find("01"), 2, "metacarpal"), hand, hand, along_palm * palm);
        Quat& axes = skeleton_[added].axes;
        axes = turn_between(axes * Vec3::UnitX(), finger.side == Side::Left ? palm : Vec3(-palm)) * axes;
        skeleton_[first].parent = added;
    }

    void add_calf_twists(Side side) {
        const int calf = find_role(skeleton_, {BodyPart::Shin, side});
        const Vec3 along = skeleton_[find_role(skeleton_, {BodyPart::Foot, side})].joint - skeleton_[calf].joint;
        add(sided("calf_twist_01", side), calf, calf, 2 * along / 3);
        add(sided("calf_twist_02", side), calf, calf, along / 3);
    }

    void add_ik_bones() {
        const int feet = add("ik_foot_root", 0, 0);
        const int gun =
            add("ik_hand_gun", add("ik_hand_root", 0, 0), find_role(skeleton_, {BodyPart::Hand, Side::Right}));
        for (const Side side : {Side::Left, Side::Right}) {
            add(sided("ik_foot", side), feet, find_role(skeleton_, {BodyPart::Foot, side}));
            add(sided("ik_hand", side), gun, find_role(skeleton_, {BodyPart::Hand, side}));
        }
        add("interaction", 0, 0);
        add("center_of_mass", 0, 0);
    }

    void apply(Rig& rig) {
        require_at_most(skeleton_.size(), max_bones, "bones", "Unreal 5's skeleton");
        replace_skeleton(rig, std::move(skeleton_), sources_);
    }

private:
    static std::string sided(const std::string& name, Side side) { return name + (side == Side::Left ? "_l" : "_r"); }

    /// A bone of that name that the rig has already is returned in its place.
    int add(const std::string& name, int parent, int source, const Vec3& offset = Vec3::Zero()) {
        if (const int own = find_bone(skeleton_, name); own >= 0)
            return own;
        const Bone like = skeleton_[source];
        skeleton_.push_back({.name = name,
                             .parent = parent,
                             .joint = like.joint + offset,
                             .axes = like.axes,
                             .length = like.length,
                             .id = unused_id(skeleton_),
                             .translates = sources_[parent] != source});
        sources_.push_back(source);
        return count_of(skeleton_) - 1;
    }

    Skeleton skeleton_;
    std::vector<int> sources_;
};

} // namespace

void add_unreal_root(Rig& rig, RootTurn turn) {
    if (has_own_root(rig))
        give_travel_to_own_root(rig, turn);
    else
        add_root_motion(rig, turn);
    if (const int namesake = find_bone(rig.skeleton, "root"); namesake > 0)
        rig.skeleton[namesake].name = unused_name(rig.skeleton, "body");
    rig.skeleton[0].name = "root";
}

void unturn_roots(Skeleton& skeleton) {
    for (const char* name : unturned_bones) {
        if (const int bone = find_bone(skeleton, name); bone >= 0)
            skeleton[bone].axes.setIdentity();
    }
}

Rig with_mannequin_spine(Rig rig) {
    rig.painted.clear(); // Painted skin is shared out too.
    rig = with_segments(std::move(rig), BodyPart::Spine, 5, BodyPart::Neck);
    return with_segments(std::move(rig), BodyPart::Neck, 2, BodyPart::Head);
}

void add_mannequin_helpers(Rig& rig) {
    for (const TwistDriver& driver : rig.twist_drivers) {
        Bone& helper = rig.skeleton[find_bone_id(rig.skeleton, driver.bone_id)];
        helper.axes = helper.parent < 0 ? helper.axes : rig.skeleton[helper.parent].axes;
    }
    MannequinHelpers helpers(rig.skeleton);
    for (const Side side : {Side::Left, Side::Right}) {
        for (const BodyPart finger : std::span(finger_parts).subspan(1))
            helpers.add_metacarpal({finger, side});
        helpers.add_calf_twists(side);
    }
    helpers.add_ik_bones();
    helpers.apply(rig);
}

} // namespace marrow
