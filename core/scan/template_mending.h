#pragma once

#include "core/scan/scan_template.h"

namespace marrow {

enum class Mending { None, HolesAndFusedLimbs };

struct RiggedTemplate {
    NodeMesh nodes; ///< Of the mended mesh.
    Rig rig;        ///< On those.
};

/// A scan that Marrow chose is made whole first: its holes are closed, and its fused limbs cut apart. No skin of its
/// own agrees with the new faces, so they take their shape from the scans that show those places.
RiggedTemplate rigged_template(const Mesh& mesh, const FoundBody& found,
                               const std::function<Rig(const NodeMesh&)>& rig_nodes, Mending mending);

} // namespace marrow
