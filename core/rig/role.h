#pragma once

#include <array>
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
    Cape,
    Body, ///< In place of the hips, in a creature that has no standard body.
    Fin,
    Tentacle,
    Antenna,
    Proboscis, ///< An elephant's trunk.
};

/// Parts that are treated alike.
enum class PartGroup {
    None,  ///< No role, or the root on the ground.
    Trunk, ///< The hips, the spine and the neck.
    Head,
    Face, ///< The jaw and the eyes.
    Arm,  ///< From the shoulder to the hand or the paw.
    Finger,
    Leg,       ///< From the thigh to the toes.
    Appendage, ///< Tails, ears, wings and their like.
    Outfit,    ///< Skirts, hair, capes and props.
};

PartGroup group_of(BodyPart part);

/// Whether the part is a run of like bones, such as a spine or a tail, which may have any number of them.
bool is_segmented(BodyPart part);

/// Across the hand.
inline constexpr std::array finger_parts{BodyPart::Thumb, BodyPart::IndexFinger, BodyPart::MiddleFinger,
                                         BodyPart::RingFinger, BodyPart::LittleFinger};

/// What a bone is in the body, whatever it is called. No two bones of a skeleton have the same.
struct Role {
    BodyPart part = BodyPart::None;
    Side side = Side::Centre;
    int segment = 0; ///< Counts the bones of a chain, such as a spine or a finger, from 0 nearest the hips.
    int pair = 0;    ///< Counts limbs of one kind, such as an insect's three pairs of legs, from 0 in front.

    bool is_known() const { return part != BodyPart::None; }

    /// The same role on the other side.
    Role mirrored() const;

    auto operator<=>(const Role&) const = default;
};

/// The spelling in project files, exported metadata and bone maps: "hips", "spine.2", "left_thumb.1", and
/// "left_thigh#2" for the third pair. Empty for none.
std::string to_text(const Role& role);

/// The reverse; nothing if `text` spells no role.
std::optional<Role> parse_role(std::string_view text);

} // namespace marrow
