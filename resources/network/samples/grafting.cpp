#include "resources/network/samples/grafting.h"

#include "core/base/rotation.h"
#include "core/mesh/query/surface_query.h"
#include "resources/network/samples/appendages.h"

#include <algorithm>

namespace marrow::training {
namespace {

using creatures::Dice;

/// The skin and the bones from `top` down, where they are.
Part cut_off(const Rig& donor, int top) {
    Part part;
    std::vector<int> new_bones(donor.bone_count(), -1);
    for (int bone = top; bone < donor.bone_count(); ++bone) {
        const int parent = donor.skeleton[bone].parent < 0 ? -1 : new_bones[donor.skeleton[bone].parent];
        if (bone == top || parent >= 0) {
            new_bones[bone] = count_of(part.bones);
            part.bones.push_back({.parent = parent, .joint = donor.skeleton[bone].joint});
        }
    }
    std::vector<int> vertices;
    std::vector<int> new_vertices(donor.mesh.vertex_count(), -1);
    for (Triangle triangle : donor.mesh.triangles()) {
        if (std::ranges::count_if(triangle,
                                  [&](int vertex) { return new_bones[donor.weights.leading_bone(vertex)] >= 0; }) < 2)
            continue;
        for (int& vertex : triangle) {
            if (new_vertices[vertex] < 0) {
                new_vertices[vertex] = count_of(vertices);
                vertices.push_back(vertex);
            }
            vertex = new_vertices[vertex];
        }
        part.triangles.push_back(triangle);
    }
    part.points = gather(donor.mesh.positions, vertices);
    return part;
}

/// A limb that sticks out to the left of some artist's character, turned and scaled anew. Mostly a flat one, as arms
/// are common enough.
Part borrowed_limb(const std::vector<Family>& donors, Dice& dice) {
    for (int attempt = 0; attempt < 1000; ++attempt) {
        const Family& family = donors[dice.below(count_of(donors))];
        const Rig& donor = family[dice.below(count_of(family))];
        const int top = dice.below(donor.bone_count());
        const Vec3 base = donor.skeleton[top].joint;
        Part part = base.x() > 0.04 ? cut_off(donor, top) : Part();
        if (part.bones.size() < 2 || part.triangles.size() < 12)
            continue;
        const Vec3 centre = part.points.rowwise().mean();
        const Points centred = part.points.colwise() - centre;
        const Vec3 spreads = (principal_axes(centred * centred.transpose()).transpose() * centred).rowwise().norm();
        const bool is_flat = spreads.sum() - spreads.maxCoeff() > 3.5 * spreads.minCoeff();
        const double length = (part.points.colwise() - base).colwise().norm().maxCoeff();
        if (length < 0.2 || (centre - base).normalized().x() < 0.6 || !dice.chance(is_flat ? 1 : 0.05))
            continue;
        const Transform placing = from_rotation_vector({0, 0, dice.between(-0.2, 0.7)}) *
                                  from_rotation_vector({dice.between(-1.7, 1.7), dice.between(-0.5, 0.5), 0}) *
                                  Eigen::Scaling(dice.between(0.35, 0.8) / length) * Eigen::Translation3d(-base);
        part.direction = (placing * centre).normalized();
        const Vec3 sunk = dice.between(0, 0.08) * part.direction;
        part.points = (placing * part.points).colwise() - sunk;
        for (Bone& bone : part.bones)
            bone.joint = placing * bone.joint - sunk;
        return part;
    }
    return wing(dice);
}

void attach(Rig& rig, int anchor, const Part& part, const Transform& placing) {
    const int first = rig.mesh.vertex_count();
    const bool reflects = placing.linear().determinant() < 0;
    std::vector<Triangle> triangles = rig.mesh.triangles();
    for (const auto& [a, b, c] : part.triangles)
        triangles.push_back({first + a, first + (reflects ? c : b), first + (reflects ? b : c)});
    Points positions(3, first + part.points.cols());
    positions << rig.mesh.positions, placing * part.points;
    rig.mesh = make_mesh(std::move(positions), triangles);
    const int bones = rig.bone_count();
    for (const Bone& bone : part.bones)
        rig.skeleton.push_back(
            {.parent = bone.parent < 0 ? anchor : bones + bone.parent, .joint = placing * bone.joint, .twin = -1});
}

/// Grows the part from a joint of the centre line. Returns false, and adds nothing, if it would run into the body.
bool graft(Rig& rig, const SurfaceQuery& body, const Part& part, Dice& dice) {
    std::vector<int> anchors = all_indices(rig.bone_count());
    std::erase_if(anchors, [&](int bone) { return rig.skeleton[bone].twin != bone; });
    if (anchors.empty())
        return false;
    const int anchor = part.grows_on_top
                           ? std::ranges::max(anchors, {}, [&](int bone) { return rig.skeleton[bone].joint.y(); })
                           : anchors[dice.below(count_of(anchors))];
    const Vec3 origin = rig.skeleton[anchor].joint;
    double depth = 0;
    while (const auto hit = body.cast(origin + (depth + 1e-3) * part.direction, part.direction))
        depth += hit->distance + 1e-3;
    const Eigen::Translation3d base(origin + (depth - 0.02) * part.direction);
    const auto is_crowded = [&](const Bone& added) {
        return added.joint.norm() > 0.12 && std::ranges::any_of(rig.skeleton, [&](const Bone& bone) {
                   return (bone.joint - base * added.joint).norm() < 0.1;
               });
    };
    if (depth < 0.04 || !body.contains(origin + depth / 2 * part.direction) ||
        body.contains(base * Vec3(part.points.rowwise().mean())) || std::ranges::any_of(part.bones, is_crowded))
        return false;
    attach(rig, anchor, part, Transform(base));
    if (part.direction.x() != 0)
        attach(rig, anchor, part, Eigen::Translation3d(2 * origin.x(), 0, 0) * Eigen::Scaling(-1.0, 1.0, 1.0) * base);
    return true;
}

} // namespace

void graft_parts(Rig& rig, const std::vector<Family>& donors, Dice& dice) {
    const SurfaceQuery body(rig.mesh.positions, rig.mesh.triangles());
    const auto offer = [&](const auto& make, double chance) {
        int tries = dice.chance(chance) ? 6 : 0;
        while (tries > 0 && !graft(rig, body, make(dice), dice))
            --tries;
    };
    // A plain body has more room for them.
    const double room = rig.bone_count() < 14 ? 1.8 : 1;
    offer([&](Dice& own) { return own.chance(0.55) ? borrowed_limb(donors, own) : wing(own); }, 0.27 * room);
    offer(long_ear, 0.14 * room);
    offer(tentacle, 0.08 * room);
    offer(ornament, 0.2);
    offer(ornament, 0.2);
}

} // namespace marrow::training
