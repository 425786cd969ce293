#pragma once

#include <span>
#include <string>

namespace marrow {

/// "a, b and c", or "a, b and 5 more" beyond `most` of them.
std::string list_in_words(std::span<const std::string> things, int most = 6);

} // namespace marrow
