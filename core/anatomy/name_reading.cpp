#include "core/anatomy/role_finding.h"

#include "core/anatomy/mmd_names.h"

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
constexpr auto sided_keywords =
    std::to_array<Keyword>({{"eye", Eye},           {"toe", Toes},           {"thumb", Thumb},
                            {"index", IndexFinger}, {"mid", MiddleFinger},   {"middle", MiddleFinger},
                            {"ring", RingFinger},   {"pinky", LittleFinger}, {"little", LittleFinger},
                            {"finger", None},       {"clavicle", Shoulder},  {"collar", Shoulder},
                            {"shoulder", Shoulder}, {"scapula", Shoulder},   {"forearm", Forearm},
                            {"lowerarm", Forearm},  {"lowarm", Forearm},     {"loarm", Forearm},
                            {"armlower", Forearm},  {"elbow", Forearm},      {"radius", Forearm},
                            {"hand", Hand},         {"wrist", Hand},         {"palm", Hand},
                            {"fist", Hand},         {"arm", UpperArm},       {"shldr", UpperArm},
                            {"humerus", UpperArm},  {"ball", Toes},          {"foot", Foot},
                            {"ankle", Foot},        {"shin", Shin},          {"calf", Shin},
                            {"knee", Shin},         {"lowerleg", Shin},      {"lowleg", Shin},
                            {"loleg", Shin},        {"leglower", Shin},      {"tibia", Shin},
                            {"thigh", Thigh},       {"femur", Thigh},        {"leg", Thigh},
                            {"wing", Wing}});

constexpr auto central_keywords = std::to_array<Keyword>(
    {{"head", Head}, {"neck", Neck}, {"jaw", Jaw}, {"tail", Tail}, {"hip", Hips}, {"pelvis", Hips}});

/// Words that are run together with a keyword without changing what it means: "upleg", "toebase".
constexpr auto qualifiers = std::to_array<std::string_view>(
    {"up",   "upr",  "upper", "lo",    "low", "lwr",  "lower", "front", "fore",     "back",         "hind",
     "rear", "base", "bone",  "joint", "jnt", "bend", "def",   "bind",  "proximal", "intermediate", "distal"});

/// Beside a keyword, these name something that is near that part or worn on it: "EyeBrow", "pony_tail", "ShoulderPad".
constexpr auto other_things = std::to_array<std::string_view>(
    {"brow",    "lid",      "lash",    "ponytail",  "pigtail", "twintail", "coattail", "hair",
     "earring", "forehead", "kneecap", "headphone", "band",    "pad",      "guard",    "armor",
     "armour",  "strap",    "lace",    "sleeve",    "skirt",   "cloth",    "ribbon"});

/// Whole words that mark a bone as a control, a helper or the end of a chain.
const std::set<std::string> helper_words{"twist",      "roll",   "end",    "tip",    "leaf",    "nub", "top", "site",
                                         "ik",         "fk",     "pole",   "target", "ctrl",    "mch", "org", "tweak",
                                         "metacarpal", "carpal", "socket", "scale",  "rebound", "in"};

/// The letters of a name without its side, and the places among them where one word ends and another begins.
class NameWords {
public:
    /// A word that is nothing but known ones run together, such as "handindex", counts as those. Any other stays whole,
    /// so "armor" holds no arm.
    void add(const std::string& word) {
        const std::size_t start = letters_.size();
        letters_ += word;
        breaks_.insert({start, letters_.size()});
        std::vector<bool> ends_known(word.size() + 1); // Whether what follows each place is all known words.
        ends_known.back() = true;
        if (word.ends_with('s')) // A plural.
            ends_known[word.size() - 1] = true;
        for (std::size_t at = word.size(); at-- > 0;) {
            for (const std::size_t length : known_lengths(std::string_view(word).substr(at)))
                ends_known[at] = ends_known[at] || ends_known[at + length];
        }
        for (std::size_t at = 0; at < word.size(); ++at) {
            if (!breaks_.contains(start + at))
                continue;
            for (const std::size_t length : known_lengths(std::string_view(word).substr(at))) {
                if (ends_known[at + length])
                    breaks_.insert(start + at + length);
            }
        }
    }

    /// Whether `text` is one of the words, or several in a row.
    bool contains(std::string_view text) const {
        return std::ranges::any_of(breaks_, [&](std::size_t at) {
            return std::string_view(letters_).substr(at).starts_with(text) && breaks_.contains(at + text.size());
        });
    }

    const std::string& letters() const { return letters_; }

private:
    /// Of the known words that `text` starts with.
    static std::vector<std::size_t> known_lengths(std::string_view text) {
        std::vector<std::size_t> lengths;
        const auto try_word = [&](std::string_view word) {
            if (text.starts_with(word))
                lengths.push_back(word.size());
        };
        std::ranges::for_each(sided_keywords, try_word, &Keyword::text);
        std::ranges::for_each(central_keywords, try_word, &Keyword::text);
        std::ranges::for_each(qualifiers, try_word);
        std::ranges::for_each(other_things, try_word);
        return lengths;
    }

    std::string letters_;
    std::set<std::size_t> breaks_;
};

/// 3ds Max Biped numbers its fingers: Finger0, Finger01 and Finger02 are the thumb.
BodyPart numbered_finger(const std::string& name) {
    constexpr std::string_view stem = "inger";
    const std::size_t at = name.find(stem);
    const int number = at != std::string::npos ? name[at + stem.size()] - '0' : -1;
    return number >= 0 && number < count_of(finger_parts) ? finger_parts[number] : None;
}

} // namespace

Role role_from_name(const std::string& name) {
    Side side = Side::Centre;
    NameWords words;
    for (std::string word : words_of(translate_mmd_name(name))) {
        if (helper_words.contains(word) && !(word == "metacarpal" && words.letters().ends_with("thumb")))
            return {};
        for (const auto& [own, spelling] : {std::pair{Side::Left, std::string_view("left")}, {Side::Right, "right"}}) {
            if (word == spelling.substr(0, 1) || word.starts_with(spelling)) {
                side = own;
                word.erase(0, spelling.size());
            }
        }
        words.add(word);
    }
    if (std::ranges::any_of(other_things, [&](std::string_view thing) { return words.contains(thing); }))
        return {None, side};
    const auto keywords = side == Side::Centre ? std::span<const Keyword>(central_keywords) : sided_keywords;
    for (const auto& [text, part] : keywords) {
        if (words.contains(text))
            return {text == "finger" ? numbered_finger(name) : part, side};
    }
    if (side == Side::Centre)
        return {};
    return {words.letters() == "ear" ? Ear : words.letters() == "hip" ? Hips : None, side};
}

} // namespace marrow
