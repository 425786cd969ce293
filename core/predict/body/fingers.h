#pragma once

#include "core/rig/rig.h"

namespace marrow {

enum class Fingers { Auto, On, Off };

/// A finger's three joints and its tip.
struct FoundFinger {
    BodyPart part;
    std::array<Vec3, 4> points;
};

/// The fingers that stand apart on the skin that a hand's bone moves, from the thumb on. None on a mitten or a fist.
std::vector<FoundFinger> find_fingers(const Rig& rig, Side side);

/// Five fingers side by side within that skin, whatever its shape.
std::vector<FoundFinger> lay_out_fingers(const Rig& rig, Side side);

/// The same with a thumb and fewer fingers. @pre from three to five digits.
std::vector<FoundFinger> lay_out_fingers(const Rig& rig, Side side, int digits);

/// Shares the weights of each hand's bone, and of all beneath it, among those of them that `deforms` marks. The volume
/// of a whole body is too coarse for that.
void weigh_fingers(Rig& rig, std::span<const Side> sides, const std::vector<bool>& deforms);

/// Gives a humanoid three bones for each finger. With `Auto`, only if the mesh has fingers, and as many as it has.
void add_fingers(Rig& rig, Fingers fingers);

} // namespace marrow
