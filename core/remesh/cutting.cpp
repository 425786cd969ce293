#include "core/remesh/cutting.h"

#include "core/mesh/graph.h"
#include "core/remesh/cap.h"
#include "core/remesh/flood.h"
#include "core/remesh/mesh_growth.h"

#include <algorithm>
#include <map>

namespace marrow {
namespace {

/// In the limb's radii, between the two sides: too little to see, but far more than a file's floats round away.
constexpr double cut_gap = 0.01;

/// Radii from a seam, within which a lone vertex that both sides share belongs to the same fused place.
constexpr double pinch_reach = 2;

/// A point of a cap's rim, on one side of the cut.
struct RimPoint {
    int vertex;
    int donor; ///< The face beside it.
};

using RimSides = std::array<RimPoint, 2>; ///< On the limb, and on the rest.

class SeamCutter {
public:
    SeamCutter(const Mesh& mesh, const HalfEdges& edges, const LimbBorder& border)
        : mesh_(mesh), edges_(edges), border_(border), growth_(mesh), on_limb_(border.on_limb) {}

    CutMesh cut() {
        for (const Seam& seam : border_.seams)
            cut(seam);
        split_pinches();
        return {growth_.finished(), growth_.sources(), on_limb_, mesh_.surface->face_count()};
    }

private:
    int input_vertex(int corner) const { return mesh_.surface->corners[corner]; }
    Vec3 at(int corner) const { return mesh_.positions.col(input_vertex(corner)); }

    /// The limb's half-edges that start at one vertex of the border.
    struct Fan {
        std::vector<int> edges;
        bool meets_hole = false;
    };

    bool has_limb_beyond(int edge) const { return edges_.beyond[edge] >= 0 && border_.on_limb[edges_.beyond[edge]]; }

    Fan fan_after(int edge) const {
        std::vector<int> fan{edges_.next[edge]};
        while (has_limb_beyond(fan.back()))
            fan.push_back(edges_.next[edges_.twin[fan.back()]]);
        return {fan, edges_.twin[fan.back()] < 0};
    }

    Fan fan_before(int edge) const {
        std::vector<int> fan{edge};
        while (true) {
            int previous = fan.back();
            while (edges_.next[previous] != fan.back())
                previous = edges_.next[previous];
            if (!has_limb_beyond(previous))
                return {fan, edges_.twin[previous] < 0};
            fan.push_back(edges_.twin[previous]);
        }
    }

    /// Gives the fan's faces their own copies of its vertex, moved a little toward the first of them.
    void split(std::span<const int> fan) {
        const Vec3 inward = edges_.centres[edges_.face[fan.front()]] - at(fan.front());
        const Vec3 position =
            at(fan.front()) + std::min(cut_gap * border_.radius, inward.norm() / 2) * inward.normalized();
        std::map<int, int> copies; // A vertex on a UV seam has several.
        for (const int edge : fan) {
            const int face = edges_.face[edge];
            for (int corner = mesh_.surface->face_starts[face]; corner < mesh_.surface->face_starts[face + 1];
                 ++corner) {
                if (edges_.vertex[corner] != edges_.vertex[edge])
                    continue;
                const auto [copy, is_new] = copies.try_emplace(input_vertex(corner));
                if (is_new)
                    copy->second = growth_.add_vertex(position, input_vertex(corner));
                growth_.set_vertex_at(corner, copy->second);
            }
        }
    }

    bool is_near_seam(const Vec3& point) const {
        return std::ranges::any_of(border_.seams, [&](const Seam& seam) {
            return std::ranges::any_of(
                seam.edges, [&](int edge) { return (at(edge) - point).norm() < pinch_reach * border_.radius; });
        });
    }

    /// Parts the sides where they hang together by a vertex alone, or by an edge of more than two faces.
    void split_pinches() {
        const int corner_count = count_of(edges_.vertex);
        const auto is_unsplit = [&](int corner) {
            return border_.on_limb[edges_.face[corner]] && growth_.vertex_at(corner) == input_vertex(corner);
        };
        std::vector<bool> is_pinch(mesh_.vertex_count());
        for (int corner = 0; corner < corner_count; ++corner) {
            if (!border_.on_limb[edges_.face[corner]])
                is_pinch[edges_.vertex[corner]] = true;
        }
        for (int edge = 0; edge < corner_count; ++edge) {
            if (edges_.beyond[edge] < 0 || has_limb_beyond(edge))
                continue;
            for (const int corner : {edge, edges_.next[edge]}) {
                if (is_unsplit(corner))
                    is_pinch[edges_.vertex[corner]] = false;
            }
        }
        std::map<int, std::vector<int>> fans;
        for (int corner = 0; corner < corner_count; ++corner) {
            if (is_pinch[edges_.vertex[corner]] && is_unsplit(corner) && is_near_seam(at(corner)))
                fans[edges_.vertex[corner]].push_back(corner);
        }
        for (const auto& [vertex, fan] : fans)
            split(fan);
    }

    RimSides rim_at(int limb_corner, int other_corner) const {
        return {{{growth_.vertex_at(limb_corner), edges_.face[limb_corner]},
                 {growth_.vertex_at(other_corner), edges_.face[other_corner]}}};
    }

    void cut(const Seam& seam) {
        for (const int edge : seam.edges) {
            if (const Fan fan = fan_before(edge); fan.meets_hole)
                split(fan.edges);
            if (const Fan fan = fan_after(edge); fan.meets_hole || seam.is_loop || edge != seam.edges.back())
                split(fan.edges);
        }
        std::vector<RimSides> rim;
        std::vector<Vec3> points;
        double length = 0;
        for (const int edge : seam.edges) {
            rim.push_back(rim_at(edge, edges_.next[edges_.twin[edge]]));
            points.push_back(at(edge));
            length += (at(edges_.next[edge]) - at(edge)).norm();
            if (fan_after(edge).meets_hole || (!seam.is_loop && edge == seam.edges.back())) {
                rim.push_back(rim_at(edges_.next[edge], edges_.twin[edge]));
                points.push_back(at(edges_.next[edge]));
            }
        }
        if (!seam.is_loop && !fan_before(seam.edges.front()).meets_hole && !fan_after(seam.edges.back()).meets_hole)
            bridge_ends(rim, points, length / count_of(seam.edges));
        close(span_rim(std::move(points)), rim);
    }

    /// Adds a line of vertices that both caps share, from the rim's end back to its start.
    void bridge_ends(std::vector<RimSides>& rim, std::vector<Vec3>& points, double spacing) {
        const Vec3 from = points.back();
        const Vec3 to = points.front();
        const std::array ends{rim.back(), rim.front()};
        const int steps = std::max(2, static_cast<int>((to - from).norm() / spacing));
        for (int step = 1; step < steps; ++step) {
            RimSides sides = ends[2 * step / steps];
            points.emplace_back(from + (to - from) * step / steps);
            sides[0].vertex = sides[1].vertex = growth_.add_vertex(points.back(), growth_.sources()[sides[1].vertex]);
            rim.push_back(sides);
        }
    }

    /// Lays the cap on both sides, each sunk a little into its own.
    void close(const Cap& cap, std::span<const RimSides> rim) {
        const int count = count_of(cap.points);
        const Graph graph(count, triangle_edges(cap.triangles));
        Flood nearest_rim(count);
        for (int point = 0; point < count_of(rim); ++point)
            nearest_rim.reach(point, 0, point);
        nearest_rim.spread(std::numeric_limits<double>::max(), [&](int point, const auto& step) {
            for (const int other : graph[point])
                step(other, (cap.points[other] - cap.points[point]).norm());
        });
        std::vector<Vec3> normals(count, Vec3::Zero());
        for (const Triangle& t : cap.triangles) {
            for (const int point : t)
                normals[point] += (cap.points[t[1]] - cap.points[t[0]]).cross(cap.points[t[2]] - cap.points[t[0]]);
        }
        for (const int side : {0, 1}) {
            // The rim runs as the limb's own edges do, so the limb's cap is wound against it.
            const double sinking = (side == 0 ? 0.5 : -0.5) * cut_gap * border_.radius;
            std::vector<int> vertices;
            for (int point = 0; point < count; ++point) {
                const int on_rim = rim[nearest_rim.tags[point]][side].vertex;
                const Vec3 position = cap.points[point] + sinking * normals[point].normalized();
                vertices.push_back(point < count_of(rim) ? on_rim
                                                         : growth_.add_vertex(position, growth_.sources()[on_rim]));
            }
            std::vector<Triangle> triangles;
            std::vector<int> donors;
            for (const Triangle& t : cap.triangles) {
                triangles.push_back({vertices[t[0]], vertices[t[2 - side]], vertices[t[1 + side]]});
                donors.push_back(rim[nearest_rim.tags[t[0]]][side].donor);
            }
            growth_.add_patch(triangles, donors);
            on_limb_.insert(on_limb_.end(), triangles.size(), side == 0);
        }
    }

    const Mesh& mesh_;
    const HalfEdges& edges_;
    const LimbBorder& border_;
    MeshGrowth growth_;
    std::vector<bool> on_limb_;
};

} // namespace

CutMesh cut_along(const Mesh& mesh, const HalfEdges& edges, const LimbBorder& border) {
    return SeamCutter(mesh, edges, border).cut();
}

} // namespace marrow
