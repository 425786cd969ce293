#include "core/scan/template_mending.h"

#include "core/remesh/holes.h"
#include "core/remesh/separate_limbs.h"

namespace marrow {

RiggedTemplate rigged_template(const Mesh& mesh, const FoundBody& found,
                               const std::function<Rig(const NodeMesh&)>& rig_nodes, Mending mending) {
    const auto rigged = [&](Mesh own) {
        NodeMesh nodes(std::move(own), found.surface);
        Rig rig = rig_nodes(nodes);
        return RiggedTemplate{std::move(nodes), std::move(rig)};
    };
    if (mending == Mending::None || mesh.triangles().empty())
        return rigged(mesh);
    RiggedTemplate closed = rigged(with_holes_closed(mesh));
    Rig whole{closed.nodes.whole(), closed.rig.skeleton, closed.nodes.interpolate(closed.rig.weights)};
    whole.body = closed.rig.body;
    if (const SeparatedMesh apart = separate_limbs(whole); !apart.cuts.empty())
        return rigged(with_holes_closed(apart.mesh));
    return closed;
}

} // namespace marrow
