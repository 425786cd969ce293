#include "core/base/words.h"

#include <algorithm>

namespace marrow {

std::string list_in_words(std::span<const std::string> things, int most) {
    const std::size_t shown = std::min<std::size_t>(things.size(), most);
    std::string text;
    for (std::size_t i = 0; i < shown; ++i)
        text += (i == 0 ? "" : i + 1 == things.size() ? " and " : ", ") + things[i];
    return shown == things.size() ? text : text + " and " + std::to_string(things.size() - shown) + " more";
}

} // namespace marrow
