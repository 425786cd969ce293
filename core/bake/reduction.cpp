#include "core/bake/reduction.h"

#include "core/bake/folds.h"
#include "core/bake/rig_subset.h"
#include "core/bake/tangents.h"
#include "core/bake/wedges.h"
#include "core/base/progress.h"
#include "core/mesh/morphs.h"
#include "core/rig/skinning/skinning.h"

#include <meshoptimizer.h>

namespace marrow {
namespace {

/// In radians: enough to keep a few loops at a knee, and too little to fold it.
constexpr double telling_bend_of_joint = 0.6;

/// A cosine. Corners whose normals were further apart than this keep a hard edge between them.
constexpr float hard_edge = 0.87F;

/// Seams are given up if keeping them makes the error this many times as large,
constexpr double costly_seams = 3;

/// and larger than this part of the size, which shows in a silhouette.
constexpr double visible_error = 0.003;

/// A mesh that cannot reach its count keeps up to this many times the fewest triangles that it could have.
constexpr double nearly_as_light = 1.33;

/// Each allows twice the error of the last, so the first allows a thousandth of the size.
constexpr int careful_steps = 10;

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

/// The triangles that meshoptimizer leaves, and how far the surface moved.
struct Collapsed {
    std::vector<unsigned> corners;
    float error = 0;
};

Collapsed collapse(const Collapsed& before, std::span<const Vec3f> places, int triangles, float most_error) {
    Collapsed after{std::vector<unsigned>(before.corners.size())};
    after.corners.resize(meshopt_simplify(after.corners.data(), before.corners.data(), before.corners.size(),
                                          places[0].data(), places.size(), sizeof(Vec3f), std::size_t{3} * triangles,
                                          most_error, 0, &after.error));
    after.error += before.error;
    poll_cancellation();
    return after;
}

/// Where seams put the count out of reach, meshoptimizer goes on until all that has no seam is gone, such as the eyes.
/// So that case is done again in steps, until it is nearly as light.
Collapsed collapse_within_reason(const Collapsed& dense, std::span<const Vec3f> places, int triangles) {
    Collapsed lightest = collapse(dense, places, triangles, 1);
    if (count_of(lightest.corners) <= 3 * triangles)
        return lightest;
    Collapsed careful = dense;
    for (int step = 0; step < careful_steps; ++step) {
        careful = collapse(careful, places, triangles, std::ldexp(1.0F, step - careful_steps));
        if (count_of(careful.corners) <= nearly_as_light * count_of(lightest.corners))
            return careful;
    }
    return lightest;
}

/// The triangles that are left, between wedges, in an order that suits a vertex cache.
std::vector<Triangle> kept_triangles(const Mesh& mesh, const Points& moved, const Welding& welding,
                                     const Wedges& wedges, int triangles, double& error) {
    std::vector<int> vertices;
    for (const Wedges::First& first : wedges.firsts)
        vertices.push_back(welding.sources[welding.of_vertex[mesh.surface->corners[first.corner]]]);
    const Vec3 centre = moved.rowwise().mean();
    std::vector<Vec3f> places;
    for (const int vertex : vertices)
        places.emplace_back((moved.col(vertex) - centre).cast<float>());
    const std::vector<Triangle> dense = wedges.triangles_of(*mesh.surface);
    Collapsed all;
    for (const Triangle& triangle : dense)
        all.corners.insert(all.corners.end(), triangle.begin(), triangle.end());
    Collapsed left = collapse_within_reason(all, places, triangles);
    error = left.error;
    meshopt_optimizeVertexCache(left.corners.data(), left.corners.data(), left.corners.size(), places.size());
    std::vector<Triangle> kept(left.corners.size() / 3);
    for (std::size_t corner = 0; corner < left.corners.size(); ++corner)
        kept[corner / 3][corner % 3] = static_cast<int>(left.corners[corner]);
    return without_folds(std::move(kept), gather(mesh.positions, vertices), dense);
}

/// For each corner of the reduced mesh, the corner of its wedge whose normal suits its new triangle best.
std::vector<int> best_corners(const Mesh& dense, const Mesh& reduced, const Wedges& wedges,
                              std::span<const Triangle> kept) {
    std::vector<std::vector<int>> users(wedges.firsts.size());
    std::vector<int> best;
    for (const Triangle& triangle : kept) {
        for (const int wedge : triangle) {
            users[wedge].push_back(count_of(best));
            best.push_back(wedges.firsts[wedge].corner);
        }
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

/// @param own for each corner of the reduced mesh, the dense one whose normal it takes.
/// @param uv_corners for each of its triangles, those whose UVs it has.
void carry_normals(const Mesh& dense, Mesh& reduced, std::span<const int> own, std::span<const Triangle> uv_corners,
                   UvSeams seams) {
    // A normal map is relative to the normals and tangents that it was made for.
    const bool are_needed =
        seams != UvSeams::Drop && std::ranges::any_of(dense.surface->materials, [](const Material& material) {
            return !material.texture(TextureSlot::Normal).empty();
        });
    for (int corner = 0; corner < count_of(own); ++corner) {
        const Vec3f normal = reduced.normals.emplace_back(dense.normals[own[corner]]);
        if (!are_needed || dense.tangents.empty())
            continue;
        Eigen::Vector4f& tangent = reduced.tangents.emplace_back(
            dense.tangents[seams == UvSeams::Keep ? own[corner] : uv_corners[corner / 3][corner % 3]]);
        if (const Vec3f across = normal.cross(tangent.head<3>()); seams == UvSeams::Cross)
            tangent.head<3>() = across.isZero() ? normal.unitOrthogonal() : across.cross(normal).normalized();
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
    const Wedges wedges = find_wedges(dense, welding, seams == UvSeams::Keep);
    ReducedRig reduced{.rig = {}, .sources = {}, .seams = seams};
    std::vector<Triangle> kept = kept_triangles(rig.mesh, moved, welding, wedges, triangles, reduced.error);
    // In the order of their objects and materials, which is how files hold them.
    std::ranges::stable_sort(kept, {}, [&](const Triangle& triangle) {
        const int face = wedges.firsts[triangle[0]].face;
        return std::pair(dense.face_parts.empty() ? 0 : dense.face_parts[face],
                         dense.face_materials.empty() ? 0 : dense.face_materials[face]);
    });
    std::vector<Triangle> corners;
    for (const auto& [a, b, c] : kept)
        corners.push_back({wedges.firsts[a].corner, wedges.firsts[b].corner, wedges.firsts[c].corner});
    const std::vector<Triangle> uv_corners =
        seams == UvSeams::Cross ? within_uv_islands(rig.mesh, welding, corners) : corners;

    VertexSubset subset(rig.mesh.vertex_count());
    Surface surface = without_faces(dense);
    for (int triangle = 0; triangle < count_of(kept); ++triangle) {
        std::array<int, 3> vertices{};
        for (int i = 0; i < 3; ++i)
            vertices[i] = subset.take(dense.corners[corners[triangle][i]]);
        add_face_like(surface, vertices, dense, wedges.firsts[kept[triangle][0]].face, uv_corners[triangle]);
    }
    reduced.sources = subset.sources();
    reduced.rig = on_vertices(rig, std::move(surface), reduced.sources);
    if (!rig.mesh.normals.empty())
        carry_normals(rig.mesh, reduced.rig.mesh, best_corners(rig.mesh, reduced.rig.mesh, wedges, kept), uv_corners,
                      seams);
    return reduced;
}

ReducedRig reduce_sparing_seams(const Rig& rig, int triangles, UvSeams otherwise) {
    ReducedRig kept = reduce(rig, triangles, UvSeams::Keep);
    const bool is_over_limit = count_of(kept.rig.mesh.triangles()) > triangles;
    const bool has_seams = !rig.mesh.surface->uvs.empty() || !rig.mesh.surface->colours.empty();
    if (!has_seams || (!is_over_limit && kept.error <= visible_error))
        return kept;
    ReducedRig free = reduce(rig, triangles, otherwise);
    const bool is_lighter = is_over_limit && free.rig.mesh.triangles().size() < kept.rig.mesh.triangles().size();
    return is_lighter || kept.error > costly_seams * free.error ? std::move(free) : std::move(kept);
}

} // namespace marrow
