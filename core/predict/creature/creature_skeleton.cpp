#include "core/predict/creature/creature_skeleton.h"

#include "core/base/assertion.h"
#include "core/base/limits.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace marrow {
namespace {

/// Lengths are parts of the figure's size, at a detail of one half. They give about as many bones as artists use.
struct JointTuning {
    double trunk_bone = 0.11;
    double tail_bone = 0.1;
    double limb_bone = 0.125;
    double other_bone = 0.2;
    double leg_with_toes = 0.42; ///< A longer leg has four bones.
    double spike_area = 0.008;   ///< In squared sizes. A short part of no known use that has less skin gets no bone.
    int most_in_chain = 8;
    int line_points = 36;
    double evenness = 0.0012;
    double pull = 0.003;
};

constexpr JointTuning joint_tuning;

/// A run of bones that is planned along some nodes.
struct BoneRun {
    std::vector<int> nodes;
    BodyPart part = BodyPart::None;   ///< In the trunk.
    const FigureLimb* limb = nullptr; ///< Or else this.
    int twin = -1;                    ///< Among the runs.
    double length = 0;
    double usual_bone = 0;
    int least = 1; ///< Fewer bones would not do for it, so they are the last to go.
    int most = max_bones;
    int count = 0;

    /// What the bone after `bones` is worth. The first of any part beats all further ones.
    double worth_after(int bones) const {
        constexpr double first_bone = 100;
        constexpr double needed_bone = 10;
        return (bones == 0 ? first_bone : bones < least ? needed_bone : 1) * length / usual_bone / (bones + 0.5);
    }
};

std::vector<BoneRun> plan_runs(const StickFigure& figure, const FigureParts& parts) {
    std::vector<BoneRun> runs;
    const auto add_trunk = [&](BodyPart part, int from, int to, int most) {
        if (from < to && (from == 0 || from + 1 < count_of(parts.trunk)))
            runs.push_back(
                {.nodes = {parts.trunk.begin() + from, parts.trunk.begin() + std::min(to + 1, count_of(parts.trunk))},
                 .part = part,
                 .twin = count_of(runs),
                 .usual_bone = joint_tuning.trunk_bone,
                 .most = most});
    };
    const int neck = std::max(1, parts.neck);
    const int head = std::max(1, parts.head);
    add_trunk(BodyPart::Spine, 0, neck, max_bones);
    add_trunk(BodyPart::Neck, neck, head, max_bones);
    add_trunk(BodyPart::Head, head, count_of(parts.trunk), 1);
    const int first_limb = count_of(runs);
    for (const FigureLimb& limb : parts.limbs) {
        BoneRun& run = runs.emplace_back(BoneRun{.nodes = {limb.free_part().begin(), limb.free_part().end()},
                                                 .limb = &limb,
                                                 .twin = limb.twin < 0 ? count_of(runs) : first_limb + limb.twin,
                                                 .usual_bone = joint_tuning.limb_bone});
        if (limb.kind == LimbKind::Leg || limb.kind == LimbKind::Arm) {
            run.least = 3;
            run.most = limb.kind == LimbKind::Leg ? 4 : 3;
            run.usual_bone = joint_tuning.leg_with_toes / (run.least + 0.5);
        } else if (limb.kind == LimbKind::Tail || limb.kind == LimbKind::Proboscis) {
            run.usual_bone = joint_tuning.tail_bone;
        } else if (limb.kind == LimbKind::Other) {
            run.usual_bone = joint_tuning.other_bone;
        } else if (limb.kind == LimbKind::Wing) {
            run.least = 2;
        }
    }
    for (BoneRun& run : runs) {
        run.length = figure.distances_along(run.nodes).back() / figure.size;
        double area = 0;
        for (const int node : run.nodes)
            area += figure.nodes[node].area / (figure.size * figure.size);
        const bool is_spike =
            run.limb != nullptr && run.limb->kind == LimbKind::Other && area < joint_tuning.spike_area &&
            std::ranges::count(parts.limbs, run.limb - parts.limbs.data(), &FigureLimb::parent_limb) == 0;
        run.most = is_spike && run.length < joint_tuning.other_bone ? 0 : run.most;
        run.least = std::min(run.least, run.most);
    }
    return runs;
}

/// Gives out the bones one at a time, or two to a pair, each where it is worth most.
void share_out_bones(std::vector<BoneRun>& runs, int bones) {
    const int first_limb = static_cast<int>(std::ranges::count(runs, nullptr, &BoneRun::limb));
    runs[0].count = 1;
    for (int left = bones - 1; left > 0;) {
        const auto worth = [&](int index) {
            const BoneRun& run = runs[index];
            const bool has_no_stem = run.limb != nullptr && run.limb->parent_limb >= 0 &&
                                     runs[first_limb + run.limb->parent_limb].count == 0;
            return run.count >= run.most || has_no_stem || (left == 1 && run.twin != index)
                       ? -1
                       : run.worth_after(run.count);
        };
        const int best = std::ranges::max(all_indices(count_of(runs)), {}, worth);
        runs[runs[best].twin].count = ++runs[best].count;
        left -= runs[best].twin == best ? 1 : 2;
    }
}

void count_bones(std::vector<BoneRun>& runs, const JointChoice& choice) {
    int total = 0;
    for (BoneRun& run : runs) {
        const double fitting = run.length / run.usual_bone * std::pow(2, 2 * choice.detail - 1);
        total += run.count = std::clamp(static_cast<int>(std::lround(fitting)), run.least,
                                        std::min(run.most, joint_tuning.most_in_chain * (choice.detail > 0.5 ? 2 : 1)));
    }
    if (choice.bones || total > max_bones) {
        for (BoneRun& run : runs)
            run.count = 0;
        share_out_bones(runs, choice.bones.value_or(max_bones));
    }
}

/// Evenly spaced points along a run.
std::vector<Vec3> line_of(const StickFigure& figure, const BoneRun& run) {
    std::vector<Vec3> corners;
    for (const int node : run.nodes)
        corners.push_back(figure.nodes[node].place);
    std::vector<double> along = figure.distances_along(run.nodes);
    if (const double girth = figure.nodes[run.nodes[0]].girth; corners.size() == 1) { // A ball.
        corners.emplace_back(corners[0] + girth * Vec3::UnitZ());
        along.push_back(girth);
    }
    const int count = std::max(joint_tuning.line_points, 2 * run.count + 1);
    std::vector<Vec3> line;
    for (int point = 0, next = 1; point < count; ++point) {
        const double distance = along.back() * point / (count - 1);
        while (next + 1 < count_of(along) && along[next] < distance)
            ++next;
        const double step = along[next] - along[next - 1];
        line.emplace_back(corners[next] +
                          (step > 0 ? (along[next] - distance) / step : 0) * (corners[next - 1] - corners[next]));
    }
    return line;
}

std::vector<double> usual_shares(const BoneRun& run) {
    const bool is_jointed = run.limb != nullptr && (run.limb->kind == LimbKind::Leg || run.limb->kind == LimbKind::Arm);
    if (is_jointed && run.count == 3)
        return {0.39, 0.38, 0.23};
    if (is_jointed && run.count == 4)
        return {0.32, 0.3, 0.23, 0.15};
    return std::vector(run.count, 1.0 / run.count);
}

Role role_in(const BoneRun& run, int bone) {
    if (run.limb != nullptr)
        return limb_role(run.limb->kind, run.limb->side, run.limb->pair, bone);
    if (run.part == BodyPart::Spine)
        return bone == 0 ? Role{BodyPart::Body} : Role{BodyPart::Spine, Side::Centre, bone - 1};
    return {run.part, Side::Centre, bone};
}

/// +Y along the bone, and X square to the plane in which its run bends, or else across the body.
Quat axes_along(const Vec3& along, const Vec3& bends_about) {
    const Vec3 y = along.isZero() ? Vec3::UnitZ() : along.normalized();
    constexpr double across_share = 0.05; // It settles X where the run is straight.
    const Vec3 wanted = bends_about + across_share * (Vec3::UnitX() + across_share * Vec3::UnitZ());
    const Vec3 z = wanted.cross(y).isZero() ? y.unitOrthogonal() : wanted.cross(y).normalized();
    Mat3 axes;
    axes << y.cross(z), y, z;
    return Quat(axes).normalized();
}

class SkeletonBuilder {
public:
    SkeletonBuilder(const StickFigure& figure, std::vector<BoneRun> runs, const JointChoice& choice)
        : figure_(figure), runs_(std::move(runs)), choice_(choice), first_bones_(runs_.size(), -1),
          joints_(runs_.size()) {}

    Skeleton build() {
        // The tail comes before the other limbs, as they may grow from it.
        std::vector<int> order = all_indices(count_of(runs_));
        std::ranges::stable_sort(order, {}, [&](int run) { return is_on_axis(runs_[run]) ? 0 : depth_of(run); });
        for (const int run : order)
            add_run(run);
        for (const int run : order) {
            for (int bone = 0; bone < runs_[run].count && figure_.is_symmetric() && first_bones_[runs_[run].twin] >= 0;
                 ++bone)
                skeleton_[first_bones_[run] + bone].twin = first_bones_[runs_[run].twin] + bone;
        }
        return std::move(skeleton_);
    }

private:
    static bool is_on_axis(const BoneRun& run) {
        return run.limb == nullptr || run.limb->kind == LimbKind::Tail || run.limb->kind == LimbKind::Proboscis;
    }

    int first_limb() const { return static_cast<int>(std::ranges::count(runs_, nullptr, &BoneRun::limb)); }

    /// 1 for a limb that grows from the trunk, 2 for its toe, and so on.
    int depth_of(int run) const {
        const int stem = runs_[run].limb->parent_limb;
        return stem < 0 ? 1 : 1 + depth_of(first_limb() + stem);
    }

    std::vector<Vec3> joints_of(int index) const {
        const BoneRun& run = runs_[index];
        std::vector<Vec3> joints = joints_[run.twin];
        for (Vec3& joint : joints)
            joint.x() *= -1;
        if (joints.empty()) {
            const std::vector<Vec3> line = line_of(figure_, run);
            for (const int place : choose_joints(line, usual_shares(run), choice_.likelihood))
                joints.push_back(line[place]);
        }
        return joints;
    }

    /// The bone that passes nearest to where a run is held.
    int parent_of(const BoneRun& run) const {
        if (run.limb == nullptr)
            return count_of(skeleton_) - 1;
        if (run.limb->kind == LimbKind::Tail)
            return 0;
        const bool needs_trunk = run.limb->kind == LimbKind::Leg || run.limb->kind == LimbKind::Wing;
        std::vector<int> bones;
        for (int stem = 0; stem < count_of(runs_); ++stem) {
            const bool holds = run.limb->parent_limb >= 0 ? stem == first_limb() + run.limb->parent_limb
                               : needs_trunk              ? stem == 0
                                                          : is_on_axis(runs_[stem]);
            for (int bone = 0; holds && first_bones_[stem] >= 0 && bone < runs_[stem].count; ++bone)
                bones.push_back(first_bones_[stem] + bone);
        }
        return std::ranges::min(bones, {}, [&](int bone) {
            return distance_to_segment(figure_.nodes[run.limb->holder].place, skeleton_[bone].joint,
                                       skeleton_[bone].tail());
        });
    }

    void add_run(int index) {
        const BoneRun& run = runs_[index];
        if (run.count == 0)
            return;
        joints_[index] = joints_of(index);
        const std::vector<Vec3>& joints = joints_[index];
        const Vec3 span = joints.back() - joints.front();
        const Vec3 bends_about = (joints[run.count / 2] - joints.front()).cross(span) / (span.squaredNorm() + 1e-30);
        const int parent = parent_of(run);
        first_bones_[index] = count_of(skeleton_);
        for (int bone = 0; bone < run.count; ++bone) {
            const Vec3 along = joints[bone + 1] - joints[bone];
            skeleton_.push_back({.parent = bone == 0 ? parent : count_of(skeleton_) - 1,
                                 .joint = joints[bone],
                                 .axes = axes_along(along, is_on_axis(run) ? Vec3::Zero() : bends_about),
                                 .length = along.norm(),
                                 .id = count_of(skeleton_),
                                 .role = role_in(run, bone)});
        }
    }

    const StickFigure& figure_;
    std::vector<BoneRun> runs_;
    const JointChoice& choice_;
    std::vector<int> first_bones_;
    std::vector<std::vector<Vec3>> joints_; ///< Of each run, and then its tip.
    Skeleton skeleton_;
};

} // namespace

std::vector<int> choose_joints(std::span<const Vec3> line, std::span<const double> shares,
                               const std::function<double(const Vec3&)>& likelihood) {
    MARROW_ASSERT(!shares.empty() && line.size() > shares.size());
    const int last = count_of(line) - 1;
    const int bones = count_of(shares);
    double length = 1e-30; // Never zero.
    std::vector<double> rewards(line.size());
    for (int point = 1; point <= last; ++point) {
        length += (line[point] - line[point - 1]).norm();
        rewards[point] = likelihood && point < last ? joint_tuning.pull * likelihood(line[point]) : 0;
    }
    const auto cost_of = [&](int bone, int from, int to) {
        double strays = 0;
        for (int point = from + 1; point < to; ++point)
            strays += std::pow(distance_to_segment(line[point], line[from], line[to]) / length, 2) / last;
        return bones * strays + joint_tuning.evenness * std::pow((to - from) / (last * shares[bone]) - 1, 2) -
               rewards[to];
    };
    Eigen::MatrixXd costs = Eigen::MatrixXd::Constant(bones + 1, last + 1, std::numeric_limits<double>::infinity());
    Eigen::MatrixXi starts = Eigen::MatrixXi::Zero(bones + 1, last + 1);
    costs(0, 0) = 0;
    for (int bone = 0; bone < bones; ++bone) {
        const int longest = 1 + static_cast<int>(3 * last * shares[bone]);
        for (int from = bone; from < last; ++from) {
            for (int to = from + 1; to <= std::min(last, from + longest) && std::isfinite(costs(bone, from)); ++to) {
                if (const double cost = costs(bone, from) + cost_of(bone, from, to); cost < costs(bone + 1, to)) {
                    costs(bone + 1, to) = cost;
                    starts(bone + 1, to) = from;
                }
            }
        }
    }
    std::vector<int> places(bones + 1, last);
    for (int bone = bones; bone > 0; --bone)
        places[bone - 1] = starts(bone, places[bone]);
    return places;
}

Skeleton creature_skeleton(const StickFigure& figure, const FigureParts& parts, const JointChoice& choice) {
    std::vector<BoneRun> runs = plan_runs(figure, parts);
    count_bones(runs, choice);
    return SkeletonBuilder(figure, std::move(runs), choice).build();
}

} // namespace marrow
