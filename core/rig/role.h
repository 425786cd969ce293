#pragma once

#include <compare>
#include <optional>
#include <string>
#include <string_view>

namespace marrow {

/// The standard tree that a skeleton follows, if any.
enum class BodyKind { Free, Humanoid, Quadruped };

/// The character's own left and right. One that faces +Z has its left at +X.
enum class Side { Centre, Left, Right };

/// A quadruped's front leg has the parts of an arm and ends in `Paw`; its hind leg has those of a leg.
enum class BodyPart {
    None,
    Root, ///< On the ground, carrying the travel.
    Hips,
    Spine,
    Neck,
    Head,
    Jaw,
    Eye,
    Shoulder, ///< The collar bone or shoulder blade.
    UpperArm,
    Forearm,
    Hand,
    Paw,
    Thumb,
    IndexFinger,
    MiddleFinger,
    RingFinger,
    LittleFinger,
    Thigh,
    Shin,
    Foot,
    Toes,
    Tail,
    Ear,
    Wing,
    Skirt,
    Hair,
    Prop,
};

/// What a bone is in the body, whatever it is called.
struct Role {
    BodyPart part = BodyPart::None;
    Side side = Side::Centre;
    int segment = 0; ///< Counts the bones of a chain, such as a spine or a finger, from 0 nearest the hips.

    bool is_known() const { return part != BodyPart::None; }

    /// The same role on the other side.
    Role mirrored() const;

    auto operator<=>(const Role&) const = default;
};

/// The spelling in project files, exported metadata and bone maps: "hips", "spine.2", "left_thumb.1". Empty for none.
std::string to_text(const Role& role);

/// The reverse; nothing if `text` spells no role.
std::optional<Role> parse_role(std::string_view text);

} // namespace marrow
