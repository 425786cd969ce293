#include "core/anatomy/creature/limb_kind.h"

#include <algorithm>

namespace marrow {
namespace {

struct LimbFacts {
    std::string noun;
    std::string plural;
    std::vector<BodyPart> parts; ///< From the trunk outward. The last goes on for as many bones as there are.
};

const LimbFacts& facts_of(LimbKind kind) {
    using enum BodyPart;
    static const std::array<LimbFacts, limb_kinds.size()> facts{{{"leg", "legs", {Thigh, Shin, Foot, Toes}},
                                                                 {"arm", "arms", {UpperArm, Forearm, Hand}},
                                                                 {"wing", "wings", {Wing}},
                                                                 {"fin", "fins", {Fin}},
                                                                 {"tail", "tails", {Tail}},
                                                                 {"tentacle", "tentacles", {Tentacle}},
                                                                 {"antenna", "antennae", {Antenna}},
                                                                 {"ear", "ears", {Ear}},
                                                                 {"trunk", "trunks", {Proboscis}},
                                                                 {"other part", "other parts", {None}}}};
    return facts.at(static_cast<int>(kind));
}

} // namespace

std::string limb_noun(LimbKind kind) {
    return facts_of(kind).noun;
}

std::string limb_plural(LimbKind kind) {
    return facts_of(kind).plural;
}

Role limb_role(LimbKind kind, Side side, int pair, int bone) {
    if (kind == LimbKind::Other)
        return {};
    const std::vector<BodyPart>& parts = facts_of(kind).parts;
    const int part = std::min(bone, count_of(parts) - 1);
    return {parts[part], side, bone - part, pair};
}

std::optional<LimbKind> limb_kind_of(BodyPart part) {
    if (part == BodyPart::Paw)
        return LimbKind::Arm;
    for (const LimbKind kind : limb_kinds) {
        if (part != BodyPart::None && std::ranges::count(facts_of(kind).parts, part) > 0)
            return kind;
    }
    return std::nullopt;
}

} // namespace marrow
