#include "core/mesh/proxy.h"

#include "core/base/disjoint_sets.h"
#include "core/base/parallel.h"
#include "core/mesh/objects.h"
#include "core/mesh/query/point_search.h"
#include "core/mesh/query/surface_query.h"
#include "core/mesh/vertex_rotations.h"
#include "core/mesh/weld.h"

#include <set>

namespace marrow {
namespace {

constexpr int proxy_grain = 8192;

bool has_three_corners(const Triangle& corners) {
    return corners[0] != corners[1] && corners[1] != corners[2] && corners[2] != corners[0];
}

Triangle renamed(const Triangle& corners, std::span<const int> names) {
    return {names[corners[0]], names[corners[1]], names[corners[2]]};
}

/// For each welded vertex, its cluster.
std::vector<int> clusters_in_cells(const Mesh& dense, const Welding& welding, int wanted) {
    constexpr double cells_per_area = 1.5; // A surface at a random slant meets this many unit cells in a unit of area.
    const double side = std::sqrt(cells_per_area * vertex_areas(dense.positions, dense.triangles()).sum() / wanted);
    const Vec3 origin = bounds(dense.positions).center();
    std::vector<Eigen::Vector3i> cells(welding.count());
    parallel_for(welding.count(), proxy_grain, [&](int vertex) {
        constexpr double furthest = 1e9;
        // Rounded, so that the cells are as symmetric as the mesh.
        cells[vertex] = ((dense.positions.col(welding.sources[vertex]) - origin) / side)
                            .array()
                            .round()
                            .max(-furthest)
                            .min(furthest)
                            .cast<int>();
    });
    DisjointSets clusters(welding.count());
    DisjointSets pieces(welding.count());
    for (const Triangle& triangle : dense.triangles()) {
        const Triangle corners = renamed(triangle, welding.of_vertex);
        for (int k = 0; k < 3; ++k) {
            if (cells[corners[k]] == cells[corners[(k + 1) % 3]])
                clusters.join(corners[k], corners[(k + 1) % 3]);
        }
        pieces.join(corners[0], corners[1]);
        pieces.join(corners[0], corners[2]);
    }
    std::vector<int> labels = clusters.labels();
    std::vector<bool> is_left(welding.count());
    for (const Triangle& triangle : dense.triangles()) {
        if (const Triangle corners = renamed(triangle, welding.of_vertex); has_three_corners(renamed(corners, labels)))
            is_left[pieces.find(corners[0])] = true;
    }
    // A piece that would vanish keeps one of its triangles.
    int next = label_count(labels);
    for (const Triangle& triangle : dense.triangles()) {
        const Triangle corners = renamed(triangle, welding.of_vertex);
        if (has_three_corners(corners) && !is_left[pieces.find(corners[0])]) {
            is_left[pieces.find(corners[0])] = true;
            labels[corners[1]] = next++;
            labels[corners[2]] = next++;
        }
    }
    return labels;
}

/// For each cluster, the vertex nearest to its mean. It lies on the surface, as the mean would not.
std::vector<int> middle_vertices(const Points& positions, std::span<const int> clusters, int count) {
    Eigen::Matrix4Xd sums = Eigen::Matrix4Xd::Zero(4, count);
    for (int vertex = 0; vertex < count_of(positions); ++vertex) {
        if (clusters[vertex] >= 0)
            sums.col(clusters[vertex]) += positions.col(vertex).homogeneous();
    }
    std::vector<int> middles(count);
    std::vector<double> least(count, std::numeric_limits<double>::infinity());
    for (int vertex = 0; vertex < count_of(positions); ++vertex) {
        const int cluster = clusters[vertex];
        if (cluster < 0)
            continue;
        if (const double gap = (positions.col(vertex) - sums.col(cluster).hnormalized()).squaredNorm();
            gap < least[cluster]) {
            least[cluster] = gap;
            middles[cluster] = vertex;
        }
    }
    return middles;
}

/// The triangles that do not collapse, each once.
Surface merged_faces(const Surface& dense, std::span<const int> clusters) {
    Surface merged;
    merged.materials = dense.materials;
    merged.parts = dense.parts;
    merged.still_parts = dense.still_parts;
    merged.metadata = dense.metadata;
    std::set<Triangle> seen;
    for (int face = 0; face < dense.face_count(); ++face) {
        for (int triangle = dense.first_triangle(face); triangle < dense.first_triangle(face + 1); ++triangle) {
            Triangle corners = renamed(dense.triangles[triangle], clusters);
            std::ranges::rotate(corners, std::ranges::min_element(corners));
            if (!has_three_corners(corners) || !seen.insert(corners).second)
                continue;
            merged.add_face(corners);
            if (!dense.face_parts.empty())
                merged.face_parts.push_back(dense.face_parts[face]);
            if (!dense.face_materials.empty())
                merged.face_materials.push_back(dense.face_materials[face]);
        }
    }
    return merged;
}

} // namespace

Proxy make_proxy(const Mesh& dense, int vertices) {
    const Welding welding = weld(std::array{&dense.positions}, dense.triangles());
    const std::vector<int> labels = clusters_in_cells(dense, welding, vertices);
    std::vector<int> of_vertex(dense.vertex_count());
    std::ranges::transform(welding.of_vertex, of_vertex.begin(), [&](int own) { return own < 0 ? -1 : labels[own]; });
    Surface faces = merged_faces(*dense.surface, of_vertex);

    // A cluster that is in no face gives way to the nearest that is.
    std::vector<int> numbers(label_count(labels), -1);
    int count = 0;
    for (int& corner : faces.corners) {
        if (numbers[corner] < 0)
            numbers[corner] = count++;
        corner = numbers[corner];
    }
    for (int& cluster : of_vertex)
        cluster = cluster < 0 ? -1 : numbers[cluster];
    std::vector<int> sources = middle_vertices(dense.positions, of_vertex, count);
    Points positions = gather(dense.positions, sources);
    const PointSearch search(positions);
    parallel_for(dense.vertex_count(), proxy_grain, [&](int vertex) {
        if (of_vertex[vertex] < 0)
            of_vertex[vertex] = search.nearest(dense.positions.col(vertex));
    });
    return {make_mesh(std::move(positions), std::move(faces)), std::move(of_vertex), std::move(sources)};
}

std::vector<ProxyPlace> places_on(const Proxy& proxy, const Mesh& dense) {
    const Mesh& light = proxy.mesh;
    // By welded vertex, as setting a base aside doubles some.
    const Welding welding = weld(std::array{&light.positions});
    std::vector<std::vector<int>> fans(welding.count());
    for (int triangle = 0; triangle < count_of(light.triangles()); ++triangle) {
        for (const int corner : light.triangles()[triangle])
            fans[welding.of_vertex[corner]].push_back(triangle);
    }
    const std::vector<bool> light_still = still_vertices(light);
    const std::vector<bool> dense_still = still_vertices(dense);
    const double penalty =
        light_still.empty() || dense_still.empty() ? 0 : bounds(light.positions).sizes().squaredNorm();

    std::vector<ProxyPlace> places(dense.vertex_count());
    parallel_for(dense.vertex_count(), proxy_grain, [&](int vertex) {
        const Vec3 point = dense.positions.col(vertex);
        ProxyPlace& best = places[vertex];
        double least = std::numeric_limits<double>::infinity();
        const auto try_fan = [&](int centre) {
            for (const int triangle : fans[welding.of_vertex[centre]]) {
                const Triangle& own = light.triangles()[triangle];
                const Mat3 corners = light.positions(Eigen::all, own);
                const Vec3 shares = closest_barycentric(point, corners);
                const double cost = (corners * shares - point).squaredNorm() +
                                    (penalty > 0 && light_still[own[0]] != dense_still[vertex] ? penalty : 0);
                if (cost < least) {
                    least = cost;
                    best = {own, shares.cast<float>()};
                }
            }
        };
        const int start = proxy.of_vertex[vertex];
        best = {{start, start, start}, Vec3f::UnitX()};
        try_fan(start);
        const ProxyPlace first = best;
        for (int k = 0; k < 3 && first.shares.minCoeff() <= 0; ++k) { // On an edge, so it may lie beyond the fan.
            if (first.shares[k] > 0 && first.corners[k] != start)
                try_fan(first.corners[k]);
        }
    });
    return places;
}

Points carried_shape(const Mesh& proxy, const Points& moved, const Points& dense, std::span<const ProxyPlace> places) {
    const auto rotations = vertex_rotations(proxy.positions, moved, proxy.triangles());
    Points shape(3, dense.cols());
    parallel_for(count_of(dense), proxy_grain, [&](int vertex) {
        const auto& [corners, shares] = places[vertex];
        Vec3 sum = Vec3::Zero();
        for (int k = 0; k < 3; ++k)
            sum += shares[k] * (moved.col(corners[k]) +
                                rotations[corners[k]] * (dense.col(vertex) - proxy.positions.col(corners[k])));
        shape.col(vertex) = sum / shares.cast<double>().sum();
    });
    return shape;
}

} // namespace marrow
