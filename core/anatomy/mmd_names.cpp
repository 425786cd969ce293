#include "core/anatomy/mmd_names.h"

#include <algorithm>
#include <array>
#include <string_view>

namespace marrow {

std::string translate_mmd_name(std::string name) {
    // A longer word comes before any that is part of it. What only helps another bone is called a control.
    constexpr auto words = std::to_array<std::pair<std::string_view, std::string_view>>(
        {{"左", "left"},     {"右", "right"},      {"ＩＫ", "ik"},      {"捩", "twist"},    {"肩P", "ctrl"},
         {"肩C", "ctrl"},    {"つま先", "toe"},    {"足先EX", "toe"},   {"先", "tip"},      {"手首", "wrist"},
         {"足首", "ankle"},  {"下半身", "pelvis"}, {"上半身", "spine"}, {"親指", "thumb"},  {"人差指", "index"},
         {"人指", "index"},  {"中指", "middle"},   {"薬指", "ring"},    {"小指", "little"}, {"ひじ", "elbow"},
         {"肘", "elbow"},    {"ひざ", "knee"},     {"膝", "knee"},      {"袖", "sleeve"},   {"髪", "hair"},
         {"肩", "shoulder"}, {"腕", "arm"},        {"足", "leg"},       {"首", "neck"},     {"頭", "head"},
         {"両目", "ctrl"},   {"目", "eye"},        {"尻尾", "tail"},    {"しっぽ", "tail"}, {"スカート", "skirt"}});
    if (std::ranges::all_of(name, [](unsigned char letter) { return letter < 0x80; }))
        return name;
    for (const auto& [japanese, english] : words) {
        for (std::size_t at = 0; (at = name.find(japanese, at)) != std::string::npos;)
            name.replace(at, japanese.size(), " " + std::string(english) + " ");
    }
    return name;
}

} // namespace marrow
