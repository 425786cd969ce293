#pragma once

#include "core/anatomy/markers.h"
#include "core/autorig/confidence.h"
#include "core/jobs/registering.h"

namespace marrow {

/// What rigging made of the character.
struct BodyReport {
    BodyKind kind = BodyKind::Free;
    Vec3 up = Vec3::UnitY(); ///< Before it was stood up, as is the front.
    Vec3 front = Vec3::UnitZ();
    double confidence = 0;              ///< The chance that the rig is sound.
    std::vector<BodyMarker> markers{};  ///< On `marked_example`, in the new project's coordinates.
    std::vector<std::string> cuts{};    ///< Of fused limbs, in words.
    RigEvidence evidence{};             ///< What the confidence rests on.
    std::optional<BodyJoints> joints{}; ///< Those that the markers are on. None if it is free.
};

struct RiggingResult : JobResult {
    BodyReport body{};
    std::size_t findings = 0; ///< So many of the warnings, at their end, come from trying the rig.
};

/// Registers any scans, finds the body, rigs it and stands the whole project up. It starts from the character as it was
/// given, so the same options give the same rig whatever was tried before, and then gets the artist's work on the old
/// rig. Several subjects are learned instead.
RiggingResult rig_project(Project project, const ModelFiles& models, RigObserver* observer = nullptr,
                          const ScanCallback& on_fitted = {});

/// Brings its findings and its confidence up to date, after the rig was changed.
void check_again(RiggingResult& result);

/// The example that markers are placed on: the rest pose, or else the first. Past the end if there is none.
int marked_example(const Project& project);

/// Where the artist, or else the network, puts the joints on that example, in the project's coordinates. @pre there is
/// one.
BodyJoints find_marked_joints(const Project& project, const ModelFiles& models);

/// The project with these markers, each in place of any of its name. They ask for a standard body.
Project with_markers(Project project, std::span<const BodyMarker> markers);

/// The same for the markers of a file, which are in the coordinates of the character's own.
Project with_marker_file(Project project, const Path& path);

/// Such a file's text. @param markers in the project's coordinates.
std::string marker_file_text(const Project& project, std::vector<BodyMarker> markers);

/// The same for all of a body's. A fine marker that was not placed is a comment, so that it goes on following the rest.
std::string marker_file_text(const Project& project, const BodyJoints& joints);

std::vector<BodyMarker> transformed(std::vector<BodyMarker> markers, const Transform& similarity);

} // namespace marrow
