#include "core/anatomy/role_finding.h"

#include <algorithm>
#include <set>

namespace marrow {
namespace {

/// In lower case, parted at capitals, digits and punctuation, and without any name space.
std::vector<std::string> words_of(const std::string& name) {
    std::vector<std::string> words(1);
    const std::string own = name.substr(name.find_last_of(":|") + 1);
    const auto is_upper = [&](std::size_t at) { return at < own.size() && own[at] >= 'A' && own[at] <= 'Z'; };
    const auto is_lower = [&](std::size_t at) { return at < own.size() && own[at] >= 'a' && own[at] <= 'z'; };
    for (std::size_t at = 0; at < own.size(); ++at) {
        const bool is_letter = is_upper(at) || is_lower(at);
        if (!words.back().empty() && (!is_letter || (is_upper(at) && (is_lower(at - 1) || is_lower(at + 1)))))
            words.emplace_back();
        if (is_letter)
            words.back() += static_cast<char>(own[at] | 0x20);
    }
    return words;
}

struct Keyword {
    std::string_view text;
    BodyPart part;
};

using enum BodyPart;

/// The first that a name contains decides. A plain "leg" is a thigh here, and its place in the tree may make it a shin.
constexpr auto sided_keywords = std::to_array<Keyword>(
    {{"toe", Toes},          {"thumb", Thumb},        {"index", IndexFinger},   {"mid", MiddleFinger},
     {"ring", RingFinger},   {"pinky", LittleFinger}, {"little", LittleFinger}, {"finger", None},
     {"clavicle", Shoulder}, {"collar", Shoulder},    {"shoulder", Shoulder},   {"scapula", Shoulder},
     {"forearm", Forearm},   {"lowerarm", Forearm},   {"lowarm", Forearm},      {"loarm", Forearm},
     {"armlower", Forearm},  {"elbow", Forearm},      {"radius", Forearm},      {"hand", Hand},
     {"wrist", Hand},        {"palm", Hand},          {"fist", Hand},           {"arm", UpperArm},
     {"shldr", UpperArm},    {"humerus", UpperArm},   {"ball", Toes},           {"foot", Foot},
     {"ankle", Foot},        {"shin", Shin},          {"calf", Shin},           {"knee", Shin},
     {"lowerleg", Shin},     {"lowleg", Shin},        {"loleg", Shin},          {"leglower", Shin},
     {"tibia", Shin},        {"thigh", Thigh},        {"femur", Thigh},         {"leg", Thigh},
     {"eye", Eye},           {"wing", Wing}});

constexpr auto central_keywords = std::to_array<Keyword>(
    {{"head", Head}, {"neck", Neck}, {"jaw", Jaw}, {"tail", Tail}, {"hip", Hips}, {"pelvis", Hips}});

/// 3ds Max Biped numbers its fingers: Finger0, Finger01 and Finger02 are the thumb.
BodyPart numbered_finger(const std::string& name) {
    const std::size_t at = name.find("inger") + 5;
    const int number = at > 4 && at < name.size() ? name[at] - '0' : -1;
    return number >= 0 && number < 5 ? static_cast<BodyPart>(static_cast<int>(Thumb) + number) : None;
}

} // namespace

Role role_from_name(const std::string& name) {
    static const std::set<std::string> helpers{
        "twist",  "roll", "end", "tip", "leaf",  "nub",        "top",    "site",   "ik",    "fk",      "pole",
        "target", "ctrl", "mch", "org", "tweak", "metacarpal", "carpal", "socket", "scale", "rebound", "in"};
    Role role;
    std::string joined;
    for (const std::string& word : words_of(name)) {
        if (helpers.contains(word) && !(word == "metacarpal" && joined.ends_with("thumb")))
            return {};
        const bool is_left = word == "l" || word.starts_with("left");
        const bool is_right = word == "r" || word.starts_with("right");
        role.side = is_left ? Side::Left : is_right ? Side::Right : role.side;
        joined += word.substr(!is_left && !is_right ? 0 : word.size() == 1 ? 1 : is_left ? 4 : 5);
    }
    for (const auto& [text, part] :
         role.side == Side::Centre ? std::span<const Keyword>(central_keywords) : sided_keywords) {
        if (joined.find(text) != std::string::npos)
            return {text == "finger" ? numbered_finger(name) : part, role.side};
    }
    if (role.side != Side::Centre && (joined == "ear" || joined == "hip"))
        role.part = joined == "ear" ? Ear : Hips;
    return role;
}

} // namespace marrow
