#include "core/skin/hanging.h"

#include "core/anatomy/standard_skeleton.h"

namespace marrow {
namespace {

/// Lengths are in trunks.
struct HangingTuning {
    float on_head = 0.3F;   ///< The head's weight, below which skin is no hair.
    double hair_drop = 0.4; ///< Below the head's joint. A hat or a helmet ends higher.
    double cape_drop = 0.3; ///< Below the hips. A pack or a quiver ends higher.
    double cape_width = 0.4;
    double tail_reach = 0.8; ///< Behind the hips. A pouch or a sword lies closer.
};

constexpr HangingTuning hanging_tuning;

void relabel(SkinRegions& regions, int node, SkinRegion region) {
    regions.probabilities.col(node) = Eigen::VectorXf::Unit(skin_region_count, index_of(region));
}

} // namespace

void label_hanging_parts(SkinRegions& regions, std::span<const Shell> shells, const Rig& rig) {
    const BodyJoints body = *body_joints_of(rig.skeleton, rig.body);
    const int head = find_role(rig.skeleton, {BodyPart::Head});
    for (int vertex = 0; vertex < rig.mesh.vertex_count(); ++vertex) {
        const int node = regions.patches.of_vertex[regions.welded[vertex]];
        if (regions.patches.seeds[node] == regions.welded[vertex] &&
            regions.likeliest(node) == index_of(SkinRegion::Hair) &&
            rig.weights.weight(vertex, head) < hanging_tuning.on_head)
            relabel(regions, node, SkinRegion::Torso);
    }
    if (!body.plan().is_person)
        return;
    const Mat3 to_body = body_axes(body) / body.trunk_length();
    const double head_height = (to_body * (body.at(BodyJoint::Head) - body.at(BodyJoint::Hips))).y();
    for (const Shell& shell : shells) {
        if (shell.part != SurfacePart::Hanging || shell.anchor < 0)
            continue;
        const Box box = bounds(to_body * (gather(regions.nodes, shell.nodes).colwise() - body.at(BodyJoint::Hips)));
        const BodyPart anchor = rig.skeleton[shell.anchor].role.part;
        const bool is_behind = box.center().z() < 0 && std::abs(box.center().x()) < box.sizes().x() / 2;
        const bool is_hair = anchor == BodyPart::Head && box.min().y() < head_height - hanging_tuning.hair_drop;
        const bool is_cape = anchor != BodyPart::Head && is_behind && box.max().y() > head_height / 2 &&
                             box.min().y() < -hanging_tuning.cape_drop && box.sizes().x() > hanging_tuning.cape_width;
        const bool is_tail = anchor == BodyPart::Hips && is_behind && box.min().z() < -hanging_tuning.tail_reach &&
                             box.sizes().x() < box.sizes().z() / 2;
        if (is_cape)
            regions.cape.insert(regions.cape.end(), shell.nodes.begin(), shell.nodes.end());
        for (const int node : shell.nodes) {
            if (is_cape || is_hair || is_tail)
                relabel(regions, node, is_cape ? SkinRegion::Torso : is_hair ? SkinRegion::Hair : SkinRegion::Tail);
        }
    }
}

} // namespace marrow
