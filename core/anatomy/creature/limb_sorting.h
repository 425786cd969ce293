#pragma once

#include "core/anatomy/creature/figure_parts.h"

namespace marrow {

/// Gives each limb its kind, its side and its twin. Its shape, its place and the votes of its skin all count.
/// @param axis the nodes from the tip of the tail to the tip of the head. @param head where on it the head starts.
void sort_limbs(const StickFigure& figure, std::span<const int> axis, int head, std::span<FigureLimb> limbs);

/// Numbers the limbs of each kind and side from front to back. The longest tail is the first.
void number_limbs(const StickFigure& figure, std::span<FigureLimb> limbs);

} // namespace marrow
