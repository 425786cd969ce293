#pragma once

#include "core/bake/scan_blending.h"
#include "core/bake/texels.h"

namespace marrow {

struct BakeJob {
    BakeSource own;                ///< The mesh that the light one was reduced from, in the same pose.
    std::vector<BakeSource> scans; ///< If there are any, they give the shape, and the colour if they have it.
    std::vector<Page> pages;
    bool has_new_uvs = false; ///< Then all of the old maps are carried over to those.
    int pixels = 0;
    std::string name; ///< That the images' names start with.
};

/// The light mesh with a tangent-space normal map, with green up as in glTF, and with a colour map in place of any
/// vertex colours. A colour map that is still right is left as it is.
/// @pre it has UVs, and the objects and materials of `job.own`.
Mesh with_baked_maps(Mesh light, const BakeJob& job);

} // namespace marrow
