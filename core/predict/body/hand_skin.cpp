#include "core/predict/body/hand_skin.h"

#include "core/base/disjoint_sets.h"
#include "core/base/tree.h"
#include "core/mesh/objects.h"
#include "core/mesh/weld.h"

#include <map>

namespace marrow {
namespace {

/// In lengths of the other hand. A piece that is as long as that hand, and reaches so far from the wrist, is a prop.
constexpr double beyond_any_finger = 1.3;

/// With all that it holds, as far as that lies near.
HandSkin skin_and_props(const Rig& rig, Side side, float least_share, std::span<const Triangle> all) {
    const int bone = find_role(rig.skeleton, {BodyPart::Hand, side});
    HandSkin hand{bone, rig.skeleton[bone].joint, {}, {}, {}};
    const std::vector<int> parents = parents_of(rig.skeleton);
    for (int other = 0; other < rig.bone_count(); ++other)
        hand.is_own.push_back(descends_from(parents, other, bone));
    const double forearm = (hand.wrist - rig.skeleton[rig.skeleton[bone].parent].joint).norm();
    const double reach = 1.1 * forearm + rig.skeleton[bone].length;
    const auto is_moved = [&](int vertex) { return hand.share(rig, vertex) > least_share; };
    const auto is_near = [&](int vertex) { return (rig.mesh.positions.col(vertex) - hand.wrist).norm() <= reach; };
    std::vector<Triangle> triangles;
    std::ranges::copy_if(all, std::back_inserter(triangles), [&](const Triangle& corners) {
        return std::ranges::all_of(corners, is_near) && std::ranges::any_of(corners, is_moved);
    });
    if (triangles.empty())
        return hand;
    const Welding welding = weld(std::array{&rig.mesh.positions}, triangles);
    hand.mesh = make_mesh(gather(rig.mesh.positions, welding.sources), welding.apply(triangles));
    hand.of_vertex = welding.of_vertex;
    return hand;
}

/// The triangles that move, but for a wand or a sword in this hand: a loose piece that the other hand has no match for.
std::vector<Triangle> without_props(const Rig& rig, Side side) {
    constexpr float mostly = 0.5F;
    std::vector<Triangle> all = moving_triangles(rig.mesh);
    const Role twin = Role{BodyPart::Hand, side}.mirrored();
    if (find_role(rig.skeleton, twin) < 0)
        return all;
    const HandSkin own = skin_and_props(rig, side, mostly, all);
    const HandSkin other = skin_and_props(rig, twin.side, mostly, all);
    if (own.mesh.triangles().empty() || other.mesh.triangles().empty())
        return all;
    const double length = (other.mesh.positions.colwise() - other.wrist).colwise().norm().maxCoeff();
    const Eigen::VectorXd reaches = (own.mesh.positions.colwise() - own.wrist).colwise().norm();
    if (reaches.maxCoeff() < beyond_any_finger * length)
        return all;

    const Welding welding = weld(std::array{&rig.mesh.positions});
    DisjointSets pieces(welding.count());
    for (const auto& [a, b, c] : welding.apply(all)) {
        pieces.join(a, b);
        pieces.join(a, c);
    }
    const auto piece_of = [&](int vertex) { return pieces.find(welding.of_vertex[vertex]); };
    struct Extent {
        Box box;
        double reach = 0;
        double area_at_palm = 0;
    };
    std::map<int, Extent> extents;
    const Eigen::VectorXd areas = vertex_areas(own.mesh.positions, own.mesh.triangles());
    for (int vertex = 0; vertex < rig.mesh.vertex_count(); ++vertex) {
        if (const int in_hand = own.of_vertex[vertex]; in_hand >= 0) {
            Extent& extent = extents[piece_of(vertex)];
            extent.box.extend(Vec3(own.mesh.positions.col(in_hand)));
            extent.reach = std::max(extent.reach, reaches[in_hand]);
            extent.area_at_palm += reaches[in_hand] < length / 2 ? areas[in_hand] : 0;
        }
    }
    // The palm itself is no prop, though it be of a giant's claw.
    extents.erase(std::ranges::max_element(extents, {}, [](const auto& piece) { return piece.second.area_at_palm; }));
    std::erase_if(extents, [&](const auto& piece) {
        return piece.second.reach < beyond_any_finger * length || piece.second.box.diagonal().norm() < length;
    });
    std::erase_if(all, [&](const Triangle& corners) { return extents.contains(piece_of(corners[0])); });
    return all;
}

} // namespace

float HandSkin::share(const Rig& rig, int vertex) const {
    float sum = 0;
    for (const auto& [other, weight] : rig.weights[vertex])
        sum += is_own[other] ? weight : 0;
    return sum;
}

HandSkin hand_skin(const Rig& rig, Side side, float least_share) {
    return skin_and_props(rig, side, least_share, without_props(rig, side));
}

} // namespace marrow
