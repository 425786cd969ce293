#include "core/learn/rigs_by_count.h"

#include "core/learn/rigs_by_count.h"
#include "core/learn/stages.h"

namespace marrow {

std::vector<Rig> rigs_by_count(const ExampleSet& examples, const LearnOptions& options, RigObserver* observer) {
    constexpr int most_vertices = 100'000; // About 300 MB in all.
    if (examples.mesh().vertex_count() > most_vertices)
        return {};
    const CancellationScope scope(observer);
    LearningStages stages = LearningStages::begin({&examples, 1}, options, observer);
    return stages.prune_to_rigs(stages.start(std::min(LearningStages::most_automatic_bones, stages.capacity())));
}

} // namespace marrow
