#pragma once

#include <array>

namespace marrow {

/// Limits on the search for a better tree. Scores are ratios to that of the best skeleton so far.
struct SearchTuning {
    int trial_rounds = 3;          ///< Solver rounds that a move gets before it is judged.
    int relink_rounds = 4;         ///< Another tree needs more,
    int split_rounds = 5;          ///< and so do several new bones.
    int catching_up_steps = 2;     ///< Of the poses after a move, before the weights follow them.
    int finishing_rounds = 6;      ///< For an outcome that may be kept.
    int adopting_rounds = 2;       ///< Of the whole model, once a local change is kept.
    int most_attempts = 16;        ///< At splitting and pruning, in one search.
    int patience = 3;              ///< Attempts in a row that may fail before the search ends.
    int plans_per_attempt = 2;     ///< Tried side by side.
    int relink_trials = 3;         ///< Other trees that are tried at a time.
    int most_relinks = 4;          ///< Changes of the tree in a row.
    int far_from_count = 12;       ///< Bones from the goal beyond which the order of steps hardly matters.
    int few_bones = 20;            ///< With no more, a removal upsets the whole model, and not only its neighbours.
    double worth_relinking = 1.2;  ///< A trial this close may still win once its parents are mended.
    double worth_finishing = 1.07; ///< A trial this close may still win with more rounds.
    double worth_going_on = 0.98;  ///< A gain less than this counts as a failure, though it is kept.
    double retried_bone = 0.6;     ///< What is left of a split's promise for each earlier try of its bone,
    double retried_split = 0.4;    ///< and for each of that very split.
    double stray_cost = 3;      ///< Added to the score's factor if all vertices were outside their bone's main patch.
    double idle_cost = 0.2;     ///< Added to it for each bone that leads no vertex.
    double oddity_cost = 0.015; ///< Added to it for each of `Oddities`: enough to decide only between near equals.

    /// In turn. A single split is nearly always undone again.
    std::array<int, 3> splits_per_attempt{3, 2, 4};

    /// Too many bones are pruned more surely than too few are grown, so each start has this many to spare.
    std::array<int, 5> spare_bones{8, 20, 5, 14, 28};
    int start_budget = 9000; ///< Starts x bones² x frames: with few bones, the time goes into other starts.

    double worth_of_a_bone = 0.045; ///< At the knee of the error curve, one more bone takes this part off the error.
    float most_thinness = 4; ///< A thin part counts up to this many times its area; more would give whiskers bones.
    double invisible_error = 1.2e-3; ///< In diagonals. Nobody sees less, so exact examples have a knee too.
    int knee_patience = 2;           ///< Careful steps beyond the knee that may fail before it is accepted.
};

constexpr SearchTuning search_tuning;

} // namespace marrow
