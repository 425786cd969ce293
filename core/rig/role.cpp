#include "core/rig/role.h"

#include "core/base/assertion.h"
#include "core/base/limits.h"

#include <algorithm>
#include <array>
#include <charconv>

namespace marrow {
namespace {

struct PartFacts {
    BodyPart part;
    std::string_view word;
    PartGroup group;
    bool is_segmented = false;
};

constexpr auto part_facts = std::to_array<PartFacts>({
    {BodyPart::None, "", PartGroup::None},
    {BodyPart::Root, "root", PartGroup::None},
    {BodyPart::Hips, "hips", PartGroup::Trunk},
    {BodyPart::Spine, "spine", PartGroup::Trunk, true},
    {BodyPart::Neck, "neck", PartGroup::Trunk, true},
    {BodyPart::Head, "head", PartGroup::Head},
    {BodyPart::Jaw, "jaw", PartGroup::Face},
    {BodyPart::Eye, "eye", PartGroup::Face},
    {BodyPart::Shoulder, "shoulder", PartGroup::Arm},
    {BodyPart::UpperArm, "upper_arm", PartGroup::Arm},
    {BodyPart::Forearm, "forearm", PartGroup::Arm},
    {BodyPart::Hand, "hand", PartGroup::Arm},
    {BodyPart::Paw, "paw", PartGroup::Arm},
    {BodyPart::Thumb, "thumb", PartGroup::Finger, true},
    {BodyPart::IndexFinger, "index", PartGroup::Finger, true},
    {BodyPart::MiddleFinger, "middle", PartGroup::Finger, true},
    {BodyPart::RingFinger, "ring", PartGroup::Finger, true},
    {BodyPart::LittleFinger, "little", PartGroup::Finger, true},
    {BodyPart::Thigh, "thigh", PartGroup::Leg},
    {BodyPart::Shin, "shin", PartGroup::Leg},
    {BodyPart::Foot, "foot", PartGroup::Leg},
    {BodyPart::Toes, "toes", PartGroup::Leg},
    {BodyPart::Tail, "tail", PartGroup::Appendage, true},
    {BodyPart::Ear, "ear", PartGroup::Appendage, true},
    {BodyPart::Wing, "wing", PartGroup::Appendage, true},
    {BodyPart::Skirt, "skirt", PartGroup::Outfit, true},
    {BodyPart::Hair, "hair", PartGroup::Outfit, true},
    {BodyPart::Prop, "prop", PartGroup::Outfit, true},
    {BodyPart::Cape, "cape", PartGroup::Outfit, true},
    {BodyPart::Body, "body", PartGroup::Trunk},
    {BodyPart::Fin, "fin", PartGroup::Appendage, true},
    {BodyPart::Tentacle, "tentacle", PartGroup::Appendage, true},
    {BodyPart::Antenna, "antenna", PartGroup::Appendage, true},
    {BodyPart::Proboscis, "trunk", PartGroup::Appendage, true},
});

const PartFacts& facts_of(BodyPart part) {
    const auto facts = std::ranges::find(part_facts, part, &PartFacts::part);
    MARROW_ASSERT(facts != part_facts.end());
    return *facts;
}

std::string_view side_prefix(Side side) {
    return side == Side::Left ? "left_" : side == Side::Right ? "right_" : "";
}

/// Takes `mark` and the count after it off the end of `text`, if they are there. False if what follows is no count.
bool take_count(std::string_view& text, char mark, int& count) {
    const std::size_t at = text.find(mark);
    if (at == std::string_view::npos)
        return true;
    const char* const end = text.data() + text.size();
    const auto [rest, error] = std::from_chars(text.data() + at + 1, end, count);
    text = text.substr(0, at);
    return error == std::errc() && rest == end && count >= 0 && count <= max_bones;
}

} // namespace

PartGroup group_of(BodyPart part) {
    return facts_of(part).group;
}

bool is_segmented(BodyPart part) {
    return facts_of(part).is_segmented;
}

Role Role::mirrored() const {
    return {part, side == Side::Left ? Side::Right : side == Side::Right ? Side::Left : side, segment, pair};
}

std::string to_text(const Role& role) {
    if (!role.is_known())
        return {};
    return std::string(side_prefix(role.side)).append(facts_of(role.part).word) +
           (role.pair > 0 ? "#" + std::to_string(role.pair) : "") +
           (role.segment > 0 ? "." + std::to_string(role.segment) : "");
}

std::optional<Role> parse_role(std::string_view text) {
    Role role;
    if (text.empty())
        return role;
    for (const Side side : {Side::Left, Side::Right})
        role.side = text.starts_with(side_prefix(side)) ? side : role.side;
    text.remove_prefix(side_prefix(role.side).size());
    if (!take_count(text, '.', role.segment) || !take_count(text, '#', role.pair))
        return std::nullopt;
    const auto facts = std::ranges::find(part_facts, text, &PartFacts::word);
    if (text.empty() || facts == part_facts.end())
        return std::nullopt;
    role.part = facts->part;
    return role;
}

} // namespace marrow
