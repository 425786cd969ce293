#pragma once

#include <string>
#include <string_view>

namespace marrow {

/// Refuses the damage that Assimp would crash on, or take all memory for: nodes that nest beyond `max_nesting`, lists
/// that are no numbers or shorter than they say, and indices that are out of range.
/// @throws InputError naming `subject` and the line.
void check_collada(std::string_view xml, const std::string& subject);

} // namespace marrow
