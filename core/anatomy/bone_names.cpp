#include "core/anatomy/anatomy.h"
#include "core/base/assertion.h"
#include "core/base/tree.h"

#include <algorithm>
#include <map>

namespace marrow {
namespace {

/// Areas are parts of the whole skin's.
struct BoneNameTuning {
    double least_arm_area = 0.015;  ///< A smaller limb is an ear or a horn.
    double most_ear_area = 0.1;     ///< A larger limb is no sign of a head.
    double least_head_girth = 0.33; ///< Of the thickest bone past the shoulders. A thinner one is a snout or a trunk.
};

constexpr BoneNameTuning bone_name_tuning;

/// What a bone is, before it gets its number.
struct Label {
    std::string stem;
    std::string side;
};

std::vector<int> bones_of(const Anatomy& anatomy, int limb) {
    std::vector<int> bones = parents_first(anatomy.parents);
    std::erase_if(bones, [&](int bone) { return !descends_from(anatomy.parents, bone, limb); });
    return bones;
}

/// Each pair's stem. Only a biped's largest other pair is called its arms.
std::vector<std::string> limb_stems(const Anatomy& anatomy) {
    const auto legs = std::ranges::count_if(anatomy.limbs, &Anatomy::LimbPair::stands);
    const auto arm_area = [&](const Anatomy::LimbPair& pair) { return pair.stands ? 0 : anatomy.areas[pair.left]; };
    const auto arms = std::ranges::max_element(anatomy.limbs, {}, arm_area);
    std::vector<std::string> stems;
    int leg = 0;
    int other = 0;
    const auto lettered = [](const std::string& stem, int index) {
        return stem + "_" + static_cast<char>('a' + index % 26);
    };
    for (const auto& pair : anatomy.limbs) {
        if (pair.stands && legs == 2)
            stems.emplace_back(leg++ == 0 ? "front_leg" : "hind_leg");
        else if (pair.stands)
            stems.push_back(legs == 1 ? "leg" : lettered("leg", leg++));
        else if (legs == 1 && &pair == &*arms &&
                 arm_area(pair) > bone_name_tuning.least_arm_area * anatomy.areas[anatomy.pelvis])
            stems.emplace_back("arm");
        else
            stems.push_back(lettered("limb", other++));
    }
    return stems;
}

void assign_trunk(const Anatomy& anatomy, std::span<const std::string> stems, std::vector<Label>& labels) {
    for (const int bone : path_to_root(anatomy.parents, anatomy.tail_end))
        labels[bone].stem = "tail";
    std::vector<int> spine = path_to_root(anatomy.parents, anatomy.head_end);
    std::ranges::reverse(spine);
    int shoulders = 0;
    for (int i = 0; i < count_of(spine); ++i) {
        for (int pair = 0; pair < count_of(stems); ++pair) {
            const auto [left, right, stands] = anatomy.limbs[pair];
            if ((stands || stems[pair] == "arm") &&
                (anatomy.parents[left] == spine[i] || anatomy.parents[right] == spine[i]))
                shoulders = i;
        }
    }
    // The head is the first bone with ears, or else the last of any bulk. Past it may come a snout or a trunk.
    const auto has_ears = [&](int bone) {
        return std::ranges::any_of(anatomy.limbs, [&](const auto& pair) {
            return anatomy.parents[pair.left] == bone &&
                   anatomy.areas[pair.left] < bone_name_tuning.most_ear_area * anatomy.areas[anatomy.pelvis];
        });
    };
    double greatest_girth = 0;
    int head = -1;
    for (int i = shoulders + 1; i < count_of(spine) && (head < 0 || !has_ears(spine[head])); ++i) {
        greatest_girth = std::max(greatest_girth, anatomy.girths[spine[i]]);
        head = anatomy.girths[spine[i]] > bone_name_tuning.least_head_girth * greatest_girth ? i : head;
    }
    for (int i = 0; i <= std::max(head, shoulders) && i < count_of(spine); ++i)
        labels[spine[i]].stem = i == head ? "head" : i > shoulders && shoulders > 0 ? "neck" : "spine";
    labels[anatomy.pelvis].stem = anatomy.head_end >= 0 ? "pelvis" : "root";
    // The tip of a tail that curls back is not its furthest point. What hangs from a head is a jaw, a snout or a horn.
    for (const int bone : parents_first(anatomy.parents)) {
        const std::string above = anatomy.parents[bone] < 0 ? "" : labels[anatomy.parents[bone]].stem;
        if (labels[bone].stem == "bone" && (above == "tail" || above == "head" || above == "face"))
            labels[bone].stem = above == "tail" ? above : "face";
    }
}

void pair_limb_bones(Skeleton& skeleton, const Anatomy& anatomy) {
    std::vector<int> twins = all_indices(count_of(skeleton));
    for (const auto& pair : anatomy.limbs) {
        const std::vector<int> left = bones_of(anatomy, pair.left);
        const std::vector<int> right = bones_of(anatomy, pair.right);
        for (int i = 0; i < count_of(left); ++i)
            twins[left[i]] = left.size() == right.size() ? right[i] : -1;
        for (int i = 0; i < count_of(right); ++i)
            twins[right[i]] = left.size() == right.size() ? left[i] : -1;
    }
    for (int bone = 0; bone < count_of(skeleton); ++bone)
        skeleton[bone].twin = anatomy.limbs.empty() ? -1 : twins[bone];
}

} // namespace

void name_bones(Rig& rig, const Anatomy& anatomy) {
    Skeleton& skeleton = rig.skeleton;
    MARROW_ASSERT(anatomy.parents.size() == skeleton.size());
    if (std::ranges::any_of(skeleton, [](const Bone& bone) { return bone.twin < 0; }))
        pair_limb_bones(skeleton, anatomy);
    std::vector<Label> labels(skeleton.size(), {"bone", ""});
    const std::vector<std::string> stems = limb_stems(anatomy);
    assign_trunk(anatomy, stems, labels);
    for (int pair = 0; pair < count_of(stems); ++pair) {
        for (const int bone : bones_of(anatomy, anatomy.limbs[pair].left))
            labels[bone] = {stems[pair], ".L"};
        for (const int bone : bones_of(anatomy, anatomy.limbs[pair].right))
            labels[bone] = {stems[pair], ".R"};
    }

    std::vector<std::string> names(skeleton.size());
    std::map<std::string, int> counters;
    for (const int bone : parents_first(anatomy.parents)) {
        const auto& [stem, side] = labels[bone];
        const int number = ++counters[stem + side];
        const bool unique = stem == "head" || stem == "pelvis" || stem == "root";
        names[bone] = unique ? stem : stem + (number < 10 ? "_0" : "_") + std::to_string(number) + side;
    }
    for (int bone = 0; bone < count_of(skeleton); ++bone) {
        // Forked limbs may be walked in different orders, so a right bone takes its twin's number.
        if (const int twin = skeleton[bone].twin; twin >= 0 && labels[bone].side == ".R" && labels[twin].side == ".L")
            names[bone] = names[twin].substr(0, names[twin].size() - 1) + "R";
        if (!skeleton[bone].locks.name)
            skeleton[bone].name.clear();
    }
    for (int bone = 0; bone < count_of(skeleton); ++bone) {
        if (!skeleton[bone].locks.name)
            skeleton[bone].name = unused_name(skeleton, names[bone]);
    }
}

void pair_bones_by_name(Skeleton& skeleton) {
    const std::array<std::pair<std::string, std::string>, 10> sides{{{".L", ".R"},
                                                                     {"_L", "_R"},
                                                                     {".l", ".r"},
                                                                     {"_l", "_r"},
                                                                     {"Left", "Right"},
                                                                     {"left", "right"},
                                                                     {"L_", "R_"},
                                                                     {"l_", "r_"},
                                                                     {" L", " R"},
                                                                     {"L", "R"}}};
    for (int bone = 0; bone < count_of(skeleton); ++bone) {
        for (const auto& [left, right] : sides) {
            std::string name = skeleton[bone].name;
            const std::size_t at = name.rfind(left);
            const int twin = at == std::string::npos ? -1 : find_bone(skeleton, name.replace(at, left.size(), right));
            if (twin >= 0 && skeleton[twin].twin < 0 && skeleton[bone].twin < 0) {
                skeleton[bone].twin = twin;
                skeleton[twin].twin = bone;
            }
        }
    }
}

} // namespace marrow
