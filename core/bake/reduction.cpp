#include "core/bake/reduction.h"

#include "core/bake/rig_subset.h"
#include "core/bake/tangents.h"
#include "core/base/progress.h"
#include "core/mesh/morphs.h"
#include "core/mesh/weld.h"
#include "core/rig/skinning/skinning.h"

#include <meshoptimizer.h>

namespace marrow {
namespace {

/// In radians: enough to keep a few loops at a knee, and too little to fold it.
constexpr double telling_bend_of_joint = 0.6;

/// A cosine. Corners whose normals were further apart than this keep a hard edge between them.
constexpr float hard_edge = 0.87F;

Points in_motion(const Rig& rig) {
    // Offsets of many targets add up as random steps do.
    const std::vector<float> morphs(rig.mesh.morphs->size(),
                                    1 / std::sqrt(static_cast<float>(rig.mesh.morphs->size() + 1)));
    if (rig.skeleton.empty())
        return morphed_positions(rig.mesh, morphs);
    Pose pose(rig.skeleton.size());
    for (int bone = 0; bone < rig.bone_count(); ++bone) {
        if (rig.skeleton[bone].parent >= 0)
            pose[bone].rotation = Eigen::AngleAxisd(telling_bend_of_joint, rig.skeleton[bone].axes * Vec3::UnitX());
    }
    return skin_with_morphs(rig, pose, morphs);
}

/// The corners around a vertex that no seam parts. To meshoptimizer, wedges at one place are the sides of a seam.
struct Wedges {
    struct First {
        int corner;
        int face;
    };
    std::vector<First> firsts;
    std::vector<int> of_corner;
};

Wedges find_wedges(const Surface& surface, const Welding& welding, UvSeams seams) {
    const auto is_same = [](const auto& values, int a, int b) { return values.empty() || values[a] == values[b]; };
    const auto belongs = [&](const Wedges::First& wedge, int corner, int face) {
        const auto has_same_uv = [&](const Uvs& uvs) { return is_same(uvs, wedge.corner, corner); };
        return is_same(surface.face_parts, wedge.face, face) && is_same(surface.face_materials, wedge.face, face) &&
               (seams == UvSeams::Drop ||
                (has_same_uv(surface.uvs) && std::ranges::all_of(surface.more_uvs, has_same_uv) &&
                 is_same(surface.colours, surface.corners[wedge.corner], surface.corners[corner])));
    };
    Wedges wedges;
    std::vector<int> latest(welding.count(), -1); // Each vertex's wedges are chained.
    std::vector<int> earlier;
    for (int face = 0; face < surface.face_count(); ++face) {
        for (int corner = surface.face_starts[face]; corner < surface.face_starts[face + 1]; ++corner) {
            int& head = latest[welding.of_vertex[surface.corners[corner]]];
            int wedge = head;
            while (wedge >= 0 && !belongs(wedges.firsts[wedge], corner, face))
                wedge = earlier[wedge];
            if (wedge < 0) {
                wedge = count_of(earlier);
                earlier.push_back(std::exchange(head, wedge));
                wedges.firsts.push_back({corner, face});
            }
            wedges.of_corner.push_back(wedge);
        }
    }
    return wedges;
}

/// For each corner of the reduced mesh, the corner of its wedge whose normal suits its new triangle best.
std::vector<int> best_corners(const Mesh& dense, const Mesh& reduced, const Wedges& wedges,
                              std::span<const unsigned> kept) {
    std::vector<std::vector<int>> users(wedges.firsts.size());
    std::vector<int> best;
    for (const unsigned wedge : kept) {
        users[wedge].push_back(count_of(best));
        best.push_back(wedges.firsts[wedge].corner);
    }
    for (int corner = 0; corner < count_of(wedges.of_corner); ++corner) {
        for (const int user : users[wedges.of_corner[corner]]) {
            const Vec3f facing = area_vector(reduced.positions, reduced.triangles()[user / 3]).cast<float>();
            if (dense.normals[corner].dot(facing) > dense.normals[best[user]].dot(facing))
                best[user] = corner;
        }
    }
    return best;
}

/// A dense mesh's normals show detail that is gone. These are smooth on the triangles that are left, and hard where
/// those were.
std::vector<Vec3f> smoothed_within_hard_edges(const Mesh& mesh) {
    const Welding welding = weld(std::array{&mesh.positions});
    std::vector<std::vector<int>> around(welding.count());
    for (int corner = 0; corner < count_of(mesh.normals); ++corner)
        around[welding.of_vertex[mesh.surface->corners[corner]]].push_back(corner);
    std::vector<Vec3f> normals = mesh.normals;
    for (const std::vector<int>& corners : around) {
        for (const int corner : corners) {
            Vec3 sum = Vec3::Zero();
            for (const int other : corners) {
                if (mesh.normals[corner].normalized().dot(mesh.normals[other].normalized()) > hard_edge)
                    sum += area_vector(mesh.positions, mesh.triangles()[other / 3]);
            }
            if (sum.norm() > 0)
                normals[corner] = sum.normalized().cast<float>();
        }
    }
    return normals;
}

void carry_normals(const Mesh& dense, Mesh& reduced, const Wedges& wedges, std::span<const unsigned> kept,
                   UvSeams seams) {
    if (dense.normals.empty())
        return;
    // A normal map is relative to the normals and tangents that it was made for.
    const bool are_needed =
        seams == UvSeams::Keep && std::ranges::any_of(dense.surface->materials, [](const Material& material) {
            return !material.texture(TextureSlot::Normal).empty();
        });
    for (const int corner : best_corners(dense, reduced, wedges, kept)) {
        reduced.normals.push_back(dense.normals[corner]);
        if (are_needed && !dense.tangents.empty())
            reduced.tangents.push_back(dense.tangents[corner]);
    }
    if (!are_needed)
        reduced.normals = smoothed_within_hard_edges(reduced);
}

} // namespace

ReducedRig reduce(const Rig& rig, int triangles, UvSeams seams) {
    const Surface& dense = *rig.mesh.surface;
    if (count_of(dense.triangles) <= triangles)
        return {rig, all_indices(rig.mesh.vertex_count())};
    const Points moved = in_motion(rig);
    const Welding welding = weld(std::array{&rig.mesh.positions, &moved});
    const Wedges wedges = find_wedges(dense, welding, seams);
    const Vec3 centre = moved.rowwise().mean();
    std::vector<Vec3f> places;
    for (const Wedges::First& first : wedges.firsts)
        places.emplace_back(
            (moved.col(welding.sources[welding.of_vertex[dense.corners[first.corner]]]) - centre).cast<float>());
    std::vector<unsigned> all;
    for (const Triangle& corners : dense.triangle_corners) {
        for (const int corner : corners)
            all.push_back(wedges.of_corner[corner]);
    }
    poll_cancellation();
    std::vector<unsigned> kept(all.size());
    float error = 0;
    kept.resize(meshopt_simplify(kept.data(), all.data(), all.size(), places[0].data(), places.size(), sizeof(Vec3f),
                                 std::size_t{3} * triangles, 1, 0, &error));
    meshopt_optimizeVertexCache(kept.data(), kept.data(), kept.size(), places.size());
    poll_cancellation();

    // In the order of their objects and materials, which is how files hold them.
    const auto group_of = [&](int triangle) {
        const int face = wedges.firsts[kept[std::size_t{3} * triangle]].face;
        return std::pair(dense.face_parts.empty() ? 0 : dense.face_parts[face],
                         dense.face_materials.empty() ? 0 : dense.face_materials[face]);
    };
    std::vector<int> order = all_indices(count_of(kept) / 3);
    std::ranges::stable_sort(order, {}, group_of);
    std::vector<unsigned> sorted;
    ReducedRig reduced{.rig = {}, .sources = {}, .error = error};
    std::vector<int> own_vertex(rig.mesh.vertex_count(), -1);
    Surface surface = without_faces(dense);
    for (const int triangle : order) {
        Triangle vertices;
        Triangle corners;
        for (int i = 0; i < 3; ++i) {
            corners[i] = wedges.firsts[sorted.emplace_back(kept[std::size_t{3} * triangle + i])].corner;
            int& vertex = own_vertex[dense.corners[corners[i]]];
            if (vertex < 0) {
                vertex = count_of(reduced.sources);
                reduced.sources.push_back(dense.corners[corners[i]]);
            }
            vertices[i] = vertex;
        }
        add_triangle_like(surface, vertices, dense, wedges.firsts[kept[std::size_t{3} * triangle]].face, corners);
    }
    reduced.rig = on_vertices(rig, std::move(surface), reduced.sources);
    carry_normals(rig.mesh, reduced.rig.mesh, wedges, sorted, seams);
    return reduced;
}

} // namespace marrow
