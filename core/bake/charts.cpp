#include "core/bake/charts.h"

#include "core/bake/flattening.h"
#include "core/bake/tangents.h"
#include "core/base/disjoint_sets.h"
#include "core/base/parallel.h"
#include "core/base/rotation.h"
#include "core/remesh/half_edges.h"
#include "core/remesh/min_cut.h"

#include <map>
#include <utility>

namespace marrow {
namespace {

/// Scales are of areas.
struct ChartTuning {
    double least_facing = 0.3;  ///< The length of the mean normal: a half of a ball has 0.5, and a tube none.
    double frontal = 0.2;       ///< How much a cut prefers the sides, so that none runs down a face.
    double most_stretch = 0.3;  ///< The root mean square of the scales' logarithms.
    double least_scale = 0.2;   ///< Anywhere, so that a finger keeps its texels.
    double crushed = 0.55;      ///< A cut goes round what has a smaller scale.
    double softness = 0.3;      ///< Of that limit, in its logarithm.
    double negligible = 3e-4;   ///< The part of the area that may be crushed or turned over.
    double cut_cost = 0.04;     ///< For each length, in the root of the smaller side's area.
    int most_faces = 30'000;    ///< More take too long to flatten.
    int most_careful_cuts = 12; ///< After these, a piece is simply halved.
};

constexpr ChartTuning chart_tuning;

using Faces = std::vector<int>; ///< Ascending.

int index_among(const std::vector<int>& ascending, int value) {
    const auto found = std::ranges::lower_bound(ascending, value);
    return found != ascending.end() && *found == value ? static_cast<int>(found - ascending.begin()) : -1;
}

class ChartCutter {
public:
    explicit ChartCutter(const Mesh& mesh) : mesh_(mesh), surface_(*mesh.surface), edges_(mesh) {}

    /// The connected pieces of each side.
    std::vector<Faces> pieces_of(const Faces& faces, const std::vector<bool>& sides) const {
        DisjointSets sets(count_of(faces));
        for (const CutLink& link : links_within(faces)) {
            if (sides[link.a] == sides[link.b])
                sets.join(link.a, link.b);
        }
        std::map<int, Faces> by_root;
        for (int i = 0; i < count_of(faces); ++i)
            by_root[sets.find(i)].push_back(faces[i]);
        std::vector<Faces> pieces;
        pieces.reserve(by_root.size());
        for (auto& [root, piece] : by_root)
            pieces.push_back(std::move(piece));
        return pieces;
    }

    /// Fills the chart, or else returns the pieces to try next.
    std::vector<Faces> lay_flat(const Faces& faces, int cuts_so_far, Chart& chart) const {
        if (count_of(faces) > chart_tuning.most_faces)
            return halves(faces);
        Vec3 facing = Vec3::Zero();
        Mat3 scatter = Mat3::Zero();
        double area = 0;
        for (const int face : faces) {
            facing += edges_.areas[face] * edges_.normals[face];
            scatter += edges_.areas[face] * edges_.normals[face] * edges_.normals[face].transpose();
            area += edges_.areas[face];
        }
        std::vector<double> leanings;
        if (faces.size() > 1 && facing.norm() < chart_tuning.least_facing * area) {
            const Vec3 front =
                principal_axes(scatter + chart_tuning.frontal * area * Vec3::UnitZ() * Vec3::UnitZ().transpose())
                    .col(0);
            for (const int face : faces)
                leanings.push_back(edges_.normals[face].dot(front));
        } else if (try_flat(faces, facing, area, chart, leanings)) {
            return {};
        }
        std::vector<Faces> pieces;
        if (!leanings.empty() && cuts_so_far < chart_tuning.most_careful_cuts)
            pieces = cut(faces, leanings);
        return pieces.size() > 1 ? pieces : halves(faces);
    }

private:
    /// Between their indices in `faces`, with the length of each edge.
    std::vector<CutLink> links_within(const Faces& faces) const {
        std::vector<CutLink> links;
        for (int i = 0; i < count_of(faces); ++i) {
            for (int corner = surface_.face_starts[faces[i]]; corner < surface_.face_starts[faces[i] + 1]; ++corner) {
                if (const int other = index_among(faces, edges_.beyond[corner]); other > i)
                    links.push_back({i, other, (place_of(corner) - place_of(edges_.next[corner])).norm()});
            }
        }
        return links;
    }

    Vec3 place_of(int corner) const { return mesh_.positions.col(surface_.corners[corner]); }

    /// @param leanings from -1 to 1 for each face: which side it would rather be on.
    std::vector<Faces> cut(const Faces& faces, std::vector<double> leanings) const {
        std::array<double, 2> areas{};
        for (int i = 0; i < count_of(faces); ++i) {
            areas.at(leanings[i] > 0 ? 1 : 0) += edges_.areas[faces[i]];
            leanings[i] *= edges_.areas[faces[i]];
        }
        std::vector<CutLink> links = links_within(faces);
        for (CutLink& link : links)
            link.cost *= chart_tuning.cut_cost * std::sqrt(std::ranges::min(areas));
        std::vector<Faces> pieces = pieces_of(faces, minimum_cut(leanings, links));
        if (pieces.size() > 1)
            return pieces;
        std::vector<bool> sides; // What leans away is too thin to pay for its border.
        sides.reserve(leanings.size());
        for (const double leaning : leanings)
            sides.push_back(leaning > 0);
        return pieces_of(faces, sides);
    }

    /// Across its longest axis.
    std::vector<Faces> halves(const Faces& faces) const {
        Points centres(3, faces.size());
        for (int i = 0; i < count_of(faces); ++i)
            centres.col(i) = edges_.centres[faces[i]];
        centres.colwise() -= centres.rowwise().mean().eval();
        const Eigen::VectorXd along =
            centres.transpose() * principal_axes(centres.lazyProduct(centres.transpose())).col(0);
        std::vector<int> order = all_indices(count_of(faces));
        std::ranges::stable_sort(order, {}, [&](int i) { return along[i]; });
        std::vector<bool> sides(faces.size());
        for (const int i : std::span(order).first(order.size() / 2))
            sides[i] = true;
        return pieces_of(faces, sides);
    }

    /// @param leanings is filled if it fails because some faces are crushed.
    bool try_flat(const Faces& faces, const Vec3& facing, double area, Chart& chart,
                  std::vector<double>& leanings) const {
        std::vector<int> vertices;
        for (const int face : faces)
            vertices.insert(vertices.end(), edges_.vertex.begin() + surface_.face_starts[face],
                            edges_.vertex.begin() + surface_.face_starts[face + 1]);
        std::ranges::sort(vertices);
        vertices.erase(std::ranges::unique(vertices).begin(), vertices.end());
        Points positions(3, vertices.size());
        std::vector<Triangle> triangles;
        std::vector<int> owners;
        for (int i = 0; i < count_of(faces); ++i) {
            for (int own = surface_.first_triangle(faces[i]); own < surface_.first_triangle(faces[i] + 1); ++own) {
                owners.push_back(i);
                for (int& corner : triangles.emplace_back(surface_.triangle_corners[own])) {
                    const int vertex = index_among(vertices, edges_.vertex[corner]);
                    positions.col(vertex) = place_of(std::exchange(corner, vertex));
                }
            }
        }
        const FlatChart flat = flatten(positions, triangles, facing);

        std::vector<double> crushing(faces.size(), -1);
        double squares = 0;
        double lost = 0;
        for (int i = 0; i < count_of(triangles); ++i) {
            const double own = area_vector(positions, triangles[i]).norm();
            const double stretch = std::log(std::max(flat.scales[i], chart_tuning.least_scale));
            squares += own * stretch * stretch;
            lost += flat.scales[i] < chart_tuning.least_scale ? own : 0;
            crushing[owners[i]] = std::clamp((std::log(chart_tuning.crushed) - stretch) / chart_tuning.softness,
                                             crushing[owners[i]], 1.0);
        }
        if (faces.size() > 1) {
            if (lost > chart_tuning.negligible * area) {
                leanings = std::move(crushing);
                return false;
            }
            if (squares > std::pow(chart_tuning.most_stretch, 2) * area || overlaps_itself(flat, triangles))
                return false;
        }
        for (const int face : faces) {
            const int first = count_of(chart.corners);
            for (int i = 0; i < surface_.face_size(face); ++i) {
                chart.corners.push_back(surface_.face_starts[face] + i);
                chart.places.emplace_back(flat.places.col(index_among(vertices, edges_.vertex[chart.corners.back()])));
                if (index_among(faces, edges_.beyond[chart.corners.back()]) < 0)
                    chart.edges.push_back({first + i, first + (i + 1) % surface_.face_size(face)});
            }
        }
        return true;
    }

    const Mesh& mesh_;
    const Surface& surface_;
    HalfEdges edges_;
};

} // namespace

std::vector<Chart> cut_into_charts(const Mesh& mesh) {
    const ChartCutter cutter(mesh);
    const int faces = mesh.surface->face_count();
    std::vector<Faces> waiting = cutter.pieces_of(all_indices(faces), std::vector<bool>(faces));
    std::vector<Chart> charts;
    for (int cuts = 0; !waiting.empty(); ++cuts) {
        std::vector<Chart> tried(waiting.size());
        std::vector<std::vector<Faces>> pieces(waiting.size());
        parallel_for(count_of(waiting), 1, [&](int i) { pieces[i] = cutter.lay_flat(waiting[i], cuts, tried[i]); });
        waiting.clear();
        for (int i = 0; i < count_of(tried); ++i) {
            if (pieces[i].empty())
                charts.push_back(std::move(tried[i]));
            std::ranges::move(pieces[i], std::back_inserter(waiting));
        }
    }
    return charts;
}

} // namespace marrow
