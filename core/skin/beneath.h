#pragma once

#include "core/rig/rig.h"

namespace marrow {

/// Weights for what lies on a skin. They are copied where the two surfaces agree and filled in smoothly elsewhere,
/// after Abdrashitov et al. 2023, so a skirt does not split between the legs.
/// @param skin triangles of the body. @pre there is one. @throws InputError naming `subject` if it is too large.
SkinWeights weights_from_beneath(const Rig& body, std::span<const Triangle> skin, const Mesh& cloth,
                                 const std::string& subject);

/// The same for some of the rig's own vertices, in their order, from the rest of it. Hair, capes and props count as
/// skin only if there is no other.
/// @param loose more vertices that are no skin to follow. @throws InputError if nothing is left to be the skin.
SkinWeights weights_from_beneath(const Rig& rig, std::span<const int> vertices, std::span<const int> loose = {});

} // namespace marrow
