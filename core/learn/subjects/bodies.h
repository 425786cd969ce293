#pragma once

#include "core/learn/options.h"
#include "core/mesh/example_set.h"

/// Rigs for body shape (Hasler 2010, sections 3.6 and 3.7). They throw as those of learn.h do.
namespace marrow {

/// Shape bones that turn and slide, or turn and scale, from different bodies in about one pose. Each example also
/// gets a body clip. Scaling bones all hang from the root, since a file's child would inherit a scale as shear.
Rig learn_shape_rig(const ExampleSet& bodies, const LearnOptions& options, bool scales = false,
                    RigObserver* observer = nullptr);

/// One plain skeleton in which shape bones give each subject's build and pose bones only turn, so that any body can
/// take any pose. Each subject's first example should be in about the same pose. The clip `examples` goes through the
/// subjects in turn, and there is a clip for each body and for each pose.
/// @param options its `bones` counts the pose bones.
Rig learn_combined_rig(std::span<const ExampleSet> subjects, const LearnOptions& options, int shape_bones,
                       RigObserver* observer = nullptr);

/// Solves the weights, builds and poses of a combined rig again. Its tree, joints and names stay, and whatever is
/// locked or painted in it.
Rig refine_combined_rig(const Rig& given, std::span<const ExampleSet> subjects, const LearnOptions& options = {},
                        RigObserver* observer = nullptr);

/// Whether it has both shape bones and pose bones.
bool is_combined(const Skeleton& skeleton);

/// The result of whichever of these, or of `learn_subjects`, the settings ask for.
struct LearnedRigs {
    std::vector<Rig> rigs;            ///< One, or for pose rigs of several subjects, one for each.
    std::vector<ExampleSet> examples; ///< What each rig's clip `examples` plays.
};

LearnedRigs learn_by_kind(const ExampleSet& examples, const LearnOptions& options, const BodyOptions& bodies,
                          RigObserver* observer = nullptr);

/// The examples that the rigs of such a run play, without learning anything.
std::vector<ExampleSet> examples_by_kind(const ExampleSet& examples, RigKind kind);

} // namespace marrow
