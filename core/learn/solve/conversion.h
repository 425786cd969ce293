#pragma once

#include "core/learn/prepare/prepared_examples.h"
#include "core/learn/solve/model.h"

/// Carries a model between the levels of the prepared examples, and between the solver and the rest of the program.
namespace marrow {

/// The proxy's model on the whole mesh, with every frame posed.
Model lift_model(const Model& coarse, const PreparedExamples& prepared);

/// Poses the model afresh for the frames of `level`, which has its vertices. Joints stay where they are.
void pose_for_level(Model& model, const Level& level);

/// One subject of a model on the whole mesh, in the input's coordinates, with the clip `examples`. Its bones have
/// placeholder names and no axes yet.
Rig rig_from_model(const Model& model, const PreparedExamples& prepared, int subject = 0);

/// A subject's examples as poses of `skeleton`, which has the model's bones in any tree.
Clip examples_as_clip(const Model& model, const PreparedExamples& prepared, int subject, const Skeleton& skeleton);

/// Marks the vertices of the prepared examples whose weights the rig's locks hold.
void freeze_locked_weights(const Rig& rig, PreparedExamples& prepared);

/// A rig whose bind shape is the prepared examples's reference, on `level`.
/// @param vertices the welded vertex behind each of the level's.
Model model_from_rig(const Rig& rig, const PreparedExamples& prepared, const Level& level,
                     std::span<const int> vertices);

} // namespace marrow
