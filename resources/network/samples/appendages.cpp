#include "resources/network/samples/appendages.h"

#include <algorithm>
#include <numbers>

namespace marrow::training {
namespace {

using creatures::Dice;

struct Appendage {
    Vec3 direction = Vec3::UnitX();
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

constexpr int ring_count = 9;
constexpr int ring_size = 8;
using Spine = std::array<Vec3, ring_count>;

Spine spine_of(const Appendage& part) {
    Spine spine{Vec3::Zero()};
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

std::vector<Triangle> tube_triangles() {
    constexpr int last_ring = (ring_count - 1) * ring_size;
    std::vector<Triangle> triangles;
    for (int corner = 0; corner < last_ring; ++corner) {
        const int next = corner - corner % ring_size + (corner + 1) % ring_size;
        triangles.push_back({corner, next, next + ring_size});
        triangles.push_back({corner, next + ring_size, corner + ring_size});
    }
    for (int corner = 1; corner + 1 < ring_size; ++corner) {
        triangles.push_back({0, corner + 1, corner});
        triangles.push_back({last_ring, last_ring + corner, last_ring + corner + 1});
    }
    return triangles;
}

/// The first joint lies within the body, and the last some way short of the tip.
Part built(const Appendage& shape, Dice& dice) {
    const Spine spine = spine_of(shape);
    Part part{rings_around(shape, spine), tube_triangles(), {}, shape.direction.normalized(), shape.from_top};
    const double last = dice.between(0.62, 0.9);
    for (int bone = 0; bone < shape.bones; ++bone) {
        const double place = last * (ring_count - 1) * bone / (shape.bones - 1);
        const int ring = static_cast<int>(place);
        const Vec3 sunk = (bone == 0 ? dice.between(0, 0.08) : 0) * part.direction;
        part.bones.push_back(
            {.parent = bone - 1, .joint = spine[ring] + (place - ring) * (spine[ring + 1] - spine[ring]) - sunk});
    }
    return part;
}

} // namespace

Part wing(Dice& dice) {
    const double length = dice.between(0.2, 0.85);
    const bool upright = dice.chance(0.65);
    const double back = dice.chance(0.5) ? 1 : -1;
    return built({.direction = {1, dice.between(-0.1, 1.1),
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
                  .bones = 3 + dice.below(2)},
                 dice);
}

Part long_ear(Dice& dice) {
    const double length = dice.between(0.2, 0.5);
    const double half_width = length * dice.between(0.1, 0.3);
    return built({.direction = {dice.between(0.25, 1), 1, dice.between(-0.3, 0.3)},
                  .broad_way = Vec3::UnitX(),
                  .curl = dice.vector(0.5),
                  .length = length,
                  .half_width = half_width,
                  .half_thickness = half_width * dice.between(0.3, 1),
                  .base = dice.between(0.5, 0.9),
                  .tip = dice.between(0.2, 0.7),
                  .bones = dice.chance(0.6) ? 0 : 2 + dice.below(2), // Artists mostly leave them stiff.
                  .from_top = true},
                 dice);
}

Part tentacle(Dice& dice) {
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
    return built(limb, dice);
}

Part ornament(Dice& dice) {
    const double half_width = dice.between(0.02, 0.08);
    return built({.direction = {dice.between(0.1, 1), dice.between(-0.2, 1), dice.between(-1, 1)},
                  .broad_way = dice.vector(1),
                  .curl = dice.vector(0.7),
                  .length = dice.between(0.04, 0.16),
                  .half_width = half_width,
                  .half_thickness = half_width * dice.between(0.3, 1),
                  .tip = dice.between(0.05, 0.8),
                  .from_top = dice.chance(0.5)},
                 dice);
}

} // namespace marrow::training
