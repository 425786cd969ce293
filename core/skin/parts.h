#pragma once

#include "core/skin/evidence.h"
#include "core/skin/links.h"

/// Sorts a character's shells by what they are to its body. Bases and specks are in scenery.h.
namespace marrow {

enum class SurfacePart {
    Body,    ///< Skin, or what is worn snugly on it or in its place.
    Hanging, ///< Hair, a cape, a tail, a holster: it moves with where it is attached.
    Held,    ///< In a hand.
    Hidden,  ///< Inside something else, as an inner wall or a tongue is.
};

struct Shell {
    SurfacePart part = SurfacePart::Body;
    std::vector<int> nodes{}; ///< A tiny one may have none.
    double area = 0;          ///< As a part of the whole.
    int anchor = -1;          ///< For one that hangs or is held, the bone that it goes with.
};

/// The shells, with only those told apart that are hidden. That needs no weights.
std::vector<Shell> find_shells(const SkinRegions& regions);

/// Finds those that hang or are held, from how little of them is flesh and from what they touch.
void sort_shells(std::vector<Shell>& shells, const SkinRegions& regions, const Limbs& limbs,
                 const SkinEvidence& evidence, std::span<const NodeLink> contacts);

} // namespace marrow
