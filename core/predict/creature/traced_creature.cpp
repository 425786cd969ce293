#include "core/predict/creature/traced_creature.h"

#include "core/base/parallel.h"
#include "core/mesh/objects.h"
#include "core/mesh/weld.h"
#include "core/predict/creature/curve_skeleton.h"

namespace marrow {

TracedCreature::TracedCreature(const Mesh& mesh, const BodyNetwork& network, const BodySearch& search,
                               const std::function<void(const Mesh&)>& meanwhile)
    : view(mesh, network, search),
      welded(transformed(weld(std::array{&mesh.positions}, moving_triangles(mesh)).apply(moving_part(mesh)),
                         view.to_body())) {
    parallel_for(meanwhile ? 2 : 1, 1, [&](int job) {
        if (job == 1)
            return meanwhile(welded);
        figure = trace_curve_skeleton(make_voxel_body(welded.positions, welded.triangles(), view.is_symmetric()),
                                      [this](const Vec3& place) { return view.votes_at(place); });
        parts = find_figure_parts(figure);
    });
}

} // namespace marrow
