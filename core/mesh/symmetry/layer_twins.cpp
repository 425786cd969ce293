#include "core/mesh/symmetry/layer_twins.h"

#include "core/base/disjoint_sets.h"
#include "core/base/parallel.h"
#include "core/mesh/pieces.h"
#include "core/mesh/query/point_search.h"
#include "core/mesh/symmetry/symmetry.h"

#include <algorithm>
#include <map>

namespace marrow {
namespace {

/// For each layer, another that most of it is mirrored onto, and most of which is mirrored back; or else itself.
std::vector<int> twins_of_layers(std::span<const int> layers, std::span<const int> images) {
    std::vector<std::map<int, int>> votes(label_count(layers));
    for (int vertex = 0; vertex < count_of(layers); ++vertex)
        ++votes[layers[vertex]][layers[images[vertex]]];
    const auto favourite = [&](int layer) {
        return std::ranges::max_element(votes[layer], {}, &std::pair<const int, int>::second)->first;
    };
    std::vector<int> twins = all_indices(count_of(votes));
    for (int& twin : twins)
        twin = favourite(favourite(twin)) == twin ? favourite(twin) : twin;
    return twins;
}

/// The surface's own mirror holds in any pose. But a person in a T-pose with a prop in one hand is more alike in front
/// and behind than left and right, and then the plane must do.
std::vector<int> twins_across(const Mesh& mesh, const Plane& middle) {
    std::vector<int> twins = find_mirror(mesh).twins;
    const Points ways = gather(mesh.positions, twins) - mesh.positions;
    if ((middle.normal.transpose() * ways).cwiseAbs().sum() > ways.colwise().norm().sum() / 2)
        return twins;
    const PointSearch search(mesh.positions);
    parallel_for(mesh.vertex_count(), 4096, [&](int vertex) {
        const Vec3 point = mesh.positions.col(vertex);
        twins[vertex] = search.nearest(point - 2 * middle.height(point) * middle.normal);
    });
    return twins;
}

} // namespace

std::vector<int> layer_twins(const Mesh& mesh, const Plane& middle) {
    const double furthest = 0.02 * diagonal(mesh.positions); // From the image: about a finger's length on a person.
    std::vector<int> twins = twins_across(mesh, middle);
    const std::vector<int> layers = layers_of(mesh);
    const std::vector<int> twin_layers = twins_of_layers(layers, twins);
    std::vector<std::vector<int>> members(twin_layers.size());
    std::vector<std::vector<int>> strays(twin_layers.size()); // Whose images should be on each layer, and are not.
    for (int vertex = 0; vertex < mesh.vertex_count(); ++vertex) {
        members[layers[vertex]].push_back(vertex);
        if (const int wanted = twin_layers[layers[vertex]]; layers[twins[vertex]] != wanted)
            strays[wanted].push_back(vertex);
    }
    parallel_for(count_of(members), 1, [&](int layer) {
        if (strays[layer].empty())
            return;
        const PointSearch search(gather(mesh.positions, members[layer]));
        for (const int vertex : strays[layer]) {
            const Vec3 image = mesh.positions.col(twins[vertex]);
            const int nearest = members[layer][search.nearest(image)];
            twins[vertex] = (mesh.positions.col(nearest) - image).norm() < furthest ? nearest : -1;
        }
    });
    return twins;
}

} // namespace marrow
