#pragma once

#include "core/mesh/mesh.h"
#include "core/transfer/landmark.h"

#include <optional>

namespace marrow {

constexpr int max_scans = 200; ///< Of one subject.

/// One pose of a character as a scanner gave it, with vertices of its own.
struct RawScan {
    std::string name;
    std::shared_ptr<const Mesh> mesh;  ///< Or a point cloud.
    std::string subject{};             ///< Whose body it is, if there are several.
    std::vector<Landmark> landmarks{}; ///< The template's vertices, each with the scan's that is the same place.

    // How its registration went:
    std::optional<double> gap_percent{}; ///< From the scan to the template on it, of its diagonal; nothing before that.
    double resizing = 1;   ///< What it was scaled by, about its example's centroid, to be of the others' size.
    std::string failure{}; ///< Why it was left out; empty if it was not.
};

} // namespace marrow
