#include "core/learn/prepare/example_checks.h"

#include "core/base/error.h"
#include "core/base/limits.h"

#include <algorithm>

namespace marrow {

void check_examples(std::span<const ExampleSet> subjects, const PrepareOptions& options) {
    const std::string remedy =
        "Give at least two poses of the same mesh. With one mesh only, predict a skeleton or transfer a rig.";
    if (subjects.empty() || std::ranges::any_of(subjects, &ExampleSet::empty))
        throw InputError("", "There are no examples", remedy);
    const std::string& first = subjects[0][0].name;
    const int vertices = subjects[0].mesh().vertex_count();
    double frames = 0;
    for (const ExampleSet& subject : subjects) {
        require_same_vertices(subject.mesh().vertex_count(), subject[0].name, vertices, first);
        frames += subject.size();
        for (const Example& example : subject) {
            if (!example.positions->allFinite() || !(diagonal(*example.positions) > 0))
                throw InputError(example.name, "has no size, or coordinates that are not numbers",
                                 "Export the pose again.");
        }
    }
    if (frames < 2)
        throw InputError(first, "is the only example, and one pose shows no movement", remedy);
    if (options.bind != nullptr)
        require_same_vertices(options.bind->vertex_count(), "The rest pose", vertices, first);
    constexpr double bytes_per_position = 24 + 12; // A welded copy, and the packed frames.
    require_memory((options.symmetry == Symmetry::Off ? 1 : 2) * (frames + lane_count) * vertices * bytes_per_position,
                   first);
}

} // namespace marrow
