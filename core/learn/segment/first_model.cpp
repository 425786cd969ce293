#include "core/learn/segment/first_model.h"

#include "core/learn/segment/hierarchy.h"
#include "core/learn/segment/pairing.h"
#include "core/learn/segment/segmentation.h"
#include "core/learn/solve/optimise.h"

namespace marrow {

Model first_model(const Level& level, int parts, const LearnOptions& options, const StageCallback& report) {
    parts = std::clamp(parts, 1, std::max(1, level.size() / 4));
    PairedLabels segments{
        options.method == Method::Hasler ? segment_by_rotation(level, parts) : segment_by_merging(level, parts), {}};
    if (level.symmetric())
        segments = pair_labels(level, segments.labels);
    Model model = model_from_labels(level, segments.labels, options.influences);
    for (int bone = 0; bone < count_of(segments.twins); ++bone)
        model.traits[bone].twin = segments.twins[bone];
    build_hierarchy(model, level, options.method);
    report("Segmenting", 0.1, model);

    constexpr int free_rounds = 6;
    for (int round = 1; round <= free_rounds; ++round) {
        optimise(model, level);
        report("Fitting bones and weights", 0.1 + 0.05 * round / free_rounds, model);
    }
    build_hierarchy(model, level, options.method);
    for (Model::Trait& trait : model.traits)
        trait.mode = options.free_joints ? BoneMode::Free : BoneMode::Jointed;
    constrain_joints(model, level);
    optimise(model, level, {.rounds = 5, .first_pose_steps = 4});
    report("Joining the bones", 0.2, model);
    return model;
}

} // namespace marrow
