#pragma once

#include "core/predict/grid.h"
#include "core/rig/rig.h"

/// Creatures made from numbers: the built-in samples, the network's extra training shapes, and data for tests.
namespace marrow::creatures {

/// A tapered, round-ended piece of flesh.
struct Flesh {
    int bone = 0;
    Vec3 from = Vec3::Zero();
    Vec3 to = Vec3::Zero();
    double from_radius = 0;
    double to_radius = 0;
    Vec3 squash = Vec3::Ones(); ///< Scales its thickness along each axis.
    std::optional<Colour> colour{};

    /// About the signed distance to its surface.
    double distance(const Vec3& point) const;
};

/// A point on a chain of bones, and how thick the body is there.
struct Node {
    Vec3 place;
    double radius;
};

/// A skeleton with flesh on it. It stands Y up and faces +Z, so its left is +X.
struct Blueprint {
    Skeleton skeleton;
    std::vector<Flesh> flesh;
    Colour coat = Colour::Ones();
    double softness = 0.5; ///< How far pieces melt into each other, relative to their radius.

    /// Adds a bone from each node to the next, named stem_01 and so on. Returns the last bone.
    int chain(const std::string& stem, int parent, std::span<const Node> nodes, const Vec3& squash = Vec3::Ones());

    /// Adds the chain on the left, and its reflection on the right. Returns the last bone on the left.
    int pair(const std::string& stem, int parent, std::span<const Node> nodes, const Vec3& squash = Vec3::Ones());

    /// Adds the flesh, and its reflection on the bone's twin.
    void both_sides(const Flesh& piece);
};

/// Smooth quads over where the field is negative.
Mesh mesh_of_field(const Grid& grid, const Field& field);

/// A closed mesh of quads over the flesh, with smooth weights and the coat as vertex colours.
/// @param resolution cells along the longest side; there are some 1.5 x resolution² vertices.
Rig grow(const Blueprint& plan, int resolution);

} // namespace marrow::creatures
