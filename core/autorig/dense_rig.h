#pragma once

#include "core/autorig/autorig.h"

namespace marrow {

/// Whether a light proxy would get the same rig much sooner. A cut must be made in the mesh itself, and sculpted poses
/// may differ in every vertex. Registered scans do not: a few thousand nodes move all of theirs.
bool is_worth_a_proxy(const ExampleSet& examples, const RiggingOptions& options);

using LightRigger = std::function<RiggedCharacter(const ExampleSet&, const RiggingOptions&, RigObserver*)>;

/// Rigs a proxy, and carries the weights, the bind shape, the scenery and the warnings' places over. The rig of one
/// mesh is checked on the proxy too.
/// @param rig_light rigs the proxy's examples with the options that it is given.
RiggedCharacter rig_through_proxy(const ExampleSet& examples, RiggingOptions options, RigObserver* observer,
                                  const LightRigger& rig_light);

} // namespace marrow
