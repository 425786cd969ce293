#pragma once

#include <optional>
#include <string>
#include <vector>

namespace marrow {

/// What a warning is about. A front end offers its remedy by this, and never by its words.
enum class WarningKind {
    File,         ///< Something that was worked around in reading or writing.
    Body,         ///< It may be another body, or stand another way.
    Joints,       ///< They may be misplaced. Markers mend that.
    Unit,         ///< A person of an absurd height.
    BoneCount,    ///< The count that was asked for cost something, or was not met.
    UnusedOption, ///< It does not apply to this character or this output.
    Scan,         ///< It was resized, trimmed or left out.
    Match,        ///< A transfer may be wrong. Landmarks mend that.
    Garment,      ///< The target of a transfer looks like clothing.
    LostFrames,
    Clip,       ///< One was replaced or renamed.
    LostEdits,  ///< A new rig lacks some of the artist's work on the old one. The window asks first.
    Scenery,    ///< A base or specks were set aside.
    FusedLimbs, ///< Separating them mends that.
    Stance,     ///< Standing up tore the skin.
    TornSkin,   ///< This and the rest are what `check_rig` finds.
    StraySkin,
    PartedLayers,
    JointOutside,
    SharedLimb,
    SwappedSides,
};

/// Something that was dropped or is in doubt.
struct Warning {
    WarningKind kind = WarningKind::File;
    std::string subject{}; ///< The character that it is about, if `cause` does not name it.
    std::string cause{};   ///< Whole sentences, as is the remedy.
    std::string remedy{};
    std::string flag{};            ///< With which the command line carries out the remedy, such as "--unit cm".
    std::vector<int> bone_ids{};   ///< Where it is, on the rig that came with it.
    std::vector<int> vertices{};   ///< Likewise.
    std::optional<double> scale{}; ///< For `Unit`: the likelier metres in one unit.
    std::string pose{};            ///< The name of the test pose that shows it, if one does.
};

/// As reports spell it: "bone_count".
std::string to_text(WarningKind kind);

/// The cause and the remedy.
std::string describe(const Warning& warning);

/// The same for the command line, after its subject and with its flag.
std::string describe_with_flag(const Warning& warning);

/// Adds the plain sentences that readers and writers give.
void add_warnings(std::vector<Warning>& warnings, WarningKind kind, const std::vector<std::string>& sentences);

} // namespace marrow
