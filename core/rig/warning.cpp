#include "core/rig/warning.h"

namespace marrow {

std::string to_text(WarningKind kind) {
    switch (kind) {
    case WarningKind::File:
        return "file";
    case WarningKind::Body:
        return "body";
    case WarningKind::Joints:
        return "joints";
    case WarningKind::Unit:
        return "unit";
    case WarningKind::BoneCount:
        return "bone_count";
    case WarningKind::UnusedOption:
        return "unused_option";
    case WarningKind::Scan:
        return "scan";
    case WarningKind::Match:
        return "match";
    case WarningKind::Garment:
        return "garment";
    case WarningKind::LostFrames:
        return "lost_frames";
    case WarningKind::Clip:
        return "clip";
    case WarningKind::LostEdits:
        return "lost_edits";
    case WarningKind::Scenery:
        return "scenery";
    case WarningKind::FusedLimbs:
        return "fused_limbs";
    case WarningKind::Stance:
        return "stance";
    case WarningKind::TornSkin:
        return "torn_skin";
    case WarningKind::StraySkin:
        return "stray_skin";
    case WarningKind::PartedLayers:
        return "parted_layers";
    case WarningKind::JointOutside:
        return "joint_outside";
    case WarningKind::SharedLimb:
        return "shared_limb";
    case WarningKind::SwappedSides:
        return "swapped_sides";
    }
    return {};
}

std::string describe(const Warning& warning) {
    return warning.cause + (warning.remedy.empty() ? "" : " " + warning.remedy);
}

std::string describe_with_flag(const Warning& warning) {
    std::string text = (warning.subject.empty() ? "" : warning.subject + ": ") + describe(warning);
    if (!warning.flag.empty() && text.ends_with('.'))
        text.insert(text.size() - 1, " with " + warning.flag);
    return text;
}

void add_warnings(std::vector<Warning>& warnings, WarningKind kind, const std::vector<std::string>& sentences) {
    for (const std::string& sentence : sentences)
        warnings.push_back({.kind = kind, .cause = sentence});
}

} // namespace marrow
