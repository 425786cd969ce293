#pragma once

#include "core/autorig/autorig.h"

namespace marrow {

/// Whether a light proxy would get the same rig much sooner. A cut must be made in the mesh itself.
bool is_worth_a_proxy(const Mesh& mesh, const RiggingOptions& options);

/// Rigs and checks a proxy, and carries the weights, the stance, the scenery and the warnings' places over.
/// @param rig_light rigs the proxy with the options that it is given.
RiggedCharacter
rig_through_proxy(const Mesh& dense, RiggingOptions options, RigObserver* observer,
                  const std::function<RiggedCharacter(const Mesh&, const RiggingOptions&, RigObserver*)>& rig_light);

} // namespace marrow
