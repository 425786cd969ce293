#include "core/anatomy/creature/creature_roles.h"

#include "core/anatomy/creature/creature_plan.h"
#include "core/anatomy/creature/figure_parts.h"
#include "core/anatomy/role_finding.h"
#include "core/base/rotation.h"
#include "core/base/tree.h"
#include "core/rig/regions.h"

#include <algorithm>
#include <cctype>
#include <numbers>

namespace marrow {
namespace {

/// Lengths are parts of the figure's size.
struct ReadingTuning {
    double node_spacing = 0.02;
    double bare_girth = 0.015; ///< Of a bone whose skin is unknown.
    double ground_band = 0.04; ///< A first bone that is this low stands on the ground, and is no part of the body.
};

constexpr ReadingTuning reading_tuning;

std::string lower_case(std::string text) {
    std::ranges::transform(text, text.begin(), [](unsigned char letter) { return std::tolower(letter); });
    return text;
}

bool has_word(const std::string& name, std::initializer_list<std::string_view> words) {
    const std::string letters = lower_case(name);
    return std::ranges::any_of(words, [&](std::string_view word) { return letters.find(word) != std::string::npos; });
}

/// A skeleton as a figure. Each bone has a node at its joint, and more along its length.
class SkeletonFigure {
public:
    SkeletonFigure(const Rig& rig, const Quat& upright, std::span<const Votes> votes)
        : skeleton_(rig.skeleton), upright_(upright), votes_(votes), children_(children_of(parents_of(skeleton_))),
          has_skin_(rig.mesh.vertex_count() > 0), deforms_(skeleton_.size(), true), bone_at_(1, -1) {
        Box box;
        for (const Bone& bone : skeleton_)
            box.extend(upright * bone.joint);
        if (has_skin_) {
            box = bounds(upright.toRotationMatrix() * rig.mesh.positions);
            regions_ = bone_regions(rig);
            deforms_ = deforming_bones(rig);
        }
        figure_.size = std::max(box.sizes().maxCoeff(), std::numeric_limits<double>::min());
        figure_.ground = box.min().y();
        weigh_branches();
        const int top = top_bone();
        figure_.nodes.push_back({.place = upright * skeleton_[top].joint, .girth = girth_of(top), .votes = votes[top]});
        add_bone(top, 0);
        if (!has_skin_) // A root on the ground or a control says nothing of where the feet are.
            figure_.ground =
                std::ranges::min(figure_.nodes, {}, [](const StickNode& node) { return node.place.y(); }).place.y();
    }

    const StickFigure& figure() const { return figure_; }

    /// The bones whose joints are among the nodes, in their order.
    std::vector<int> bones_on(std::span<const int> nodes) const {
        std::vector<int> bones;
        for (const int node : nodes) {
            if (bone_at_[node] >= 0)
                bones.push_back(bone_at_[node]);
        }
        return bones;
    }

    int top() const { return bone_at_[0]; }

private:
    void weigh_branches() {
        weights_.assign(deforms_.begin(), deforms_.end());
        for (int bone = count_of(skeleton_) - 1; bone >= 0; --bone) {
            if (!has_skin_ && skeleton_[bone].parent >= 0 && has_word(skeleton_[bone].name, {"target", "pole", "ctrl"}))
                weights_[bone] = 0;
            if (skeleton_[bone].parent >= 0)
                weights_[skeleton_[bone].parent] += weights_[bone];
        }
    }

    int top_bone() const {
        const auto heaviest = [&](std::span<const int> bones) {
            return std::ranges::max(bones, {}, [&](int bone) { return weights_[bone]; });
        };
        int top = heaviest(all_indices(count_of(skeleton_)));
        while (!children_[top].empty() && 2 * weights_[heaviest(children_[top])] > weights_[top]) {
            const double height = (upright_ * skeleton_[top].joint).y() - figure_.ground;
            if (has_skin_
                    ? deforms_[top]
                    : height > reading_tuning.ground_band * figure_.size && !has_word(skeleton_[top].name, {"root"}))
                break;
            top = heaviest(children_[top]);
        }
        return top;
    }

    /// The skin of a tube of radius r has a standard deviation of r / √2 across it.
    double girth_of(int bone) const {
        const double girth = has_skin_ ? std::numbers::sqrt2 * regions_[bone].girth() : 0;
        return std::max(girth, reading_tuning.bare_girth * figure_.size);
    }

    /// Returns its last node.
    int add_line(int from, const Vec3& to, int bone) {
        const Vec3 start = figure_.nodes[from].place;
        constexpr double most_steps = 100;
        const int steps =
            1 +
            static_cast<int>(std::min(most_steps, (to - start).norm() / (reading_tuning.node_spacing * figure_.size)));
        const double area = has_skin_ ? regions_[bone].area / std::max(1, count_of(children_[bone]))
                                      : 2 * std::numbers::pi * girth_of(bone) * (to - start).norm();
        for (int step = 1; step <= steps; ++step) {
            figure_.nodes.push_back({.place = start + (to - start) * step / steps,
                                     .parent = from,
                                     .girth = girth_of(bone),
                                     .area = area / steps,
                                     .votes = votes_[bone]});
            bone_at_.push_back(-1);
            from = count_of(figure_.nodes) - 1;
        }
        return from;
    }

    void add_bone(int bone, int node) {
        std::vector<int> children = children_[bone];
        std::erase_if(children, [&](int child) { return weights_[child] == 0; });
        const bool marks_end = !has_skin_ && children.empty() && has_word(skeleton_[bone].name, {"end", "tip", "leaf"});
        bone_at_[node] = marks_end && node > 0 ? -1 : bone;
        if (children.empty() && !marks_end)
            add_line(node, upright_ * skeleton_[bone].tail(), bone);
        for (const int child : children)
            add_bone(child, add_line(node, upright_ * skeleton_[child].joint, bone));
    }

    const Skeleton& skeleton_;
    Quat upright_;
    std::span<const Votes> votes_;
    std::vector<std::vector<int>> children_;
    bool has_skin_;
    std::vector<bool> deforms_;
    std::vector<Region> regions_;
    std::vector<int> weights_; ///< How many bones at or under each one are part of the body.
    StickFigure figure_;
    std::vector<int> bone_at_; ///< For each node, the bone whose joint it is, or -1.
};

/// Its front is where its head is and its tail is not, and square to the way from its right to its left.
Quat heading_by_names(const Skeleton& skeleton, std::span<const Votes> votes) {
    Vec3 middle = Vec3::Zero();
    for (const Bone& bone : skeleton)
        middle += bone.joint / count_of(skeleton);
    Vec3 ahead = Vec3::Zero();
    Vec3 left = Vec3::Zero();
    for (int bone = 0; bone < count_of(skeleton); ++bone) {
        const Vec3 offset = (skeleton[bone].joint - middle).cwiseProduct(Vec3(1, 0, 1));
        const Side side = role_from_name(skeleton[bone].name).side;
        ahead += (votes[bone][Vote::Head] - votes[bone][Vote::Tail]) * offset;
        left += (side == Side::Left ? 1 : side == Side::Right ? -1 : 0) * offset;
    }
    Vec3 front = left.isZero() ? ahead : left.cross(Vec3::UnitY());
    front = front.isZero() ? Vec3::UnitZ() : nearest_axis(front.dot(ahead) < 0 ? -front : front);
    return Quat(Eigen::AngleAxisd(-std::atan2(front.x(), front.z()), Vec3::UnitY()));
}

} // namespace

Votes votes_of_name(const std::string& name) {
    // The first that fits decides, as a "finger" is no fin and a "rear" leg no ear.
    const std::array<std::pair<Vote, bool>, 8> clues{
        {{Vote::Wing, has_word(name, {"wing", "feather"})},
         {Vote::Leg, has_word(name, {"leg", "thigh", "shin", "calf", "knee", "foot", "toe", "paw", "hoof"})},
         {Vote::Arm, has_word(name, {"arm", "hand", "finger", "thumb", "claw", "pincer", "shoulder"})},
         {Vote::Tail, has_word(name, {"tail", "abdomen", "sting"})},
         {Vote::Head, has_word(name, {"head", "skull", "jaw", "mouth", "beak", "tooth", "teeth", "fang", "tongue"})},
         {Vote::Trunk, has_word(name, {"spine", "hip", "pelvis", "body", "chest", "torso", "thorax", "neck", "rib"})},
         {Vote::Wing, has_word(name, {"fin", "flipper"})},
         {Vote::Ear, has_word(name, {"ear", "antenna", "horn"})}}};
    Votes votes; // What the head has two of, such as fangs, is no part of its line.
    if (const auto clue = std::ranges::find(clues, true, &std::pair<Vote, bool>::second); clue != clues.end())
        votes[clue->first == Vote::Head && role_from_name(name).side != Side::Centre ? Vote::Ear : clue->first] = 1;
    return votes;
}

void assign_creature_roles(Rig& rig, const Quat& upright, std::span<const Votes> votes) {
    const SkeletonFigure read(rig, upright, votes);
    const FigureParts parts = find_figure_parts(read.figure());
    std::vector<Role> roles(rig.skeleton.size());
    for (const FigureLimb& limb : parts.limbs) {
        std::vector<int> bones = read.bones_on(limb.path);
        std::erase(bones, read.top());
        for (int bone = 0; bone < count_of(bones); ++bone)
            roles[bones[bone]] = limb_role(limb.kind, limb.side, limb.pair, bone);
    }
    // The trunk's bones that lie behind the first one point backward, and are no part of the spine.
    const std::span<const int> trunk = parts.trunk;
    const auto first = std::ranges::find(trunk, 0);
    const auto bones_between = [&](int from, int to) {
        from = std::max(from, first == trunk.end() ? 0 : static_cast<int>(first - trunk.begin()) + 1);
        return read.bones_on(from < to ? trunk.subspan(from, to - from) : std::span<const int>());
    };
    // The head is the bone within which the figure's head starts, or else the next.
    const std::vector<int> before = bones_between(0, std::min(parts.head + 1, count_of(trunk)));
    const bool starts_within =
        !before.empty() && parts.head < count_of(trunk) && votes[before.back()][Vote::Head] > 0.5;
    const std::vector<int> skull =
        starts_within ? std::vector{before.back()} : bones_between(parts.head, count_of(trunk));
    for (const auto& [part, bones] : {std::pair(BodyPart::Spine, bones_between(0, parts.neck)),
                                      std::pair(BodyPart::Neck, bones_between(parts.neck, parts.head))}) {
        for (int bone = 0; bone < count_of(bones); ++bone)
            roles[bones[bone]] = {part, Side::Centre, bone};
    }
    if (!skull.empty())
        roles[skull[0]] = {BodyPart::Head};
    roles[read.top()] = {BodyPart::Body};
    for (int bone = 0; bone < rig.bone_count(); ++bone)
        rig.skeleton[bone].role = roles[bone];
    rig.body = BodyKind::Free;
}

void assign_creature_roles(Rig& rig) {
    std::vector<Votes> votes;
    for (const Bone& bone : rig.skeleton)
        votes.push_back(votes_of_name(bone.name));
    assign_creature_roles(rig, heading_by_names(rig.skeleton, votes), votes);
}

void ensure_roles(Rig& rig) {
    rig.body = recognise_roles(rig.skeleton);
    if (rig.body == BodyKind::Free && !rig.skeleton.empty() && !is_creature(rig.skeleton))
        assign_creature_roles(rig);
}

} // namespace marrow
