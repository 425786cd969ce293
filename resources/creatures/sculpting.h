#pragma once

#include "core/mesh/mesh.h"

#include <functional>

/// Shapes as signed distances, which can be cut and blended freely, and their meshes.
namespace marrow::creatures {

double to_ellipsoid(const Vec3& point, const Vec3& centre, const Vec3& radii);

/// A round-ended rod that tapers from one radius to another.
double to_rod(const Vec3& point, const Vec3& from, const Vec3& to, double from_radius, double to_radius);

/// The union of two shapes, with a fillet of about this size: the quadratic smooth minimum.
double melted(double a, double b, double fillet);

/// Their intersection, with its edges rounded likewise.
inline double clipped(double a, double b, double fillet) {
    return -melted(-a, -b, fillet);
}

/// One object of a model, which is its own mirror image about x = 0.
struct Sculpture {
    std::string name;
    Box box; ///< Around the half with x > 0.
    double spacing;
    std::function<double(const Vec3&)> distance; ///< Both are given only points with x >= 0.
    std::function<Colour(const Vec3&)> colour;
    float roughness = 0.8F;
};

/// A mesh of quads with an object for each, coloured by its vertices.
Mesh sculpted(std::span<const Sculpture> objects);

} // namespace marrow::creatures
