#include "core/scan/scan_template.h"

#include "core/anatomy/standard_skeleton.h"
#include "core/base/assertion.h"
#include "core/base/parallel.h"
#include "core/mesh/objects.h"
#include "core/mesh/query/outer_surface.h"
#include "core/mesh/query/surface_query.h"
#include "core/numerics/nearest_column.h"
#include "core/predict/body/extra_bones.h"
#include "core/predict/predict.h"
#include "core/skin/body_weights.h"

namespace marrow {
namespace {

/// They lie about 1.3% of a person's height apart, which is enough for a hand though not for its fingers.
constexpr int node_count = 3000;

/// Where three patches meet.
std::vector<Triangle> patch_triangles(const Patches& patches, std::span<const Triangle> triangles) {
    std::vector<Triangle> coarse;
    for (const auto& [a, b, c] : triangles) {
        Triangle corners{patches.of_vertex[a], patches.of_vertex[b], patches.of_vertex[c]};
        std::ranges::rotate(corners, std::ranges::min_element(corners));
        if (corners[0] != corners[1] && corners[1] != corners[2] && corners[2] != corners[0])
            coarse.push_back(corners);
    }
    std::ranges::sort(coarse);
    coarse.erase(std::ranges::unique(coarse).begin(), coarse.end());
    return coarse;
}

/// How the skin around each node is turned and stretched. Rotations alone would leave a dimple between the nodes
/// wherever it grows. With the edges e before and e' after, and the node's rotation R,
///     F = (Σ e' eᵀ + ε R) (Σ e eᵀ + ε I)⁻¹
std::vector<Mat3> deformation_gradients(const Graph& graph, const Points& rest, const ElasticShape& shape) {
    constexpr double toward_rotation = 0.05; // ε, in Σ |e|². The edges say nothing of the way through the skin.
    std::vector<Mat3> gradients;
    for (int node = 0; node < graph.size(); ++node) {
        const Points before = rest(Eigen::all, graph[node]).colwise() - rest.col(node);
        const Points after = shape.positions()(Eigen::all, graph[node]).colwise() - shape.positions().col(node);
        const double epsilon = toward_rotation * before.squaredNorm();
        gradients.push_back(
            epsilon > 0 ? Mat3((after.lazyProduct(before.transpose()) + epsilon * shape.rotation(node)) *
                               Mat3(before.lazyProduct(before.transpose()) + epsilon * Mat3::Identity()).inverse())
                        : shape.rotation(node));
    }
    return gradients;
}

} // namespace

NodeMesh::NodeMesh(Mesh mesh, const OrientedPoints& seen) : whole_(std::move(mesh)) {
    MARROW_ASSERT(count_of(seen.positions) > 0);
    const Welding welding = weld(std::array<const Points*, 1>{&whole_.positions}, moving_triangles(whole_));
    const std::vector<Triangle> triangles = welding.apply(moving_triangles(whole_));
    welded_ = welding.nearest_welded(whole_.positions);
    sources_ = welding.sources;
    welded_positions_ = gather(whole_.positions, welding.sources);
    patches_ = make_patches(connected_graph(std::array<const Points*, 1>{&welded_positions_}, triangles),
                            welded_positions_, node_count);
    coarse_ = make_mesh(gather(welded_positions_, patches_.seeds), patch_triangles(patches_, triangles));
    const Vec3 origin = seen.positions.col(0);
    const Points outside = gather(seen.normals, NearestColumn((seen.positions.colwise() - origin).cast<float>())
                                                    .find((coarse_.positions.colwise() - origin).cast<float>()));
    normals_ = triangles.empty() ? outside : patch_points(patches_, welded_positions_, triangles).normals;
    normals_ *= normals_.cwiseProduct(outside).sum() < 0 ? -1 : 1;
}

std::vector<int> NodeMesh::vertices() const {
    std::vector<int> vertices = patches_.seeds;
    for (int& vertex : vertices)
        vertex = sources_[vertex];
    return vertices;
}

Points NodeMesh::deformed(const Points& nodes) const {
    const Graph whole_skin = without_webbing(graph(), coarse_.positions, nodes);
    ElasticShape shape(whole_skin, {coarse_.positions, normals_});
    for (int round = 0; round < 4; ++round) // Each node's rotation also leans on its neighbours' last.
        shape.place(nodes);
    const std::vector<Mat3> gradients = deformation_gradients(whole_skin, coarse_.positions, shape);
    Points moved = Points::Zero(3, whole_.vertex_count());
    parallel_for(count_of(moved), 4096, [&](int vertex) {
        const auto& [nearby, shares] = patches_.blends[welded_[vertex]];
        for (int k = 0; k < count_of(nearby); ++k)
            moved.col(vertex) +=
                shares[k] * (nodes.col(nearby[k]) +
                             gradients[nearby[k]] * (whole_.positions.col(vertex) - coarse_.positions.col(nearby[k])));
    });
    return moved;
}

Eigen::VectorXf NodeMesh::interpolate(const Eigen::VectorXf& values) const {
    MARROW_ASSERT(values.size() == patches_.count());
    Eigen::VectorXf result(welded_.size());
    for (int vertex = 0; vertex < count_of(welded_); ++vertex) {
        const auto& [patches, shares] = patches_.blends[welded_[vertex]];
        result[vertex] = std::clamp(values(patches).dot(Eigen::Vector4f(shares.data())), 0.0F, 1.0F);
    }
    return result;
}

SkinWeights NodeMesh::interpolate(const SkinWeights& weights) const {
    MARROW_ASSERT(weights.vertex_count() == patches_.count());
    SkinWeights result(count_of(welded_), weights.limit());
    WeightMixer mixer;
    for (int vertex = 0; vertex < count_of(welded_); ++vertex) {
        const auto& [patches, shares] = patches_.blends[welded_[vertex]];
        for (int k = 0; k < count_of(patches); ++k)
            mixer.add(weights[patches[k]], shares[k]);
        mixer.pour(result, vertex);
    }
    return result;
}

Rig first_rig(const NodeMesh& nodes, const FoundBody& found, BodyKind kind, const std::string& name,
              const Network* free_skeleton) {
    constexpr int influences = 4;
    constexpr double detail = 0.8; // Too many joints do less harm to a fit than too few.
    if (kind == BodyKind::Free)
        return predict_rig(nodes.coarse(), name, free_skeleton, {detail, influences}).rig;
    const SkinRegions regions(nodes.coarse(), found);
    Rig rig{nodes.coarse(), standard_skeleton(found.joints), {}};
    rig.body = kind;
    rig.weights =
        body_weights(rig.mesh, rig.skeleton, std::vector(rig.skeleton.size(), true), found.joints, regions, influences);
    add_extra_bones(rig, regions, detail, std::nullopt);
    return rig;
}

Eigen::VectorXd pliancy_of(const NodeMesh& nodes, const Rig& rig, bool is_artists, std::span<const Side> good_hands) {
    constexpr double of_features = 0.001; // Enough for all of a head's nodes together to place it.
    Eigen::VectorXd pliancy = Eigen::VectorXd::Ones(rig.mesh.vertex_count());
    if (nodes.whole().triangles().empty())
        return pliancy;
    const SurfaceQuery surface(nodes.whole().positions, nodes.whole().triangles());
    const double size = diagonal(nodes.whole().positions);
    parallel_for(rig.mesh.vertex_count(), 256, [&](int node) {
        const auto part = [&](int bone) { return rig.skeleton[bone].role.part; };
        for (const auto& [bone, weight] : rig.weights[node]) {
            const bool is_good = is_artists || std::ranges::count(good_hands, rig.skeleton[bone].role.side) > 0;
            if (is_good && (part(bone) == BodyPart::Head || part(bone) == BodyPart::Hand))
                pliancy[node] *= std::pow(of_features, weight);
        }
        if ((is_artists || part(rig.weights.leading_bone(node)) == BodyPart::Head) &&
            open_side(surface, nodes.coarse().positions.col(node), size).isZero())
            pliancy[node] = 0;
    });
    return pliancy;
}

Pose pose_like(const Skeleton& skeleton, const BodyJoints& body) {
    const Skeleton aimed = standard_skeleton(body);
    std::vector<Quat> world_rotations;
    Pose pose(skeleton.size());
    for (const Bone& bone : skeleton) {
        const int same = is_standard(bone.role) ? find_role(aimed, bone.role) : -1;
        const Quat inherited = bone.parent < 0 ? Quat::Identity() : world_rotations[bone.parent];
        BonePose& own = pose[world_rotations.size()];
        world_rotations.push_back(same < 0 ? inherited : aimed[same].axes * bone.axes.conjugate());
        own.rotation = (inherited.conjugate() * world_rotations.back()).normalized();
        if (bone.parent < 0 && same >= 0)
            own.translation = aimed[same].joint - bone.joint;
    }
    return pose;
}

} // namespace marrow
