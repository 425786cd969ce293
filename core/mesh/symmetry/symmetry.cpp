#include "core/mesh/symmetry/symmetry.h"

#include "core/base/parallel.h"
#include "core/base/rotation.h"
#include "core/mesh/elastic_fit.h"
#include "core/mesh/query/point_search.h"
#include "core/mesh/query/surface_query.h"
#include "core/mesh/symmetry/mirror_plane.h"
#include "core/mesh/symmetry/topological_mirror.h"
#include "core/mesh/weld.h"

#include <algorithm>

namespace marrow {
namespace {

Points flipped(Points points) {
    points.row(0) *= -1;
    return points;
}

OrientedPoints flipped(const OrientedPoints& points) {
    return {flipped(points.positions), flipped(points.normals)};
}

struct Pairing {
    double mismatch = 0;
    std::vector<int> partners;
};

/// Every way to pair up some of the tips and leave the others on the centre line.
void list_pairings(const Eigen::MatrixXd& distances, std::vector<int> partners, std::vector<Pairing>& found) {
    const auto open = std::ranges::find(partners, -1);
    if (open == partners.end()) {
        if (!std::ranges::is_sorted(partners))
            found.push_back({(distances - distances(partners, partners)).norm(), partners});
        return;
    }
    const int first = static_cast<int>(open - partners.begin());
    for (int other = first; other < count_of(partners); ++other) {
        if (partners[other] < 0) {
            std::vector<int> next = partners;
            next[first] = other;
            next[other] = first;
            list_pairings(distances, std::move(next), found);
        }
    }
}

/// Handles for the pairings of limb tips that best keep the distances among them.
std::vector<std::vector<Handle>> tip_guesses(const Graph& graph, const Points& nodes) {
    const std::vector<int> tips = find_extremities(graph, nodes, 8);
    Eigen::MatrixXd distances(tips.size(), tips.size());
    for (int i = 0; i < count_of(tips); ++i) {
        const std::vector<double> from_tip = graph_distances(graph, nodes, std::array{tips[i]});
        for (int j = 0; j < count_of(tips); ++j)
            distances(i, j) = from_tip[tips[j]];
    }
    std::vector<Pairing> pairings;
    list_pairings(distances, std::vector<int>(tips.size(), -1), pairings);
    // A true reflection swaps all of the limbs, where swapping only some keeps the distances as well.
    const auto cost = [&](const Pairing& pairing) {
        const auto unpaired =
            std::ranges::count_if(all_indices(count_of(tips)), [&](int i) { return pairing.partners[i] == i; });
        return pairing.mismatch + 0.03 * distances.maxCoeff() * static_cast<double>(unpaired);
    };
    std::ranges::stable_sort(pairings, {}, cost);
    pairings.resize(std::min<std::size_t>(pairings.size(), 4));
    std::vector<std::vector<Handle>> guesses;
    for (const Pairing& pairing : pairings) {
        std::vector<Handle>& handles = guesses.emplace_back();
        for (int i = 0; i < count_of(tips); ++i)
            handles.push_back({tips[i], nodes.col(tips[pairing.partners[i]])});
    }
    return guesses;
}

/// Both as parts of the longest path along the surface.
struct Travel {
    double stretch;  ///< How much a map changes distances.
    double furthest; ///< How far it moves a node.
};

Travel measure_travel(const Graph& graph, const Points& nodes, std::span<const int> twins) {
    constexpr int sources = 16;
    Eigen::Array<double, sources, 1> squares;
    Eigen::Array<double, sources, 1> travels;
    Eigen::Array<double, sources, 1> reaches;
    parallel_for(sources, 1, [&](int k) {
        const int source = k * graph.size() / sources;
        const std::vector<double> own = graph_distances(graph, nodes, std::array{source});
        const std::vector<double> other = graph_distances(graph, nodes, std::array{twins[source]});
        squares[k] = 0;
        for (int node = 0; node < graph.size(); ++node)
            squares[k] += std::pow(own[node] - other[twins[node]], 2);
        travels[k] = own[twins[source]];
        reaches[k] = std::ranges::max(own);
    });
    const double longest = std::max(1e-300, reaches.maxCoeff());
    return {std::sqrt(squares.mean() / graph.size()) / longest, travels.maxCoeff() / longest};
}

/// The reflected shape bent onto the shape, from the best of several starts.
ElasticShape coarse_fit(const Mesh& mesh, const Patches& patches) {
    const OrientedPoints nodes = patch_points(patches, mesh.positions, mesh.triangles());
    std::vector<std::vector<Handle>> guesses = tip_guesses(patches.graph, nodes.positions);
    guesses.emplace_back();
    std::vector<MirrorPlane> planes = mirror_planes(mesh.positions, mesh.triangles());
    planes.resize(std::min<std::size_t>(planes.size(), 3));

    struct Start {
        ElasticShape fit;
        std::span<const Handle> handles;
        Plane plane;
        double cost = 0;
    };
    std::vector<Start> starts;
    for (const std::vector<Handle>& handles : guesses) {
        for (const MirrorPlane& mirror : planes)
            starts.push_back({{patches.graph, flipped(nodes)}, handles, mirror.plane});
    }
    const auto misfit = [&](const ElasticShape& fit) {
        return fit.distance_to(nodes) / diagonal(nodes.positions) + 0.05 * fit.strain();
    };
    parallel_for(count_of(starts), 1, [&](int i) {
        auto& [fit, handles, plane, cost] = starts[i];
        Points reflected = nodes.positions;
        for (auto point : reflected.colwise())
            point = plane.reflect(point);
        fit.place(std::move(reflected));
        if (!handles.empty())
            fit.pull(handles, 12);
        fit.wrap(nodes, 10, 1, handles);
        cost = misfit(fit);
    });
    std::ranges::stable_sort(starts, {}, &Start::cost);
    const PointSearch search(nodes.positions);
    const int finalists = std::min(count_of(starts), 8); // One wrap already tells the hopeless starts.
    parallel_for(finalists, 1, [&](int i) {
        auto& [fit, handles, plane, cost] = starts[i];
        fit.wrap(nodes, 10, 4, handles);
        fit.wrap(nodes, 2, 5);
        std::vector<int> twins;
        for (const auto& image : fit.positions().colwise())
            twins.push_back(search.nearest(image));
        cost = misfit(fit) + 0.5 * measure_travel(patches.graph, nodes.positions, twins).stretch;
    });
    return std::ranges::min_element(starts.begin(), starts.begin() + finalists, {}, &Start::cost)->fit;
}

/// The reflected vertices, if nearly all of them land on vertices: the shape was modelled so, and stands so.
std::optional<Points> exact_reflection(const Mesh& mesh) {
    const PointSearch search(mesh.positions);
    Points probes(3, 300);
    for (int i = 0; i < count_of(probes); ++i)
        probes.col(i) = mesh.positions.col(1L * i * mesh.vertex_count() / count_of(probes));
    Plane plane = mirror_planes(mesh.positions, mesh.triangles())[0].plane;
    Points images = probes;
    int hits = 0;
    for (int iteration = 0; iteration < 30; ++iteration) {
        hits = 0;
        const double tolerance = 1e-3 * diagonal(probes);
        for (int i = 0; i < count_of(probes); ++i) {
            images.col(i) = mesh.positions.col(search.nearest(plane.reflect(probes.col(i))));
            hits += (images.col(i) - plane.reflect(probes.col(i))).norm() < tolerance ? 1 : 0;
        }
        plane = fit_mirror_plane(probes, images);
    }
    if (hits < 0.85 * count_of(probes))
        return std::nullopt;
    Points reflected = mesh.positions;
    for (auto point : reflected.colwise())
        point = plane.reflect(point);
    return reflected;
}

Points geometric_images(const Mesh& mesh, const Graph& graph) {
    if (std::optional<Points> reflected = exact_reflection(mesh))
        return std::move(*reflected);
    const Patches coarse = make_patches(graph, mesh.positions, 400);
    const Points reflected = flipped(mesh.positions);
    const Points rough = coarse_fit(mesh, coarse).carry(coarse, reflected);

    const Patches fine = make_patches(graph, mesh.positions, 2000);
    const OrientedPoints nodes = patch_points(fine, mesh.positions, mesh.triangles());
    ElasticShape fit(fine.graph, flipped(nodes));
    for (int pass = 0; pass < 4; ++pass) // The rotations lean on their old values, so they take a few passes.
        fit.place(gather(rough, fine.seeds));
    fit.wrap(nodes, 5, 6);
    fit.wrap(nodes, 2, 4);
    return fit.carry(fine, reflected);
}

/// Fills `corners` and `barycentric` for a map that takes vertices to vertices.
Mirror from_twins(std::vector<int> twins) {
    Mirror mirror{std::move(twins), {}, {}};
    mirror.barycentric = Vec3::UnitX().replicate(1, count_of(mirror.twins));
    for (const int twin : mirror.twins)
        mirror.corners.push_back({twin, twin, twin});
    return mirror;
}

Mirror from_images(const Mesh& mesh, const Points& images) {
    Mirror mirror = from_twins(all_indices(mesh.vertex_count()));
    const SurfaceQuery query(mesh.positions, mesh.triangles());
    const PointSearch search(mesh.triangles().empty() ? mesh.positions : Points::Zero(3, 1));
    parallel_for(mesh.vertex_count(), 512, [&](int vertex) {
        if (const auto image = query.closest(images.col(vertex))) {
            mirror.corners[vertex] = mesh.triangles()[image->triangle];
            mirror.barycentric.col(vertex) = image->barycentric;
        } else {
            mirror.corners[vertex].fill(search.nearest(images.col(vertex)));
        }
        int nearest = 0;
        mirror.barycentric.col(vertex).maxCoeff(&nearest);
        mirror.twins[vertex] = mirror.corners[vertex][nearest];
    });
    return mirror;
}

/// A part with no counterpart does not come back when it is mirrored twice. Stretch counts for less, as posing also
/// causes some. It is measured between patches, as paths along a mesh's own edges depend on how its quads were cut.
double measure_asymmetry(const Mirror& mirror, const Points& positions, const Graph& graph) {
    const Points returned = mirror.images(mirror.images(positions));
    const double round_trip = std::sqrt((returned - positions).colwise().squaredNorm().mean()) / diagonal(positions);
    const Patches patches = make_patches(graph, positions, 1500);
    std::vector<int> twins;
    for (const int seed : patches.seeds)
        twins.push_back(patches.of_vertex[mirror.twins[seed]]);
    const auto [stretch, travel] = measure_travel(patches.graph, gather(positions, patches.seeds), twins);
    // A map that swaps no limbs may only be a person's front and back, so it must be all the more exact.
    return (travel < 0.3 ? 2.5 : 1) * std::max(round_trip, 0.5 * stretch);
}

} // namespace

Points Mirror::images(const Points& pose) const {
    Points result = Points::Zero(3, pose.cols());
    for (int vertex = 0; vertex < count_of(pose); ++vertex) {
        for (int k = 0; k < 3; ++k)
            result.col(vertex) += barycentric(k, vertex) * pose.col(corners[vertex][k]);
    }
    return result;
}

Points Mirror::mirrored(const Points& pose) const {
    return flipped(images(pose));
}

Mirror find_mirror(const Mesh& mesh, const Graph& graph) {
    std::vector<int> twins = topological_mirror(mesh.positions, *mesh.surface);
    Mirror mirror = twins.empty() ? from_images(mesh, geometric_images(mesh, graph)) : from_twins(std::move(twins));
    mirror.asymmetry = measure_asymmetry(mirror, mesh.positions, graph);
    return mirror;
}

Mirror find_mirror(const Mesh& mesh) {
    const Welding welding = weld(std::array{&mesh.positions}, mesh.triangles());
    const Mesh welded = welding.apply(mesh);
    const Mirror found = find_mirror(welded, connected_graph(std::array{&welded.positions}, welded.triangles()));
    Mirror mirror = from_twins(all_indices(mesh.vertex_count()));
    mirror.asymmetry = found.asymmetry;
    for (int vertex = 0; vertex < mesh.vertex_count(); ++vertex) {
        if (const int source = welding.of_vertex[vertex]; source >= 0) {
            mirror.twins[vertex] = welding.sources[found.twins[source]];
            mirror.barycentric.col(vertex) = found.barycentric.col(source);
            for (int k = 0; k < 3; ++k)
                mirror.corners[vertex][k] = welding.sources[found.corners[source][k]];
        }
    }
    return mirror;
}

} // namespace marrow
