#include "core/io/text.h"
#include "core/io/vrm/avatar.h"

#include <nlohmann/json.hpp>

namespace marrow {
namespace {

/// What VRoid, VRChat, Oculus's visemes, ARKit and MMD call an expression's shape, best first.
struct ExpressionNames {
    const char* preset;
    std::vector<std::string_view> names;
};

const std::vector<ExpressionNames> expression_names{
    {"aa", {"aa", "a", "ah", "あ", "open", "jawopen"}},
    {"ih", {"ih", "i", "い"}},
    {"ou", {"ou", "u", "oo", "う", "pucker"}},
    {"ee", {"ee", "e", "え"}},
    {"oh", {"oh", "o", "お", "funnel"}},
    {"blink", {"blink", "eyeblink", "eyesblink", "eyeclose", "eyesclosed", "eyeclosed", "まばたき"}},
    {"blinkLeft", {"blinkleft", "blinkl", "eyeblinkleft", "eyeblinkl", "eyeclosel", "eyeclosedl", "ウィンク"}},
    {"blinkRight", {"blinkright", "blinkr", "eyeblinkright", "eyeblinkr", "eyecloser", "eyeclosedr", "ウィンク右"}},
    {"happy", {"happy", "joy", "smile"}},
    {"angry", {"angry"}},
    {"sad", {"sad", "sorrow"}},
    {"relaxed", {"relaxed", "fun"}},
    {"surprised", {"surprised"}}};

/// "Fcl_MTH_A", "vrc.v_aa" and "eyeBlink_L" become "a", "aa" and "eyeblinkl".
std::string bare_shape_name(const std::string& name) {
    std::string bare = lower_case(name);
    if (const std::size_t maker = bare.rfind("fcl_"); maker != std::string::npos)
        bare.erase(0, maker);
    for (const std::string_view prefix : {"fcl_", "vrc.", "v_", "viseme", "mth_", "mouth", "all_"}) {
        if (bare.starts_with(prefix))
            bare.erase(0, prefix.size());
    }
    std::erase_if(bare, [](char letter) { return std::string_view("_-. ").find(letter) != std::string_view::npos; });
    return bare;
}

} // namespace

nlohmann::json expressions_by_name(const MorphTargets& morphs) {
    nlohmann::json presets = nlohmann::json::object();
    for (const auto& [preset, names] : expression_names) {
        for (const std::string_view name : names) {
            const auto morph =
                std::ranges::find_if(morphs, [&](const MorphTarget& own) { return bare_shape_name(own.name) == name; });
            if (morph != morphs.end() && !presets.contains(preset))
                presets[preset]["morphTargetBinds"].push_back({{"index", morph->name}, {"weight", 1}});
        }
    }
    if (!presets.contains("blink") && presets.contains("blinkLeft") && presets.contains("blinkRight")) {
        for (const char* eye : {"blinkLeft", "blinkRight"})
            presets["blink"]["morphTargetBinds"].push_back(presets[eye]["morphTargetBinds"][0]);
    }
    return presets.empty() ? presets : nlohmann::json{{"preset", presets}};
}

} // namespace marrow
