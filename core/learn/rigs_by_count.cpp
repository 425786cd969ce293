#include "core/learn/rigs_by_count.h"

#include "core/learn/stages.h"

#include <algorithm>

namespace marrow {

BoneCounts try_bone_counts(const ExampleSet& examples, const LearnOptions& options, RigObserver* observer) {
    constexpr int most_vertices = 100'000; // Their rigs take about 300 MB in all.
    const CancellationScope scope(observer);
    LearningStages stages = LearningStages::begin({&examples, 1}, options, observer);
    BoneCounts counts;
    counts.curve = stages.prune_to_curve([&](const Model& model, double /*fraction*/) {
        if (examples.mesh().vertex_count() <= most_vertices)
            counts.rigs.push_back(std::move(stages.finish(stages.lift(model), false)[0]));
    });
    std::ranges::reverse(counts.rigs);
    return counts;
}

} // namespace marrow
