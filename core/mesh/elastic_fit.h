#pragma once

#include "core/mesh/patches.h"

#include <functional>
#include <memory>

namespace marrow {

/// Points of a surface with their outward unit normals, which may be zero where they are unknown.
struct OrientedPoints {
    Points positions;
    Points normals;
};

/// The seeds of `patches`, each with its whole patch's mean normal.
OrientedPoints patch_points(const Patches& patches, const Points& positions, std::span<const Triangle> triangles);

/// A node that is drawn to a place.
struct Handle {
    int node;
    Vec3 place;
};

/// What draws a node at x toward a surface: the force `pull - stiffness · x`, which is weak along that surface.
struct SurfaceSpring {
    Mat3 stiffness = Mat3::Zero();
    Vec3 pull = Vec3::Zero();

    void add(const Mat3& more, const Vec3& toward) {
        stiffness += more;
        pull += more * toward;
    }
};

/// A graph of surface points that bends as rigidly as it can (Sorkine and Alexa 2007). Its copies, on any thread, share
/// the systems that `wrap` has factored.
class ElasticShape {
public:
    ElasticShape(const Graph& graph, OrientedPoints rest);

    const Points& positions() const { return positions_; }
    const Mat3& rotation(int node) const { return rotations_[node]; }
    void place(Points positions);

    /// Bends the shape until it meets the handles.
    void pull(std::span<const Handle> handles, int iterations);

    /// Draws the shape onto `target` by closest points in both directions, where the normals agree.
    /// @param stiffness of the shape, relative to that pull.
    void wrap(const OrientedPoints& target, double stiffness, int iterations, std::span<const Handle> handles = {});

    /// Draws each node toward the place that `goals` gives for the shape as it stands, time and again.
    /// @param weights of that pull on each node; empty for all 1.
    void follow(const std::function<Points(const OrientedPoints&)>& goals, double stiffness, int iterations,
                std::span<const Handle> handles = {}, const Eigen::VectorXd& weights = {});

    /// As `follow`, with a spring for each node. Where those let it, a whole limb slides along itself in one step.
    /// @param springs about as stiff as 1 across the surface.
    void slide(const std::function<std::vector<SurfaceSpring>(const OrientedPoints&)>& springs, double stiffness,
               int iterations, std::span<const Handle> handles = {}, const Eigen::VectorXd& weights = {});

    /// How far the edges are from a rigid motion of their rest shape, as a part of their length.
    double strain() const;

    /// The mean distance to `target`, in both directions.
    double distance_to(const OrientedPoints& target) const;

    /// The nearest point of `target` for each node, and the nearest node for each of its points.
    std::pair<std::vector<int>, std::vector<int>> matches(const OrientedPoints& target) const;

    /// Where the vertices of the mesh behind `patches` go. @param vertices in the rest shape's space.
    Points carry(const Patches& patches, const Points& vertices) const;

private:
    class Systems;

    void fit_rotations();
    Eigen::MatrixXd elastic_forces() const;
    OrientedPoints current() const;

    Graph graph_;
    OrientedPoints rest_;
    Points positions_;
    std::vector<Mat3> rotations_;
    std::shared_ptr<Systems> systems_;
};

/// The tips of limbs, head and tail: the patches furthest along the surface from the centre, most prominent first.
std::vector<int> find_extremities(const Graph& graph, const Points& positions, int most);

} // namespace marrow
