#include "core/learn/solve/vertex_solver.h"

#include "core/base/parallel.h"
#include "core/base/tree.h"
#include "core/numerics/simplex.h"

#include <numeric>

namespace marrow {
namespace {

/// Pull of the bind shape toward the reference shape, relative to that of the examples. It stops the limbs from
/// drifting to another bind pose, which costs no error.
constexpr float bind_pull = 0.02F;
/// Pull of a vertex's departure from the reference toward its neighbours', which keeps the surface's detail.
constexpr float bind_smoothness = 0.3F;
/// Weights, bind shape and poses trade off against one another, so plain alternation creeps. Overshooting helps.
constexpr float bind_overshoot = 1.5F;
constexpr float weight_overshoot = 1.3F;
/// How far along the tree from a vertex's leading bone another bone may lie and still move it.
constexpr int reach_in_tree = 3;

/// What a sweep reads. Each chunk sees the others' vertices as they were before it, so threads change nothing.
struct Sweep {
    const Level& level;
    Model& model;
    SkinWeights old_weights;
    std::vector<std::vector<Vec3f>> old_binds; ///< Empty if there is only one chunk.
    std::vector<char> may_join;                ///< [leading bone · bones + bone]
    float smoothness;
    float frame_share; ///< One over the number of frames.
    int blocks;        ///< Of all bodies.
    float doubt;       ///< Scales the pulls on the bind shape, which would only bias a rig that fits exactly.
};

class VertexSolver {
public:
    /// @param vertices in rising order.
    VertexSolver(const Sweep& sweep, std::span<const int> vertices)
        : sweep_(sweep), model_(sweep.model), vertices_(vertices), usual_(model_.bones()), nearby_(model_.bones() + 1),
          offsets_(static_cast<std::size_t>(model_.weights.limit() + 1) * sweep.blocks), residuals_(sweep.blocks) {}

    /// Returns these vertices' part of the error.
    MARROW_VECTORISED double run() {
        // Each lane works through a run of its own, so that a vertex mostly sees its neighbours' new weights.
        const int run_length = chunk_count(count_of(vertices_), lane_count);
        double error = 0;
        for (int step = 0; step < run_length; ++step) {
            for (int i = step; i < count_of(vertices_); i += run_length) {
                if (!sweep_.level.is_frozen(vertices_[i]))
                    pose_problem(vertices_[i]);
            }
            solve_problems();
            for (int i = step; i < count_of(vertices_); i += run_length) {
                for (int body = 0; body < count_of(model_.bodies); ++body)
                    error += sweep_.level.masses[vertices_[i]] * solve_bind(body, vertices_[i]);
            }
        }
        return error;
    }

private:
    using Problems = SimplexProblemOf<Lanes>;

    /// A vertex whose weights are being solved for, and the bones that it may use.
    struct Choice {
        int vertex = 0;
        int count = 0;
        std::array<Influence, Problems::capacity> bones;
    };

    bool is_own(int vertex) const {
        return sweep_.old_binds.empty() || (vertex >= vertices_.front() && vertex <= vertices_.back());
    }

    /// Fills `usual_` with the neighbours' mean weights, and lists their bones.
    MARROW_VECTORISED void survey(int vertex) {
        for (int i = 0; i < nearby_count_; ++i)
            usual_[nearby_[i]] = 0;
        nearby_count_ = 0;
        const auto neighbours = sweep_.level.graph[vertex];
        const float share = 1 / static_cast<float>(neighbours.size());
        for (const int other : neighbours) {
            for (const auto& [bone, weight] : (is_own(other) ? model_.weights : sweep_.old_weights)[other]) {
                nearby_[nearby_count_] = bone;
                nearby_count_ += usual_[bone] == 0 ? 1 : 0;
                usual_[bone] += share * weight;
            }
        }
    }

    /// Where `bone` alone would take the vertex, less where it should be. As weights add up to one, the residual is
    /// the weighted sum of these small offsets, which floats hold well.
    MARROW_VECTORISED void measure(int slot, int bone, int vertex) {
        LaneVec* offset = offsets(slot);
        for (const Body& body : model_.bodies) {
            for (int block = 0; block < body.motion.blocks(); ++block)
                *offset++ = (body.motion(bone, block)(body.bind[vertex]) - body.frames->at(vertex)[block]) *
                            body.frames->trust(vertex, block);
        }
    }

    LaneVec* offsets(int slot) { return &offsets_[static_cast<std::size_t>(slot) * sweep_.blocks]; }

    MARROW_VECTORISED float mean_dot(const LaneVec* a, const LaneVec* b) const {
        Lanes sum;
        for (int block = 0; block < sweep_.blocks; ++block)
            sum += a[block].dot(b[block]);
        return sum.sum() * sweep_.frame_share;
    }

    /// The neighbours' bone that would lower the energy fastest, or -1 if none would.
    MARROW_VECTORISED int best_newcomer(int vertex, std::span<const Influence> own) {
        float level = 0;
        for (int block = 0; block < sweep_.blocks; ++block) {
            LaneVec residual;
            for (int i = 0; i < count_of(own); ++i)
                residual += offsets(i)[block] * own[i].weight;
            residuals_[block] = residual;
        }
        for (const auto& [bone, weight] : own)
            level += sweep_.smoothness * weight * (weight - usual_[bone]);
        level += mean_dot(residuals_.data(), residuals_.data());

        int best = -1;
        const char* may_join = &sweep_.may_join[static_cast<std::size_t>(own[0].bone) * model_.bones()];
        for (const int bone : std::span(nearby_.data(), nearby_count_)) {
            if (may_join[bone] == 0 || std::ranges::find(own, bone, &Influence::bone) != own.end())
                continue;
            measure(count_of(own), bone, vertex);
            const float slope = mean_dot(offsets(count_of(own)), residuals_.data()) - sweep_.smoothness * usual_[bone];
            if (slope < level) {
                level = slope;
                best = bone;
            }
        }
        return best;
    }

    /// Puts the vertex's problem in the next free lane.
    MARROW_VECTORISED void pose_problem(int vertex) {
        survey(vertex);
        const auto own = model_.weights[vertex];
        auto& [chosen_vertex, count, bones] = choices_[lanes_];
        count = 0;
        for (const Influence& influence : own) {
            measure(count, influence.bone, vertex);
            bones[count++] = influence;
        }
        if (const int newcomer = best_newcomer(vertex, own); newcomer >= 0) {
            measure(count, newcomer, vertex);
            bones[count++] = {newcomer, 0};
        }
        if (count == 1)
            return;
        for (; rows_ < count; ++rows_) {
            current_[rows_] = {};
            for (int j = 0; j <= rows_; ++j)
                problems_.at(rows_, j) = Lanes::all(j == rows_ ? Problems::absent : 0);
        }
        // With weights that add up to one, |w - usual|² is also a quadratic form without a linear term.
        float usual_norm = 1e-3F;
        for (int i = 0; i < nearby_count_; ++i)
            usual_norm += usual_[nearby_[i]] * usual_[nearby_[i]];
        for (int i = 0; i < count; ++i) {
            current_[i].set(lanes_, bones[i].weight);
            for (int j = 0; j <= i; ++j) {
                const float apart = (i == j ? 1.0F : 0.0F) - usual_[bones[i].bone] - usual_[bones[j].bone] + usual_norm;
                problems_.at(i, j).set(lanes_, mean_dot(offsets(i), offsets(j)) + sweep_.smoothness * apart);
            }
        }
        chosen_vertex = vertex;
        ++lanes_;
    }

    MARROW_VECTORISED void solve_problems() {
        if (lanes_ == 0)
            return;
        problems_.resize(rows_);
        const Problems::Weights& solved = problems_.solve(model_.weights.limit());
        const Lanes gains = problems_.energy(current_) - problems_.energy(solved);
        for (int i = 0; i < rows_; ++i)
            current_[i] += (solved[i] - current_[i]) * weight_overshoot;
        for (int lane = 0; lane < lanes_; ++lane) {
            if (!(gains[lane] > 0))
                continue;
            auto& [vertex, count, bones] = choices_[lane];
            for (int i = 0; i < count; ++i)
                bones[i].weight = current_[i][lane];
            model_.weights.set(vertex, std::span(bones.data(), count));
        }
        lanes_ = rows_ = 0;
    }

    Vec3f neighbours_departure(int subject, int vertex) const {
        const std::vector<Vec3f>& reference = sweep_.level.subjects[subject].reference;
        Vec3f sum = Vec3f::Zero();
        for (const int other : sweep_.level.graph[vertex])
            sum += (is_own(other) ? model_.bodies[subject].bind : sweep_.old_binds[subject])[other] - reference[other];
        return sum / static_cast<float>(sweep_.level.graph[vertex].size());
    }

    /// Returns the vertex's squared error in this body, as its part of the mean over all frames.
    MARROW_VECTORISED float solve_bind(int subject, int vertex) {
        Body& body = model_.bodies[subject];
        Vec3f& point = body.bind[vertex];
        Lanes error;
        LaneVec force;
        for (int block = 0; block < body.motion.blocks(); ++block) {
            LaneAffine blended;
            for (const auto& [bone, weight] : model_.weights[vertex])
                blended += {body.motion(bone, block).linear * weight, body.motion(bone, block).shift * weight};
            const Lanes& trust = body.frames->trust(vertex, block);
            const LaneVec residual = (body.frames->at(vertex)[block] - blended(point)) * trust;
            error += residual.dot(residual);
            force += blended.linear.transposed_times(residual * trust);
        }
        if (sweep_.level.keeps_bind)
            return error.sum() * sweep_.frame_share;

        // A blend of rotations never stretches, so the identity bounds the 3 x 3 system and this step always descends.
        const auto frames = static_cast<float>(body.frames->count());
        const Vec3f pull = force.sum() / frames;
        const Vec3f departure = point - sweep_.level.subjects[subject].reference[vertex];
        const Vec3f step =
            (pull + sweep_.doubt * (bind_smoothness * (neighbours_departure(subject, vertex) - departure) -
                                    bind_pull * departure)) *
            (bind_overshoot / (1 + sweep_.doubt * (bind_pull + bind_smoothness)));
        point += step;
        return std::max(0.0F, error.sum() + frames * step.dot(step - 2 * pull)) * sweep_.frame_share;
    }

    const Sweep& sweep_;
    Model& model_;
    std::span<const int> vertices_;
    std::vector<float> usual_;
    std::vector<int> nearby_;
    int nearby_count_ = 0;
    std::vector<LaneVec> offsets_;
    std::vector<LaneVec> residuals_;
    int lanes_ = 0; ///< In use, of the following.
    int rows_ = 0;
    std::array<Choice, lane_count> choices_;
    Problems::Weights current_;
    Problems problems_{0};
};

MARROW_VECTORISED double run_solver(VertexSolver& solver) {
    return solver.run();
}

std::vector<char> bones_that_may_join(const Model& model) {
    const bool has_shape_bones = std::ranges::count(model.traits, BoneMode::Shape, &Model::Trait::mode) > 0;
    const int reach = has_shape_bones ? 2 * reach_in_tree : reach_in_tree;
    std::vector<char> table;
    for (int leader = 0; leader < model.bones(); ++leader) {
        const std::vector<int> distances = tree_distances(model.parents, leader);
        for (int bone = 0; bone < model.bones(); ++bone) {
            const bool is_in_reach = distances[bone] <= reach || model.traits[bone].mode == BoneMode::Free;
            table.push_back(is_in_reach && !model.traits[bone].locks.weights ? 1 : 0);
        }
    }
    return table;
}

/// The mean of the bodies' own steps is a step for all of them together.
void average_binds(std::vector<Body>& bodies) {
    for (std::size_t vertex = 0; vertex < bodies[0].bind.size(); ++vertex) {
        Vec3f sum = Vec3f::Zero();
        int frames = 0;
        for (const Body& body : bodies) {
            sum += body.frames->count() * body.bind[vertex];
            frames += body.frames->count();
        }
        for (Body& body : bodies)
            body.bind[vertex] = sum / frames;
    }
}

} // namespace

void solve_vertices(Model& model, const Level& level, const VertexOptions& options) {
    model.error = solve_vertices(model, level, all_indices(level.size()), options);
}

double solve_vertices(Model& model, const Level& level, std::span<const int> vertices, const VertexOptions& options) {
    constexpr float least_smoothness = 1e-12F; // Keeps the weights determined where bones move alike.
    constexpr double usual_error = 0.003;
    Sweep sweep{level,
                model,
                {},
                {},
                bones_that_may_join(model),
                std::max(least_smoothness, static_cast<float>(options.smoothness)),
                0,
                0,
                static_cast<float>(std::clamp(std::sqrt(model.error) / usual_error, 0.02, 1.0))};
    int frames = 0;
    for (const Body& body : model.bodies) {
        frames += body.frames->count();
        sweep.blocks += body.motion.blocks();
    }
    sweep.frame_share = 1 / static_cast<float>(frames);
    const int grain = std::max(256, 1024 / sweep.blocks);
    std::vector<double> errors(chunk_count(count_of(vertices), grain));
    if (errors.size() > 1) {
        sweep.old_weights = model.weights;
        for (const Body& body : model.bodies)
            sweep.old_binds.push_back(body.bind);
    }
    parallel_chunks(count_of(vertices), grain, [&](Chunk chunk) {
        VertexSolver solver(sweep, vertices.subspan(chunk.begin, chunk.end - chunk.begin));
        errors[chunk.index] = vectorised<run_solver>(solver);
    });
    if (level.shares_bind)
        average_binds(model.bodies);
    return std::accumulate(errors.begin(), errors.end(), 0.0);
}

} // namespace marrow
