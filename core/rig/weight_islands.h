#pragma once

#include "core/mesh/graph.h"
#include "core/rig/skin_weights.h"

/// The region that each bone leads, which should be in one piece.
namespace marrow {

/// Evens `bone`'s weight with that of the vertex's leading bone, and tips the balance.
void make_leader(SkinWeights& weights, int vertex, int bone);

/// For each bone, how many vertices it leads.
std::vector<int> count_led_vertices(const SkinWeights& weights, int bones);

/// The vertices outside the largest connected patch of the bone that leads them.
std::vector<int> stray_vertices(const SkinWeights& weights, const Graph& graph, int bones);

/// Hands each stray vertex to a neighbouring region, by the least change of weights that does so.
/// @param frozen the vertices that must keep their weights; empty if there are none.
void absorb_islands(SkinWeights& weights, const Graph& graph, int bones, const std::vector<bool>& frozen = {});

/// The bones that lead no vertex.
std::vector<int> idle_bones(const SkinWeights& weights, int bones);

} // namespace marrow
