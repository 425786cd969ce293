#include "resources/creatures/blueprint.h"

#include "core/anatomy/bone_axes.h"
#include "core/base/parallel.h"
#include "core/mesh/graph.h"

#include <algorithm>

namespace marrow::creatures {
namespace {

Vec3 reflected(const Vec3& point) {
    return {-point.x(), point.y(), point.z()};
}

Box box_around(const Flesh& piece, double margin) {
    const Vec3 reach = std::max(piece.from_radius, piece.to_radius) * piece.squash + Vec3::Constant(margin);
    return {piece.from.cwiseMin(piece.to) - reach, piece.from.cwiseMax(piece.to) + reach};
}

double melting_range(const Blueprint& plan, const Flesh& piece) {
    return plan.softness * (piece.from_radius + piece.to_radius) / 2 * piece.squash.minCoeff() + 1e-6;
}

/// A smooth union of the pieces, which unlike a chain of pairwise unions does not depend on their order.
Field body_field(const Blueprint& plan, const Grid& grid) {
    Field sums(grid.count());
    for (const Flesh& piece : plan.flesh) {
        const double range = std::max(0.4 * melting_range(plan, piece), 0.25 * grid.spacing);
        const Box box = box_around(piece, 4 * range + 1.5 * grid.spacing);
        const Cell low = grid.cell_at(box.min());
        const Cell high = grid.cell_at(box.max());
        for (int z = low.z(); z <= high.z(); ++z) {
            for (int y = low.y(); y <= high.y(); ++y) {
                for (int x = low.x(); x <= high.x(); ++x)
                    sums[grid.index({x, y, z})] +=
                        std::exp(static_cast<float>(std::min(-piece.distance(grid.centre({x, y, z})) / range, 30.0)));
            }
        }
    }
    for (float& sum : sums)
        sum = -std::log(sum + 1e-9F);
    return sums;
}

/// Surface nets: a vertex in each cube that the surface crosses, and a quad across each edge that it crosses.
Mesh surface_of(const Grid& grid, const Field& field) {
    std::vector<int> vertex_of(grid.count(), -1);
    std::vector<Eigen::Vector4d> sums;
    Surface surface;
    for (int index = 0; index < grid.count(); ++index) {
        for (int axis = 0; axis < 3; ++axis) {
            const int next = index + grid.stride(axis);
            if (next >= grid.count() || (field[index] < 0) == (field[next] < 0) || grid.cell(index).minCoeff() == 0)
                continue;
            const Vec3 crossing =
                grid.centre_of(index) + grid.spacing * field[index] / (field[index] - field[next]) * Vec3::Unit(axis);
            const int u = grid.stride((axis + 1) % 3);
            const int v = grid.stride((axis + 2) % 3);
            std::array quad{index, index - u, index - u - v, index - v};
            for (int& cube : quad) {
                if (vertex_of[cube] < 0) {
                    vertex_of[cube] = count_of(sums);
                    sums.emplace_back(0, 0, 0, 0);
                }
                sums[cube = vertex_of[cube]] += crossing.homogeneous();
            }
            if (field[index] >= 0)
                std::ranges::reverse(quad);
            surface.add_face(quad);
        }
    }
    Points positions(3, sums.size());
    for (int vertex = 0; vertex < count_of(sums); ++vertex)
        positions.col(vertex) = sums[vertex].hnormalized();
    return make_mesh(std::move(positions), std::move(surface));
}

/// Taubin's smoothing along the quads' sides, which takes out the grid's pattern without shrinking thin limbs.
void fair(Mesh& mesh) {
    std::vector<Edge> sides;
    for (int corner = 0; corner < count_of(mesh.surface->corners); ++corner)
        sides.emplace_back(mesh.surface->corners[corner],
                           mesh.surface->corners[corner % 4 == 3 ? corner - 3 : corner + 1]);
    const Graph graph(mesh.vertex_count(), sides);
    for (const double step : {0.5, -0.53, 0.5, -0.53, 0.5, -0.53}) {
        const Points before = mesh.positions;
        for (int vertex = 0; vertex < graph.size(); ++vertex) {
            for (const int other : graph[vertex])
                mesh.positions.col(vertex) += step * (before.col(other) - before.col(vertex)) / count_of(graph[vertex]);
        }
    }
}

} // namespace

double Flesh::distance(const Vec3& point) const {
    const double t = along_segment(point, from, to);
    return ((point - from - t * (to - from)).cwiseQuotient(squash).norm() - from_radius -
            t * (to_radius - from_radius)) *
           squash.minCoeff();
}

int Blueprint::chain(const std::string& stem, int parent, std::span<const Node> nodes, const Vec3& squash) {
    for (int i = 0; i + 1 < count_of(nodes); ++i) {
        const int bone = count_of(skeleton);
        skeleton.push_back({.name = stem + "_0" + std::to_string(i + 1),
                            .parent = parent,
                            .joint = nodes[i].place,
                            .id = bone,
                            .twin = bone});
        aim_bone(skeleton.back(), nodes[i + 1].place);
        flesh.push_back({bone, nodes[i].place, nodes[i + 1].place, nodes[i].radius, nodes[i + 1].radius, squash});
        parent = bone;
    }
    return parent;
}

int Blueprint::pair(const std::string& stem, int parent, std::span<const Node> nodes, const Vec3& squash) {
    const int first = count_of(skeleton);
    const int last = chain(stem, parent, nodes, squash);
    std::vector<Node> others(nodes.begin(), nodes.end());
    for (Node& node : others)
        node.place = reflected(node.place);
    chain(stem, skeleton[parent].twin, others, squash);
    for (int left = first, right = last + 1; left <= last; ++left, ++right) {
        skeleton[left].name += ".L";
        skeleton[right].name += ".R";
        skeleton[left].twin = right;
        skeleton[right].twin = left;
    }
    return last;
}

void Blueprint::both_sides(const Flesh& piece) {
    flesh.push_back(piece);
    flesh.push_back({skeleton[piece.bone].twin, reflected(piece.from), reflected(piece.to), piece.from_radius,
                     piece.to_radius, piece.squash, piece.colour});
}

Mesh mesh_of_field(const Grid& grid, const Field& field) {
    Mesh mesh = surface_of(grid, field);
    fair(mesh);
    return mesh;
}

Rig grow(const Blueprint& plan, int resolution) {
    Box box;
    for (const Flesh& piece : plan.flesh)
        box.extend(box_around(piece, melting_range(plan, piece)));
    const double spacing = box.sizes().maxCoeff() / resolution;
    // An even count of cells puts a row of vertices on the centre line.
    const Grid grid =
        Grid::around({box.min() - Vec3::Constant(2 * spacing), box.max() + Vec3::Constant(2 * spacing)}, spacing, 2);
    Rig rig{mesh_of_field(grid, body_field(plan, grid)), plan.skeleton, {}};

    auto surface = std::make_shared<Surface>(*rig.mesh.surface);
    surface->colours.resize(rig.mesh.vertex_count());
    surface->materials = {{.name = "coat", .colour = Colour::Ones(), .roughness = 0.8F}};
    surface->face_materials.resize(surface->face_count());
    rig.weights = SkinWeights(rig.mesh.vertex_count(), 4);
    parallel_chunks(rig.mesh.vertex_count(), 1024, [&](Chunk chunk) {
        WeightMixer mixer;
        for (int vertex = chunk.begin; vertex < chunk.end; ++vertex) {
            Colour colour = 1e-30F * plan.coat;
            for (const Flesh& piece : plan.flesh) {
                const double apart = std::max(0.0, piece.distance(rig.mesh.positions.col(vertex))) /
                                     std::max(melting_range(plan, piece), 0.5 * spacing);
                if (apart < 8) {
                    mixer.add(piece.bone, static_cast<float>(std::exp(-3 * apart)));
                    colour += static_cast<float>(std::exp(-8 * apart) * (piece.colour ? 5 : 1)) *
                              piece.colour.value_or(plan.coat);
                }
            }
            mixer.pour(rig.weights, vertex);
            surface->colours[vertex] = colour / colour.w();
        }
    });
    rig.mesh.surface = std::move(surface);
    return rig;
}

} // namespace marrow::creatures
