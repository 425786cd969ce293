#pragma once

#include "core/predict/body/find_body.h"
#include "core/scan/cleaning.h"
#include "core/scan/raw_scan.h"

namespace marrow {

/// What registration needs to know of one scan. It is small, whatever the scan's size.
struct ScanSurvey {
    std::vector<bool> kept; ///< The vertices that are of the character.
    FoundBody found;        ///< With a sample of its surface, in the scan's coordinates.
    SurfaceFlaws flaws;
    double size = 0; ///< The root of its area, in the scan's units. No pose changes it much.
    bool has_faces = false;
    bool is_one_sided = false;
    Eigen::Matrix3Xf colours; ///< The `comparable_colours` of that sample, if they are used.
};

/// @param is_clean for an artist's mesh, of which nothing is dropped.
/// @throws InputError if there is hardly any surface.
ScanSurvey survey_scan(const RawScan& scan, const BodyNetwork& network, const BodySearch& search,
                       bool is_clean = false);

/// The same, but quicker if it surely stands as other scans do. @param up theirs, or zero.
ScanSurvey survey_scan_standing(const RawScan& scan, const BodyNetwork& network, const BodySearch& search,
                                const Vec3& up);

/// The body that most of the scans are.
BodyKind common_body(std::span<const ScanSurvey> surveys);

/// The way that most of the bodies of this kind stand, or zero if they do not agree.
Vec3 common_up(std::span<const ScanSurvey> surveys, BodyKind kind);

/// The scan that is like the others and has the fewest fused contacts and holes.
int choose_template(std::span<const ScanSurvey> surveys, BodyKind kind);

} // namespace marrow
