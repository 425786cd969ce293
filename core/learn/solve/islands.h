#pragma once

#include "core/learn/solve/model.h"

namespace marrow {

/// The vertices outside the largest connected patch of the bone that leads them.
std::vector<int> stray_vertices(const SkinWeights& weights, const Graph& graph, int bones);

/// Hands each stray vertex to a neighbouring region, by the least change of weights that does so.
void absorb_islands(SkinWeights& weights, const Level& level, int bones);

/// The bones that lead no vertex.
std::vector<int> idle_bones(const SkinWeights& weights, int bones);

/// Lets each idle bone lead one vertex: where it weighs most, or else the nearest to its joint.
void employ_idle_bones(Model& model, const Level& level);

} // namespace marrow
