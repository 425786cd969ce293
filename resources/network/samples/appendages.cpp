#include "resources/network/samples/appendages.h"

#include "core/mesh/surface_query.h"

#include <algorithm>
#include <numbers>

namespace marrow::training {
namespace {

using creatures::Dice;

struct Appendage {
    Vec3 direction = Vec3::UnitX(); ///< On the left; with no X part, it lies on the centre line and has no twin.
    Vec3 broad_way = Vec3::UnitY();
    Vec3 curl = Vec3::Zero(); ///< The change of direction from base to tip.
    double length = 0;
    double half_width = 0;
    double half_thickness = 0;
    double base = 1;     ///< The width at the base, as a part of the greatest.
    double tip = 0.3;    ///< And at the tip.
    double trailing = 0; ///< How far the middle lies behind the bones, in half widths.
    double scallop = 0;  ///< How deeply the trailing edge is notched.
    int bones = 0;
    bool from_top = false;
};

Appendage wing(Dice& dice) {
    const double length = dice.between(0.2, 0.85);
    const bool upright = dice.chance(0.65);
    const double back = dice.chance(0.5) ? 1 : -1;
    return {.direction = {1, dice.between(-0.1, 1.1),
                          back * (dice.chance(0.3) ? dice.between(0.7, 3) : dice.between(0, 0.5))},
            .broad_way = {0, upright ? -1 : dice.between(-0.6, 0), back * (upright ? dice.between(0, 0.8) : 1)},
            .curl = {0, dice.between(-1.2, 0.5), back * dice.between(-0.2, 0.4)},
            .length = length,
            .half_width = length * dice.between(0.14, 0.36),
            .half_thickness = dice.between(0.004, 0.04),
            .base = dice.between(0.1, 0.8),
            .tip = dice.between(0.02, 0.4),
            .trailing = dice.between(0, 0.7),
            .scallop = dice.between(0, 0.4),
            .bones = 3 + dice.below(2)};
}

Appendage long_ear(Dice& dice) {
    const double length = dice.between(0.2, 0.5);
    const double half_width = length * dice.between(0.1, 0.3);
    return {.direction = {dice.between(0.25, 1), 1, dice.between(-0.3, 0.3)},
            .broad_way = Vec3::UnitX(),
            .curl = dice.vector(0.5),
            .length = length,
            .half_width = half_width,
            .half_thickness = half_width * dice.between(0.3, 1),
            .base = dice.between(0.5, 0.9),
            .tip = dice.between(0.2, 0.7),
            .bones = dice.chance(0.6) ? 0 : 2 + dice.below(2), // Artists mostly leave them stiff.
            .from_top = true};
}

/// Or a tail, or an arm.
Appendage tentacle(Dice& dice) {
    const double length = dice.between(0.25, 0.65);
    const double radius = dice.between(0.02, 0.09);
    Appendage limb{.direction = {1, dice.between(-1.2, 0.3), dice.between(-1, 1)},
                   .curl = dice.vector(0.7),
                   .length = length,
                   .half_width = radius,
                   .half_thickness = radius,
                   .base = dice.between(0.7, 1.3),
                   .tip = dice.between(0.2, 0.9),
                   .bones = 2 + static_cast<int>(length / 0.2)};
    if (dice.chance(0.35)) {
        limb.direction = {0, dice.between(-0.8, 0.5), dice.chance(0.5) ? 1.0 : -1.0};
        limb.curl.x() = 0;
    }
    return limb;
}

/// A horn, a short ear or a plate of armour.
Appendage ornament(Dice& dice) {
    const double half_width = dice.between(0.02, 0.08);
    return {.direction = {dice.between(0.1, 1), dice.between(-0.2, 1), dice.between(-1, 1)},
            .broad_way = dice.vector(1),
            .curl = dice.vector(0.7),
            .length = dice.between(0.04, 0.16),
            .half_width = half_width,
            .half_thickness = half_width * dice.between(0.3, 1),
            .tip = dice.between(0.05, 0.8),
            .from_top = dice.chance(0.5)};
}

constexpr int ring_count = 9;
constexpr int ring_size = 8;
using Spine = std::array<Vec3, ring_count>;

Spine spine_of(const Appendage& part, const Vec3& start) {
    Spine spine{start};
    for (int ring = 1; ring < ring_count; ++ring)
        spine[ring] = spine[ring - 1] + part.length / (ring_count - 1) *
                                            (part.direction.normalized() + part.curl * ring / ring_count).normalized();
    return spine;
}

Points rings_around(const Appendage& part, const Spine& spine) {
    Points points(3, ring_count * ring_size);
    for (int ring = 0; ring < ring_count; ++ring) {
        const double t = ring / (ring_count - 1.0);
        const Vec3 along = spine[std::min(ring + 1, ring_count - 1)] - spine[std::max(ring - 1, 0)];
        const Vec3 thin_way = along.cross(part.broad_way).normalized();
        const Vec3 broad_way = thin_way.cross(along).normalized();
        const double size = std::lerp(t < 0.5 ? part.base : part.tip, 1, 4 * t * (1 - t));
        const double width = part.half_width * size * (1 - part.scallop * (ring % 2));
        for (int corner = 0; corner < ring_size; ++corner) {
            const double angle = 2 * std::numbers::pi * corner / ring_size;
            points.col(ring * ring_size + corner) = spine[ring] +
                                                    width * (std::cos(angle) + part.trailing) * broad_way +
                                                    part.half_thickness * size * std::sin(angle) * thin_way;
        }
    }
    return points;
}

void add_shell(Mesh& mesh, const Points& rings, bool reflected) {
    const int first = mesh.vertex_count();
    std::vector<Triangle> triangles = mesh.triangles();
    const auto add = [&](int a, int b, int c) {
        triangles.push_back({first + a, first + (reflected ? c : b), first + (reflected ? b : c)});
    };
    constexpr int last_ring = (ring_count - 1) * ring_size;
    for (int corner = 0; corner < last_ring; ++corner) {
        const int next = corner - corner % ring_size + (corner + 1) % ring_size;
        add(corner, next, next + ring_size);
        add(corner, next + ring_size, corner + ring_size);
    }
    for (int corner = 1; corner + 1 < ring_size; ++corner) {
        add(0, corner + 1, corner);
        add(last_ring, last_ring + corner, last_ring + corner + 1);
    }
    Points positions(3, first + rings.cols());
    positions << mesh.positions, rings;
    mesh = make_mesh(std::move(positions), triangles);
}

/// The first joint lies within the body, and the last some way short of the tip.
std::vector<Vec3> joints_along(const Appendage& part, const Spine& spine, double depth, Dice& dice) {
    std::vector<Vec3> joints;
    const double last = dice.between(0.62, 0.9);
    for (int bone = 0; bone < part.bones; ++bone) {
        const double place = last * (ring_count - 1) * bone / (part.bones - 1);
        const int ring = static_cast<int>(place);
        joints.emplace_back(spine[ring] + (place - ring) * (spine[ring + 1] - spine[ring]));
    }
    if (!joints.empty())
        joints[0] -= dice.between(0, std::min(0.1, 0.5 * depth)) * part.direction.normalized();
    return joints;
}

/// Grows the part from a joint of the centre line. Returns false, and adds nothing, if it would run into the body.
bool graft(Rig& rig, const SurfaceQuery& body, const Appendage& part, Dice& dice) {
    std::vector<int> anchors = all_indices(rig.bone_count());
    std::erase_if(anchors, [&](int bone) { return rig.skeleton[bone].twin != bone; });
    if (anchors.empty())
        return false;
    const int anchor = part.from_top
                           ? std::ranges::max(anchors, {}, [&](int bone) { return rig.skeleton[bone].joint.y(); })
                           : anchors[dice.below(count_of(anchors))];
    const Vec3 origin = rig.skeleton[anchor].joint;
    const Vec3 direction = part.direction.normalized();
    double depth = 0;
    while (const auto hit = body.cast(origin + (depth + 1e-3) * direction, direction))
        depth += hit->distance + 1e-3;
    const Spine spine = spine_of(part, origin + (depth - 0.02) * direction);
    const auto is_near_bone = [&](const Vec3& point) {
        return std::ranges::any_of(rig.skeleton, [&](const Bone& bone) { return (bone.joint - point).norm() < 0.1; });
    };
    if (depth < 0.04 || !body.contains(origin + depth / 2 * direction) || body.contains(spine.back()) ||
        (part.bones > 0 && std::any_of(spine.begin() + 3, spine.end(), is_near_bone)))
        return false;

    const std::vector<Vec3> joints = joints_along(part, spine, depth, dice);
    const Points rings = rings_around(part, spine);
    for (int side = 0; side < (part.direction.x() == 0 ? 1 : 2); ++side) {
        const Transform reflection =
            Eigen::Translation3d(2 * side * origin.x(), 0, 0) * Eigen::Scaling(1.0 - 2 * side, 1.0, 1.0);
        add_shell(rig.mesh, reflection * rings, side == 1);
        for (int bone = 0; bone < count_of(joints); ++bone)
            rig.skeleton.push_back(
                {.parent = bone == 0 ? anchor : rig.bone_count() - 1, .joint = reflection * joints[bone], .twin = -1});
    }
    return true;
}

} // namespace

void add_appendages(Rig& rig, Dice& dice) {
    const SurfaceQuery body(rig.mesh.positions, rig.mesh.triangles());
    const auto offer = [&](Appendage (*make)(Dice&), double chance) {
        int tries = dice.chance(chance) ? 6 : 0;
        while (tries > 0 && !graft(rig, body, make(dice), dice))
            --tries;
    };
    // A plain body has more room for them.
    const double room = rig.bone_count() < 14 ? 1.8 : 1;
    offer(wing, 0.22 * room);
    offer(long_ear, 0.14 * room);
    offer(tentacle, 0.1 * room);
    offer(ornament, 0.2);
    offer(ornament, 0.2);
}

} // namespace marrow::training
