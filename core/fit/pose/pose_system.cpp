#include "core/fit/pose/pose_system.h"

#include "core/base/parallel.h"
#include "core/base/rotation.h"
#include "core/base/tree.h"

#include <algorithm>
#include <ranges>
#include <utility>

namespace marrow {
namespace {

using Layout = PoseSystem::Layout;

/// Levenberg's damping, relative to each diagonal block. Floats need about this much.
constexpr float damping = 3e-5F;
/// Holds still the bones that move no vertex.
constexpr float damping_floor = 1e-10F;

void number_unknowns(Layout& layout) {
    const auto add = [&](std::vector<int>& unknowns, int bone) {
        unknowns[bone] = count_of(layout.bones);
        layout.bones.push_back(bone);
    };
    layout.turns.assign(layout.parents.size(), -1);
    layout.shifts = layout.turns;
    for (const int bone : std::views::reverse(layout.order)) {
        if (layout.modes[bone] != BoneMode::Shape)
            add(layout.turns, bone);
        if (layout.modes[bone] == BoneMode::Free)
            add(layout.shifts, bone);
    }
    layout.per_frame = count_of(layout.bones);
    for (const int bone : std::views::reverse(layout.order)) {
        if (layout.modes[bone] == BoneMode::Shape)
            add(layout.turns, bone);
        if (layout.modes[bone] == BoneMode::Shape || layout.modes[bone] == BoneMode::Jointed)
            add(layout.shifts, bone);
    }
}

/// Up the first bone's tree, and then up the second's.
void plan_subtree_sums(Layout& layout) {
    for (const bool first : {true, false}) {
        const auto pair = [&](int a, int b) { return first ? layout.pair(a, b) : layout.pair(b, a); };
        for (int other = 0; other < count_of(layout.order); ++other) {
            for (const int bone : std::views::reverse(layout.order)) {
                if (layout.parents[bone] >= 0 && pair(bone, other) >= 0)
                    layout.pair_sums.emplace_back(pair(bone, other), pair(layout.parents[bone], other));
            }
        }
    }
}

Layout make_layout(std::span<const int> parents, std::span<const BoneMode> modes, std::span<const Overlap> overlaps) {
    Layout layout;
    layout.parents.assign(parents.begin(), parents.end());
    layout.order = parents_first(parents);
    for (int bone = 0; bone < count_of(parents); ++bone)
        layout.modes.push_back(parents[bone] < 0 ? BoneMode::Free : modes[bone]);
    number_unknowns(layout);

    layout.pair_slots.assign(parents.size() * parents.size(), -1);
    const auto couple = [&](int first, int second) {
        for (int a = first; a >= 0 && layout.pair(a, second) < 0; a = parents[a]) {
            for (int b = second; b >= 0 && layout.pair(a, b) < 0; b = parents[b])
                layout.pair_slots[a * parents.size() + b] = layout.pair_count++;
        }
    };
    for (int bone = 0; bone < count_of(parents); ++bone)
        couple(bone, bone);
    for (const Overlap& overlap : overlaps) {
        couple(overlap.a, overlap.b);
        couple(overlap.b, overlap.a);
    }
    plan_subtree_sums(layout);
    return layout;
}

BlockPattern make_pattern(const Layout& layout) {
    std::vector<BlockPattern::Entry> entries;
    for (int row = 0; row < count_of(layout.bones); ++row) {
        for (int column = row; column < count_of(layout.bones); ++column) {
            if (layout.pair(layout.bones[row], layout.bones[column]) >= 0)
                entries.push_back({row, column});
        }
    }
    return {count_of(layout.bones), layout.per_frame, entries};
}

/// Moments of the posed points x_a and x_b that two bones, or two subtrees, give to the vertices they share.
struct PairMoments {
    LaneMat product; ///< Σ x_a x_bᵀ
    LaneVec first;   ///< Σ x_a
    LaneVec second;  ///< Σ x_b
    float mass = 0;

    void operator+=(const PairMoments& o) {
        product += o.product;
        first += o.first;
        second += o.second;
        mass += o.mass;
    }
};

/// For each pair of bones whose subtrees overlap, the moments of those subtrees.
MARROW_VECTORISED void sum_subtrees(const Layout& layout, const Body& body, const Moments& moments, int block,
                                    std::span<PairMoments> pairs) {
    for (const auto& [a, b, gram] : moments.overlaps) {
        const LaneAffine left = body.motion(a, block) * gram;
        const LaneAffine& right = body.motion(b, block);
        const LaneMat product = left.linear * right.linear.transposed() + LaneMat::outer(left.shift, right.shift);
        const LaneVec second = (right * gram).shift;
        pairs[layout.pair(b, a)] = {product.transposed(), second, left.shift, gram(3, 3)};
        pairs[layout.pair(a, b)] = {product, left.shift, second, gram(3, 3)};
    }
    for (const auto& [part, whole] : layout.pair_sums)
        pairs[whole] += pairs[part];
}

/// Fills the system's vector with the torque and the force of the residuals on each subtree.
MARROW_VECTORISED void sum_loads(const Layout& layout, const Body& body, const Moments& moments, int block,
                                 std::span<LaneVec> pivots, BlockSystem& system) {
    const int bones = count_of(layout.order);
    std::vector<LaneVec> forces(bones);
    std::vector<LaneVec> torques(bones);
    for (const int bone : std::views::reverse(layout.order)) {
        const LaneAffine& t = body.motion(bone, block);
        const LaneAffine& c = moments.residuals[block * bones + bone];
        pivots[bone] = t(body.joints[bone].cast<float>());
        forces[bone] += c.shift;
        torques[bone] += t.linear.x.cross(c.linear.x) + t.linear.y.cross(c.linear.y) + t.linear.z.cross(c.linear.z) +
                         t.shift.cross(c.shift);
        system.vector[layout.turns[bone]] = torques[bone] - pivots[bone].cross(forces[bone]);
        if (layout.shifts[bone] >= 0)
            system.vector[layout.shifts[bone]] = forces[bone];
        if (const int parent = layout.parents[bone]; parent >= 0) {
            forces[parent] += forces[bone];
            torques[parent] += torques[bone];
        }
    }
}

LaneMat hessian_block(const PairMoments& pair, const LaneVec& pivot_a, const LaneVec& pivot_b, bool a_turns,
                      bool b_turns) {
    const LaneVec arm_a = pair.first - pivot_a * pair.mass;
    const LaneVec arm_b = pair.second - pivot_b * pair.mass;
    if (a_turns && b_turns) {
        const LaneMat about_pivots =
            pair.product - LaneMat::outer(pivot_a, pair.second) - LaneMat::outer(arm_a, pivot_b);
        return LaneMat::diagonal(about_pivots.trace()) - about_pivots.transposed();
    }
    if (a_turns)
        return LaneMat::cross(arm_a);
    return b_turns ? LaneMat::cross(arm_b * -1.0F) : LaneMat::diagonal(Lanes::all(pair.mass));
}

MARROW_VECTORISED void assemble(const Layout& layout, const BlockPattern& pattern, std::span<const PairMoments> pairs,
                                std::span<const LaneVec> pivots, BlockSystem& system) {
    for (int slot = 0; slot < count_of(pattern.entries()); ++slot) {
        const auto [row, column] = pattern.entries()[slot];
        const int a = layout.bones[row];
        const int b = layout.bones[column];
        if (layout.pair(a, b) < 0)
            continue;
        const bool turns = layout.turns[a] == row;
        const PairMoments& pair = pairs[layout.pair(a, b)];
        LaneMat& entry = system.matrix[slot];
        entry = hessian_block(pair, pivots[a], pivots[b], turns, layout.turns[b] == column);
        if (row == column) {
            // A turn's entries were found about the origin, and carry the rounding of that larger sum.
            const Lanes rounding = turns ? pair.product.trace() * 1e-6F : Lanes{};
            entry += LaneMat::diagonal(entry.trace() * damping + rounding + Lanes::all(damping_floor));
        }
    }
}

/// How a bone that turns about its joint is turned against its parent; zero for the others.
Vec3 own_turn(const Layout& layout, const Motion& motion, int bone, int frame) {
    if (layout.modes[bone] == BoneMode::Shape || layout.parents[bone] < 0)
        return Vec3::Zero();
    return rotation_vector(
        Quat(motion.get(bone, frame).linear() * motion.get(layout.parents[bone], frame).linear().transpose())
            .normalized());
}

void pull_to_rest(const Layout& layout, const BlockPattern& pattern, const Body& body, double pull, bool stiffens,
                  BlockSystem& system) {
    Lanes stiffness;
    stiffness.set(body.rest_frame % lane_count, static_cast<float>(pull * body.frames->count()));
    for (const int bone : layout.order) {
        if (const int row = layout.turns[bone]; row < layout.per_frame && layout.parents[bone] >= 0) {
            if (stiffens)
                system.matrix[pattern.slot(row, row)] += LaneMat::diagonal(stiffness);
            system.vector[row] +=
                LaneVec::all(-own_turn(layout, body.motion, bone, body.rest_frame).cast<float>()) * stiffness;
        }
    }
}

/// From a shared unknown to what it means in each frame.
LaneMat shared_map(const Layout& layout, const Motion& motion, int block, int unknown) {
    const int bone = layout.bones[unknown];
    const LaneMat& parent = motion(layout.parents[bone], block).linear;
    return layout.modes[bone] == BoneMode::Shape ? parent : parent - motion(bone, block).linear;
}

/// Fills the upper triangle of `matrix`, and `vector` as its last column.
MARROW_VECTORISED void sum_shared(const Layout& layout, const BlockPattern& pattern, const Body& body, int block,
                                  const BlockSystem& system, Eigen::MatrixXf& sums) {
    const int first = pattern.eliminated();
    for (int row = first; row < pattern.unknowns(); ++row) {
        const LaneMat left = shared_map(layout, body.motion, block, row) * body.frames->presence(block);
        const Eigen::Index at = 3L * (row - first);
        sums.rightCols<1>().segment<3>(at) = left.transposed_times(system.vector[row]).sum();
        for (int column = row; column < pattern.unknowns(); ++column) {
            if (const int slot = pattern.slot(row, column); slot >= 0)
                sums.block<3, 3>(at, 3L * (column - first)) =
                    left.transposed_times(system.matrix[slot] * shared_map(layout, body.motion, block, column)).sum();
        }
    }
}

MARROW_VECTORISED void advance_block(const Layout& layout, const Body& body, std::span<const Vec3> joints,
                                     const std::vector<LaneVec>& step, float length, int block, Motion& moved) {
    const LaneAffine world{LaneMat::diagonal(Lanes::all(1)), {}};
    for (const int bone : layout.order) {
        const int parent = layout.parents[bone];
        const LaneAffine& old = body.motion(bone, block);
        const LaneAffine& old_parent = parent < 0 ? world : body.motion(parent, block);
        const LaneAffine& new_parent = parent < 0 ? world : moved(parent, block);
        const Vec3f joint = joints[bone].cast<float>();

        const LaneMat carried = new_parent.linear * old_parent.linear.transposed();
        LaneMat rotation = carried * (LaneMat::rotation(step[layout.turns[bone]] * length) * old.linear);
        // One Newton step toward the nearest rotation, as rounding would compound down the tree.
        rotation = rotation * (LaneMat::diagonal(Lanes::all(1.5F)) - rotation.transposed_times(rotation) * 0.5F);
        LaneVec pivot = new_parent(joint);
        if (layout.modes[bone] == BoneMode::Free || layout.modes[bone] == BoneMode::Shape)
            pivot += carried * (old(joint) - old_parent(joint) + step[layout.shifts[bone]] * length);
        moved(bone, block) = {rotation, pivot - rotation * joint};
    }
}

} // namespace

PoseSystem::PoseSystem(std::span<const int> parents, std::span<const BoneMode> modes, std::span<const Overlap> overlaps)
    : layout_(make_layout(parents, modes, overlaps)), pattern_(make_pattern(layout_)) {}

int PoseSystem::joint_slot(int bone) const {
    return layout_.modes[bone] == BoneMode::Jointed ? layout_.shifts[bone] - layout_.per_frame : -1;
}

int PoseSystem::shape_slot(int bone) const {
    return layout_.modes[bone] == BoneMode::Shape ? layout_.turns[bone] - layout_.per_frame : -1;
}

void PoseSystem::reduce(const Body& body, const Moments& moments, Eigen::MatrixXd& matrix, Eigen::VectorXd& vector,
                        double rest_pull) {
    const int size = 3 * shared_count();
    const bool keeps_matrix = std::exchange(keeps_matrix_, false);
    systems_.resize(body.motion.blocks());
    std::vector<Eigen::MatrixXf> partials(systems_.size(), Eigen::MatrixXf::Zero(size, size + 1));
    // Without the matrix, a block is too little work for a thread.
    parallel_for(body.motion.blocks(), keeps_matrix ? 8 : 1, [&](int block) {
        BlockSystem& system = systems_[block];
        std::vector<LaneVec> pivots(layout_.order.size());
        system.vector.resize(pattern_.unknowns());
        vectorised<sum_loads>(layout_, body, moments, block, pivots, system);
        if (!keeps_matrix) {
            std::vector<PairMoments> pairs(layout_.pair_count);
            vectorised<sum_subtrees>(layout_, body, moments, block, pairs);
            system.matrix.clear();
            system.matrix.resize(pattern_.entries().size());
            vectorised<assemble>(layout_, pattern_, pairs, pivots, system);
        }
        if (body.rest_frame >= 0 && body.rest_frame / lane_count == block)
            pull_to_rest(layout_, pattern_, body, rest_pull, !keeps_matrix, system);
        if (!keeps_matrix)
            eliminate_from_matrix(pattern_, system);
        eliminate_from_vector(pattern_, system);
        vectorised<sum_shared>(layout_, pattern_, body, block, system, partials[block]);
    });
    Eigen::MatrixXd total = Eigen::MatrixXd::Zero(size, size + 1);
    for (const Eigen::MatrixXf& partial : partials)
        total += partial.cast<double>() * (1.0 / body.frames->count());
    matrix = total.leftCols(size).selfadjointView<Eigen::Upper>();
    vector = total.rightCols<1>();
}

double PoseSystem::rest_turns(const Motion& motion, int frame) const {
    if (frame < 0)
        return 0;
    double sum = 0;
    for (int bone = 0; bone < motion.bones(); ++bone)
        sum += own_turn(layout_, motion, bone, frame).squaredNorm();
    return sum;
}

void PoseSystem::expand(const Body& body, const Eigen::VectorXd& shared) {
    for (int block = 0; block < body.motion.blocks(); ++block) {
        for (int slot = 0; slot < shared_count(); ++slot) {
            const int unknown = layout_.per_frame + slot;
            systems_[block].vector[unknown] =
                shared_map(layout_, body.motion, block, unknown) * Vec3f(shared.segment<3>(3L * slot).cast<float>());
        }
        back_substitute(pattern_, systems_[block]);
    }
}

Motion PoseSystem::advance(const Body& body, std::span<const Vec3> joints, float length) const {
    Motion moved = body.motion;
    for (int block = 0; block < body.motion.blocks(); ++block)
        vectorised<advance_block>(layout_, body, joints, systems_[block].vector, length, block, moved);
    return moved;
}

} // namespace marrow
