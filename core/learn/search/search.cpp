#include "core/learn/search/search.h"

#include "core/base/parallel.h"
#include "core/base/progress.h"
#include "core/learn/search/moves.h"
#include "core/learn/search/plausibility.h"
#include "core/learn/search/search_tuning.h"
#include "core/learn/solve/disturbance.h"
#include "core/learn/solve/optimise.h"
#include "core/rig/weight_islands.h"

#include <algorithm>
#include <map>
#include <optional>
#include <set>

namespace marrow {
namespace {

constexpr const SearchTuning& tuning = search_tuning;

/// A model on trial, with the ids of the bones that its moves have relinked.
struct Trial {
    Model model;
    std::set<int> changed{};

    void apply(const Move& move) {
        const Model before{model.parents, model.traits, {}, {}};
        move.apply(model);
        note_relinked_bones(before, model, changed);
    }

    void settle(const Level& level, const OptimiseOptions& options) {
        optimise_near(model, level, disturbance_of(model, changed), options);
    }

    void settle_after_move(const Level& level, int rounds) {
        constrain_joints(model, level);
        settle(level, {.rounds = rounds, .first_pose_steps = tuning.catching_up_steps});
    }
};

/// Applies each move to a copy, and returns the best outcome.
/// @param alike whether all get their rounds in the same places, as a move that changes nothing must.
Trial best_outcome(const Model& model, const Level& level, std::span<const Move> moves, int rounds, bool alike) {
    std::vector<Trial> trials(moves.size(), {model});
    std::set<int> all_changed;
    for (int i = 0; i < count_of(moves); ++i) {
        trials[i].apply(moves[i]);
        all_changed.insert(trials[i].changed.begin(), trials[i].changed.end());
    }
    std::vector<double> scores(moves.size());
    const double before = skeleton_score(model, level);
    parallel_for(count_of(moves), 1, [&](int i) {
        if (alike)
            trials[i].changed = all_changed;
        trials[i].settle_after_move(level, rounds);
        scores[i] = (skeleton_score(trials[i].model, level) - before) / std::max(1, std::abs(moves[i].bone_change));
    });
    return std::move(trials[std::ranges::min_element(scores) - scores.begin()]);
}

/// One step toward `bones`. False if no move leads there.
bool step_toward(Trial& trial, const Level& level, int bones, int trials) {
    const Model& model = trial.model;
    const int missing = bones - model.bones();
    std::vector<Move> moves = missing > 0 ? propose_splits(model, level) : propose_removals(model, level);
    // A pair of bones may overshoot, but only if there is no other way.
    const auto overshoots = [&](const Move& move) { return std::abs(move.bone_change) > std::abs(missing); };
    if (!std::ranges::all_of(moves, overshoots))
        std::erase_if(moves, overshoots);
    std::set<int> seen;
    std::erase_if(moves, [&](const Move& move) { return !seen.insert(move.bone).second; });
    if (moves.empty())
        return false;
    Trial best = best_outcome(model, level, std::span(moves).first(std::min(trials, count_of(moves))),
                              tuning.trial_rounds, false);
    trial.model = std::move(best.model);
    trial.changed.merge(best.changed);
    return true;
}

bool step_toward(Model& model, const Level& level, int bones, int trials) {
    Trial trial{std::move(model)};
    const bool stepped = step_toward(trial, level, bones, trials);
    model = std::move(trial.model);
    return stepped;
}

bool try_resize(Model& model, const Level& level, int bones, const StepCallback& on_step) {
    const int distance = std::abs(bones - model.bones());
    for (int step = 0; model.bones() != bones; ++step) {
        // Far from the goal, the order of the steps hardly matters, and one trial will do.
        const int trials = std::abs(bones - model.bones()) > tuning.far_from_count ? 1 : 2;
        if (step > distance + 4 || !step_toward(model, level, bones, trials))
            return false;
        if (on_step)
            on_step(model, std::min(1.0, (step + 1.0) / distance));
    }
    return true;
}

class Search {
public:
    Search(Model& model, const Level& level) : model_(model), level_(level) {}

    /// True if the tree changed.
    bool relink() {
        if (std::ranges::any_of(model_.traits, [](const Model::Trait& t) { return t.mode == BoneMode::Free; }))
            return false;
        std::vector<Move> moves = propose_relinks(model_, level_);
        std::erase_if(moves, [&](const Move& move) { return tried_links_.contains(move.name); });
        if (moves.empty())
            return false;
        moves.resize(std::min<std::size_t>(moves.size(), tuning.relink_trials));
        moves.push_back({.apply = [](Model&) {}}); // The present tree gets as many rounds, or it would always lose.
        const std::vector<int> before = model_.parents;
        model_ = best_outcome(model_, level_, moves, tuning.relink_rounds, true).model;
        if (model_.parents != before)
            return true;
        for (const Move& move : moves)
            tried_links_.insert(move.name);
        return false;
    }

    bool relink_all() {
        int changes = 0;
        while (changes < tuning.most_relinks && relink())
            ++changes;
        return changes > 0;
    }

    /// Makes a few attempts side by side. The best is kept if it gains at all; true if it gains enough to go on.
    bool split_and_prune(int depth) {
        const std::vector<std::vector<Move>> plans = plan(tuning.plans_per_attempt, depth);
        std::vector<Model> outcomes(plans.size());
        std::vector<double> scores(plans.size());
        const double before = skeleton_score(model_, level_);
        parallel_for(count_of(plans), 1, [&](int i) {
            outcomes[i] = carry_out(plans[i], before);
            scores[i] = outcomes[i].bones() == model_.bones() ? skeleton_score(outcomes[i], level_)
                                                              : std::numeric_limits<double>::infinity();
        });
        const auto best = std::ranges::min_element(scores);
        if (best == scores.end() || !(*best < before))
            return false;
        model_ = std::move(outcomes[best - scores.begin()]);
        optimise(model_, level_, {.rounds = tuning.adopting_rounds});
        return *best < tuning.worth_going_on * before;
    }

private:
    /// Splits, and removes as many bones again. @param to_beat the present score.
    Model carry_out(std::span<const Move> splits, double to_beat) const {
        Trial trial{model_};
        for (const Move& split : splits)
            trial.apply(split);
        trial.settle_after_move(level_, tuning.split_rounds);
        for (int step = 0; step < 2 * count_of(splits) + 4 && trial.model.bones() != model_.bones(); ++step) {
            if (!step_toward(trial, level_, model_.bones(), 2))
                break;
        }
        trial.settle(level_, {.rounds = tuning.trial_rounds});
        if (skeleton_score(trial.model, level_) < tuning.worth_relinking * to_beat)
            Search(trial.model, level_).relink();
        // The present model has had many more rounds, so a close outcome gets the time to catch up.
        if (skeleton_score(trial.model, level_) < tuning.worth_finishing * to_beat)
            trial.settle(level_, {.rounds = tuning.finishing_rounds});
        return std::move(trial.model);
    }

    /// Deals the most promising splits to the attempts. A bone that was tried before counts for less.
    std::vector<std::vector<Move>> plan(int attempts, int depth) {
        std::vector<Move> splits = propose_splits(model_, level_);
        if (splits.empty())
            return {};
        std::vector<std::vector<Move>> plans;
        for (int attempt = 0; attempt < attempts; ++attempt) {
            std::vector<Move> ranked = splits;
            for (Move& split : ranked)
                split.promise *= std::pow(tuning.retried_bone, tries_of_bone_[split.bone]) *
                                 std::pow(tuning.retried_split, tries_of_split_[split.name]);
            sort_by_promise(ranked);
            std::vector<Move>& chosen = plans.emplace_back();
            for (const Move& split : ranked) {
                if (count_of(chosen) < depth && std::ranges::find(chosen, split.bone, &Move::bone) == chosen.end()) {
                    chosen.push_back(split);
                    ++tries_of_bone_[split.bone];
                    ++tries_of_split_[split.name];
                }
            }
        }
        return plans;
    }

    Model& model_;
    const Level& level_;
    std::set<std::array<int, 2>> tried_links_;
    std::map<std::array<int, 2>, int> tries_of_split_;
    std::map<int, int> tries_of_bone_;
};

bool step_with_care(Model& model, const Level& level, int bones) {
    if (!step_toward(model, level, bones, 4))
        return false;
    Search(model, level).relink_all();
    optimise(model, level, {.rounds = tuning.finishing_rounds});
    return true;
}

} // namespace

double skeleton_score(const Model& model, const Level& level) {
    const double stray =
        static_cast<double>(stray_vertices(model.weights, level.graph, model.bones()).size()) / level.size();
    const auto idle = static_cast<double>(idle_bones(model.weights, model.bones()).size());
    constexpr double exact = 1e-11; // Below this, the error is rounding.
    return (model.error + exact) * (1 + tuning.stray_cost * stray + tuning.idle_cost * idle +
                                    tuning.oddity_cost * find_oddities(model, level).total());
}

void resize_skeleton(Model& model, const Level& level, int bones, const StepCallback& on_step) {
    // Which bone can best be spared depends on the tree, so that is mended on the way down.
    for (int stage = 2; stage > 0 && model.bones() > bones; --stage) {
        Search(model, level).relink_all();
        try_resize(model, level, model.bones() - (model.bones() - bones) / stage, on_step);
    }
    if (!try_resize(model, level, bones, on_step))
        throw InputError("",
                         "A skeleton of exactly " + std::to_string(bones) +
                             " bones cannot be made here; the nearest has " + std::to_string(model.bones()),
                         "Choose another number, unlock some bones, or switch symmetry off.");
}

void search_skeleton(Model& model, const Level& level, const StepCallback& on_step) {
    Search search(model, level);
    for (int attempt = 0, failures = 0; attempt < tuning.most_attempts && failures < tuning.patience; ++attempt) {
        bool improved = failures % 2 == 0 && search.relink_all();
        improved |= search.split_and_prune(tuning.splits_per_attempt[attempt % tuning.splits_per_attempt.size()]);
        failures = improved ? 0 : failures + 1;
        if (on_step)
            on_step(model, (attempt + 1.0) / tuning.most_attempts);
    }
}

bool drop_bone(Model& model, const Level& level) {
    return step_with_care(model, level, 0);
}

bool gain_bone(Model& model, const Level& level) {
    return step_with_care(model, level, model.bones() + 2); // Which may be a pair.
}

void prune_skeleton(Model model, const Level& level, const StepCallback& on_step) {
    const double start = model.bones();
    on_step(model, 0);
    while (model.bones() > 1 && step_toward(model, level, 0, 2)) {
        if (model.bones() <= tuning.few_bones)
            optimise(model, level, {.rounds = tuning.adopting_rounds});
        on_step(model, 1 - model.bones() / start);
    }
}

} // namespace marrow
