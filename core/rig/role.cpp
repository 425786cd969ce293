#include "core/rig/role.h"

#include <algorithm>
#include <array>
#include <charconv>

namespace marrow {
namespace {

/// In the order of `BodyPart` and `Side`.
constexpr auto part_words = std::to_array<std::string_view>(
    {"",        "root", "hips", "spine", "neck",  "head",   "jaw",  "eye",    "shoulder", "upper_arm",
     "forearm", "hand", "paw",  "thumb", "index", "middle", "ring", "little", "thigh",    "shin",
     "foot",    "toes", "tail", "ear",   "wing",  "skirt",  "hair", "prop"});
constexpr auto side_words = std::to_array<std::string_view>({"", "left_", "right_"});
static_assert(part_words.size() == static_cast<std::size_t>(BodyPart::Prop) + 1);

} // namespace

Role Role::mirrored() const {
    return {part, side == Side::Left ? Side::Right : side == Side::Right ? Side::Left : side, segment};
}

std::string to_text(const Role& role) {
    if (!role.is_known())
        return {};
    return std::string(side_words[static_cast<int>(role.side)]).append(part_words[static_cast<int>(role.part)]) +
           (role.segment > 0 ? "." + std::to_string(role.segment) : "");
}

std::optional<Role> parse_role(std::string_view text) {
    Role role;
    if (text.empty())
        return role;
    for (const Side side : {Side::Left, Side::Right}) {
        if (const std::string_view word = side_words[static_cast<int>(side)];
            role.side == Side::Centre && text.starts_with(word)) {
            role.side = side;
            text.remove_prefix(word.size());
        }
    }
    if (const std::size_t dot = text.find('.'); dot != std::string_view::npos) {
        const char* const end = text.data() + text.size();
        const auto [rest, error] = std::from_chars(text.data() + dot + 1, end, role.segment);
        if (error != std::errc() || rest != end || role.segment < 0)
            return std::nullopt;
        text = text.substr(0, dot);
    }
    const auto word = std::ranges::find(part_words, text);
    if (text.empty() || word == part_words.end())
        return std::nullopt;
    role.part = static_cast<BodyPart>(word - part_words.begin());
    return role;
}

} // namespace marrow
