#include "core/mesh/morphs.h"

#include <algorithm>

namespace marrow {
namespace {

void add_morph(Points& positions, const MorphTarget& morph, float weight) {
    if (weight == 0)
        return;
    for (int i = 0; i < count_of(morph.vertices); ++i)
        positions.col(morph.vertices[i]) += (weight * morph.offsets[i]).cast<double>();
}

} // namespace

Points morphed_positions(const Mesh& mesh, std::span<const float> weights) {
    Points positions = mesh.positions;
    for (int index = 0; index < count_of(*mesh.morphs); ++index) {
        const MorphTarget& morph = (*mesh.morphs)[index];
        add_morph(positions, morph, index < count_of(weights) ? weights[index] : morph.weight);
    }
    return positions;
}

Points morphed_positions(const Mesh& mesh, const MorphTarget& morph) {
    Points positions = mesh.positions;
    add_morph(positions, morph, 1);
    return positions;
}

bool morphs_are_poses(const Mesh& mesh) {
    // A smile moves nothing by a tenth of the body's size, and a bent limb does.
    const double long_offset = 0.1 * diagonal(mesh.positions);
    const auto bends_a_limb = [&](const MorphTarget& morph) {
        return std::ranges::any_of(morph.offsets, [&](const Vec3f& offset) { return offset.norm() > long_offset; });
    };
    return 2 * std::ranges::count_if(*mesh.morphs, bends_a_limb) > std::max(2, count_of(*mesh.morphs));
}

} // namespace marrow
