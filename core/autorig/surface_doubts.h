#pragma once

#include "core/remesh/separate_limbs.h"
#include "core/rig/warning.h"

/// What the artist is told about the mesh itself.
namespace marrow {

Warning doubt_about_specks(std::vector<int> vertices);
Warning doubt_about_base(std::vector<int> vertices);
Warning doubt_about_fused_limbs(const Skeleton& skeleton, std::span<const FusedPlace> places);

/// "the left hand from the left thigh".
std::string describe_cut(const Skeleton& skeleton, const FusedPlace& cut);

/// Nothing if the skin came through whole.
std::optional<Warning> doubt_about_stance(const Rig& modelled, const Rig& stood);

} // namespace marrow
