#include "core/base/parallel.h"
#include "core/learn/surface/surface_objective.h"
#include "core/rig/edit/locks.h"
#include "core/rig/skinning/skinning.h"
#include "core/rig/skinning/skinning_stages.h"

#include <algorithm>

namespace marrow {
namespace {

/// One vertex's weights in one set, as a linear problem: how the vertex moves in all examples with each bone's weight.
class Descent {
public:
    /// The vertex's own bones and its neighbours', which may spread to it.
    void begin(const Rig& rig, const SkinWeights& weights, const Graph& graph, int vertex, int examples) {
        usual_.clear();
        for (const Influence& own : weights[vertex])
            usual_.add(own.bone, 0);
        for (const int other : graph[vertex])
            usual_.add(weights[other], 1 / static_cast<float>(graph[vertex].size()));
        bones.clear();
        pulls_.clear();
        for (const auto& [bone, weight] : usual_.entries()) {
            if (!rig.skeleton[bone].locks.weights) {
                bones.push_back({bone, weights.weight(vertex, bone)});
                pulls_.push_back(weight);
            }
        }
        moves.resize(3L * examples, count_of(bones));
    }

    /// Lowers |wanted - moves · change|² + smoothness · |weights - neighbours'|², and takes the change off `wanted`.
    void run(Eigen::VectorXd& wanted, double smoothness, int limit, double longest_step) {
        const int count = count_of(bones);
        Eigen::VectorXd slopes(count);
        for (int pass = 0; pass < 4; ++pass) {
            const bool is_full = std::ranges::count_if(bones, [](const Influence& i) { return i.weight > 0; }) >= limit;
            for (int k = 0; k < count; ++k)
                slopes[k] = moves.col(k).dot(wanted) + smoothness * (pulls_[k] - bones[k].weight);
            int giver = -1;
            int taker = -1;
            for (int k = 0; k < count; ++k) {
                if (bones[k].weight > 0 && (giver < 0 || slopes[k] < slopes[giver]))
                    giver = k;
                if ((bones[k].weight > 0 || !is_full) && (taker < 0 || slopes[k] > slopes[taker]))
                    taker = k;
            }
            if (giver < 0 || giver == taker)
                return;
            const double curvature = (moves.col(taker) - moves.col(giver)).squaredNorm() + 2 * smoothness;
            const auto step = static_cast<float>(
                std::min({(slopes[taker] - slopes[giver]) / curvature, 1.0 * bones[giver].weight, longest_step}));
            bones[giver].weight -= step;
            bones[taker].weight += step;
            wanted -= step * (moves.col(taker) - moves.col(giver));
        }
    }

    std::vector<Influence> bones;
    Eigen::MatrixXd moves; ///< A column for each of `bones`.

private:
    WeightMixer usual_;
    std::vector<double> pulls_;
};

} // namespace

void solve_surface_weights(Rig& rig, const SurfaceObjective& objective) {
    const int examples = count_of(objective.targets());
    std::vector<SkinningStages> stages(examples);
    std::vector<Points> pulls(examples);
    std::vector<double> squares(examples);
    parallel_for(examples, 1, [&](int example) {
        const Pose& pose = rig.clips[0].keys[example].pose;
        stages[example] = skinning_stages(rig.skeleton, pose, rig.skinning);
        const Points residuals = objective.targets()[example] - skin(rig, pose);
        squares[example] = residuals.squaredNorm();
        pulls[example] = objective.weigh(residuals) / objective.stiffness();
    });
    // As in the linear solver, in proportion to the error and to the vertex count.
    const double smoothness =
        1e-3 * Eigen::VectorXd::Map(squares.data(), examples).sum() / objective.stiffness() + 1e-12;

    const bool twists = rig.skinning == Skinning::SwingTwist;
    const SkinWeights& old_twist = *stage_weights(rig, rig.skinning).first;
    const SkinWeights& old_swing = *stage_weights(rig, rig.skinning).second;
    SwingTwistWeights result{old_swing, old_twist};
    parallel_chunks(rig.mesh.vertex_count(), 256, [&](Chunk chunk) {
        Descent swing;
        Descent twist;
        Eigen::VectorXd wanted(3L * examples);
        for (int vertex = chunk.begin; vertex < chunk.end; ++vertex) {
            swing.begin(rig, old_swing, objective.graph(), vertex, examples);
            twist.begin(rig, old_twist, objective.graph(), vertex, twists ? examples : 0);
            if (keeps_weights(rig, vertex) || (swing.bones.size() < 2 && twist.bones.size() < 2))
                continue;
            const Vec3 point = rig.mesh.positions.col(vertex);
            for (int example = 0; example < examples; ++example) {
                const DualQuaternion turn = blend(old_twist[vertex], stages[example].turns);
                const Vec3 twisted = turn(point);
                const Mat3 onward = blend(old_swing[vertex], stages[example].transforms).linear();
                wanted.segment<3>(3L * example) = pulls[example].col(vertex);
                for (int k = 0; k < count_of(swing.bones); ++k)
                    swing.moves.col(k).segment<3>(3L * example) =
                        stages[example].transforms[swing.bones[k].bone] * twisted;
                if (!twists)
                    continue;
                const Eigen::Matrix<double, 3, 8> slopes = onward.lazyProduct(turn.jacobian(point, twisted));
                for (int k = 0; k < count_of(twist.bones); ++k) {
                    const DualQuaternion& own = stages[example].turns[twist.bones[k].bone];
                    twist.moves.col(k).segment<3>(3L * example) =
                        slopes.leftCols<4>() * own.real.coeffs() + slopes.rightCols<4>() * own.dual.coeffs();
                }
            }
            if (twists) {
                twist.run(wanted, 0.2 * smoothness, old_twist.limit(),
                          0.2); // Short steps, as this set is not linear.
                result.twist.set(vertex, twist.bones);
            }
            swing.run(wanted, 0.3 * smoothness, old_swing.limit(), 1);
            result.swing.set(vertex, swing.bones);
        }
    });
    if (twists)
        rig.swing_twist = std::make_shared<const SwingTwistWeights>(std::move(result));
    else
        rig.weights = std::move(result.swing);
}

} // namespace marrow
