#include "core/base/parallel.h"
#include "core/base/rotation.h"
#include "core/learn/search/moves.h"
#include "core/learn/search/splitting.h"

#include <Eigen/LU>

#include <algorithm>

namespace marrow {
namespace {

constexpr int slices = 8;
constexpr int fewest_vertices = 3;

/// What the residuals of some vertices ask of one more rigid motion, in the bone's own frame. There the Hessian is
/// the same in every frame, so any set of vertices costs one small solve.
struct Demand {
    Eigen::Matrix4d gram = Eigen::Matrix4d::Zero();
    std::vector<LaneVec> forces; ///< For each block of each body.
    std::vector<LaneVec> torques;

    void add(const Demand& other, float sign = 1) {
        gram += sign * other.gram;
        forces.resize(other.forces.size());
        torques.resize(other.forces.size());
        for (std::size_t block = 0; block < forces.size(); ++block) {
            forces[block] += other.forces[block] * sign;
            torques[block] += other.torques[block] * sign;
        }
    }

    /// The fall in squared error, summed over the frames.
    double gain() const {
        const double mass = gram(3, 3) + 1e-12;
        const Vec3 centre = gram.col(3).head<3>() / mass;
        const Mat3 spread = gram.topLeftCorner<3, 3>() - mass * centre * centre.transpose();
        const Eigen::Matrix3f agility =
            (1.01 * (spread.trace() + 1e-12) * Mat3::Identity() - spread).inverse().cast<float>();
        const LaneMat lanes{LaneVec::all(agility.col(0)), LaneVec::all(agility.col(1)), LaneVec::all(agility.col(2))};
        Lanes sum;
        for (std::size_t block = 0; block < forces.size(); ++block) {
            const LaneVec torque = torques[block] - LaneVec::all(centre.cast<float>()).cross(forces[block]);
            sum += forces[block].dot(forces[block]) * static_cast<float>(1 / mass) + torque.dot(lanes * torque);
        }
        return sum.sum();
    }
};

struct Member {
    int vertex;
    Demand demand;
    float error;
};

MARROW_VECTORISED void measure_member(const Model& model, const Level& level, int bone, Member& member) {
    const int vertex = member.vertex;
    const float weight = model.weights.weight(vertex, bone);
    int slot = 0;
    for (const Body& body : model.bodies) {
        for (int block = 0; block < body.motion.blocks(); ++block, ++slot) {
            const LaneVec residual = (body.frames->at(vertex)[block] -
                                      skin_lanes(body.motion, block, model.weights[vertex], body.bind[vertex])) *
                                     body.frames->trust(vertex, block);
            member.error += residual.dot(residual).sum();
            member.demand.forces[slot] =
                body.motion(bone, block).linear.transposed_times(residual) * (weight * level.masses[vertex]);
            member.demand.torques[slot] = LaneVec::all(body.bind[vertex]).cross(member.demand.forces[slot]);
        }
    }
}

/// The vertices that `bone` has a real part in.
std::vector<Member> members_of(const Model& model, const Level& level, int bone) {
    std::size_t blocks = 0;
    for (const Body& body : model.bodies)
        blocks += body.motion.blocks();
    std::vector<Member> members;
    for (int vertex = 0; vertex < level.size(); ++vertex) {
        const double weight = model.weights.weight(vertex, bone);
        if (weight < 0.2 || level.is_frozen(vertex))
            continue;
        const Eigen::Vector4d point = model.bodies[0].bind[vertex].cast<double>().homogeneous();
        members.push_back({vertex,
                           {level.masses[vertex] * weight * weight * point * point.transpose(),
                            std::vector<LaneVec>(blocks), std::vector<LaneVec>(blocks)},
                           0});
        vectorised<measure_member>(model, level, bone, members.back());
    }
    return members;
}

/// Orders the vertices; a cut takes those below a threshold.
using Ruler = std::function<float(int vertex)>;

/// The region's principal axes, and the distances from its worst vertex and from its most outlying one.
std::vector<Ruler> rulers_for(const Model& model, const Level& level, int bone, std::span<const Member> members) {
    const auto bind = std::make_shared<const std::vector<Vec3f>>(model.bodies[0].bind);
    Eigen::Matrix4d gram = Eigen::Matrix4d::Zero();
    for (const Member& member : members)
        gram += member.demand.gram;
    const Vec3 centre = gram.col(3).hnormalized();
    const Mat3 axes = principal_axes(gram.topLeftCorner<3, 3>() / gram(3, 3) - centre * centre.transpose());
    // On a central bone, a vertex and its twin must fall on the same side of the cut.
    const bool folds = level.symmetric() && model.traits[bone].twin == bone;
    const auto other = [&level, folds](int vertex) { return folds ? level.mirror[vertex] : vertex; };

    std::vector<Ruler> rulers;
    for (int k = 0; k < 3; ++k) {
        const Vec3f axis = axes.col(k).cast<float>();
        if (folds && std::ranges::count_if(members, [&](const Member& m) {
                         const Vec3f across = (*bind)[m.vertex] - (*bind)[other(m.vertex)];
                         return std::abs(axis.dot(across)) > 0.7F * across.norm();
                     }) > count_of(members) / 2)
            rulers.emplace_back([&level](int v) { return -std::abs(level.laterality[v]); });
        else
            rulers.emplace_back([=](int v) { return axis.dot((*bind)[v] + (*bind)[other(v)]); });
    }
    const auto outlying = [&](const Member& m) { return ((*bind)[m.vertex].cast<double>() - centre).norm(); };
    for (const int seed : {std::ranges::max_element(members, {}, &Member::error)->vertex,
                           std::ranges::max_element(members, {}, outlying)->vertex})
        rulers.emplace_back([=](int v) {
            return std::min(((*bind)[v] - (*bind)[seed]).norm(), ((*bind)[other(v)] - (*bind)[seed]).norm());
        });
    return rulers;
}

struct Cut {
    double gain = -1;
    float threshold = 0;
};

Cut best_cut(std::span<const Member> members, const Ruler& ruler) {
    std::vector<std::pair<float, int>> order;
    Demand above;
    for (int i = 0; i < count_of(members); ++i) {
        order.emplace_back(ruler(members[i].vertex), i);
        above.add(members[i].demand);
    }
    std::ranges::sort(order);
    const double undivided = above.gain();
    Demand below;
    Cut best;
    for (int slice = 1, taken = 0; slice < slices; ++slice) {
        for (; taken < slice * count_of(order) / slices; ++taken) {
            below.add(members[order[taken].second].demand);
            above.add(members[order[taken].second].demand, -1);
        }
        if (std::min(taken, count_of(order) - taken) < std::min(fewest_vertices, count_of(order) / 2) || taken == 0 ||
            order[taken - 1].first == order[taken].first)
            continue;
        // Where there is nothing to gain, the most even cut of the largest region wins.
        const double gain = std::max(0.0, below.gain() + above.gain() - undivided) +
                            1e-9 * std::min(below.gram(3, 3), above.gram(3, 3));
        if (gain > best.gain)
            best = {gain, (order[taken - 1].first + order[taken].first) / 2};
    }
    return best;
}

Move make_split(const Model& model, const Level& level, int bone, const Ruler& ruler, const Cut& cut) {
    std::vector<bool> taken(level.size());
    for (int vertex = 0; vertex < level.size(); ++vertex)
        taken[vertex] = ruler(vertex) < cut.threshold;
    const bool paired = splits_in_pairs(model, level, bone, taken);
    return {.promise = cut.gain,
            .bone_change = paired ? 2 : 1,
            .bone = model.traits[bone].id,
            .apply = [=, &level](Model& target) { apply_split(target, level, bone, taken, paired); }};
}

} // namespace

void sort_by_promise(std::vector<Move>& moves) {
    std::erase_if(moves, [](const Move& move) { return !move.apply; });
    std::ranges::stable_sort(moves, std::greater<>(),
                             [](const Move& move) { return move.promise / std::max(1, std::abs(move.bone_change)); });
}

std::vector<Move> propose_splits(const Model& model, const Level& level) {
    constexpr int rulers_per_bone = 5;
    std::vector<Move> moves(static_cast<std::size_t>(model.bones()) * rulers_per_bone);
    parallel_for(model.bones(), 1, [&](int bone) {
        const Model::Trait& trait = model.traits[bone];
        if (trait.locks.weights ||
            (level.symmetric() && (trait.twin < bone || model.traits[trait.twin].locks.any() != trait.locks.any())))
            return;
        const std::vector<Member> members = members_of(model, level, bone);
        if (members.size() < 2)
            return;
        const std::vector<Ruler> rulers = rulers_for(model, level, bone, members);
        for (int k = 0; k < rulers_per_bone; ++k) {
            if (Cut cut = best_cut(members, rulers[k]); cut.gain >= 0) {
                cut.gain *= level.symmetric() && trait.twin != bone ? 2 : 1;
                Move& move = moves[bone * rulers_per_bone + k] = make_split(model, level, bone, rulers[k], cut);
                move.name = {trait.id, k};
            }
        }
    });
    sort_by_promise(moves);
    return moves;
}

} // namespace marrow
