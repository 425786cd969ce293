#include "core/skin/body_weights.h"

#include "core/base/assertion.h"
#include "core/base/parallel.h"
#include "core/predict/diffusion_weights.h"
#include "core/skin/boots.h"
#include "core/skin/elastic_weights.h"
#include "core/skin/rigid_pieces.h"
#include "core/skin/test_poses.h"

namespace marrow {
namespace {

struct WeightTuning {
    double smoothing = 0.014;       ///< In statures: how far a sure weight reaches along the skin.
    double least_confidence = 1e-5; ///< So that the problem has one answer on any shell.
    double anchored = 0.05;         ///< The confidence that what hangs goes with its anchor, where it touches nothing.
    double fused = 0.01;            ///< The conductance that is left between two limbs that are fused.
    double elastic_hold = 0.05;     ///< How firmly the smooth weights stand against the poses.
    double hidden = 0.05;           ///< What a hidden shell counts for.
    float faint = 0.01F;            ///< Taken off every weight, so that a bone fades away.
};

constexpr WeightTuning weight_tuning;

/// For each node. Hidden shells are left out of the volume, which an inner wall would make hollow.
SkinWeights heat_at_nodes(const SkinRegions& regions, std::span<const Shell> shells, const Skeleton& skeleton,
                          const std::vector<bool>& deforms) {
    constexpr int bones_heard = 6;
    std::vector<Triangle> visible = regions.triangles;
    std::erase_if(visible, [&](const Triangle& triangle) {
        return shells[regions.vertex_shells[triangle[0]]].part == SurfacePart::Hidden;
    });
    return diffuse_weights(make_mesh(regions.positions, visible.empty() ? regions.triangles : visible), skeleton,
                           bones_heard, deforms)
        .gathered(regions.patches.seeds);
}

/// What hangs or is held has no say of its own.
void defer_to_anchors(std::span<const Shell> shells, SkinEvidence& evidence) {
    for (const Shell& shell : shells) {
        if (shell.anchor < 0)
            continue;
        for (const int node : shell.nodes) {
            evidence.weights.col(node) = Eigen::VectorXf::Unit(evidence.weights.rows(), shell.anchor);
            evidence.confidence[node] = weight_tuning.anchored;
        }
    }
}

/// For each node, how much it counts. What cannot be seen must not bend what can.
Eigen::VectorXd importance_of_nodes(std::span<const Shell> shells, const SkinRegions& regions) {
    Eigen::VectorXd importance(regions.node_count());
    for (int node = 0; node < regions.node_count(); ++node)
        importance[node] = shells[regions.shells[node]].part == SurfacePart::Hidden ? weight_tuning.hidden : 1;
    return importance;
}

/// Weakens each link as far as its two nodes are of limbs that do not meet there.
/// @param of_limbs limbs x nodes. @param least what is left of a link between limbs that have nothing in common.
void weaken_across_limbs(std::span<NodeLink> links, const SkinRegions& regions, const Limbs& limbs,
                         const SkinEvidence& evidence, const Eigen::MatrixXf& of_limbs, double least) {
    parallel_for(count_of(links), 1024, [&](int index) {
        NodeLink& link = links[index];
        int limb = 0;
        int other = 0;
        of_limbs.col(link.node).maxCoeff(&limb);
        of_limbs.col(link.other).maxCoeff(&other);
        const double cloth = std::min(evidence.skirt[link.node], evidence.skirt[link.other]); // It spans the legs.
        const double affinity = limb_affinity(regions, limbs, limb, other,
                                              (regions.nodes.col(link.node) + regions.nodes.col(link.other)) / 2);
        link.conductance *= std::max({least, cloth, affinity});
    });
}

SkinWeights on_vertices(const Eigen::MatrixXf& at_nodes, const SkinRegions& regions, int influences) {
    SkinWeights weights(count_of(regions.positions), influences);
    parallel_chunks(weights.vertex_count(), 2048, [&](Chunk chunk) {
        std::vector<Influence> all(at_nodes.rows());
        Eigen::VectorXf blend(at_nodes.rows());
        for (int vertex = chunk.begin; vertex < chunk.end; ++vertex) {
            const auto& [nodes, shares] = regions.patches.blends[vertex];
            const bool has_own_node = std::ranges::any_of(all_indices(count_of(nodes)), [&](int k) {
                return shares[k] > 0 && regions.shells[nodes[k]] == regions.vertex_shells[vertex];
            });
            blend.setZero();
            for (int k = 0; k < count_of(nodes); ++k) {
                if (!has_own_node || regions.shells[nodes[k]] == regions.vertex_shells[vertex])
                    blend += shares[k] * at_nodes.col(nodes[k]);
            }
            for (int bone = 0; bone < count_of(all); ++bone)
                all[bone] = {bone, blend[bone] / blend.sum()};
            // Less the first weight that is left out, so that a bone is never cut off.
            const int kept = std::min(influences, count_of(all) - 1);
            std::ranges::partial_sort(all, all.begin() + kept + 1, std::greater<>(), &Influence::weight);
            const float cutoff =
                std::min(all[0].weight / 2, std::max(weight_tuning.faint, kept == influences ? all[kept].weight : 0));
            for (Influence& influence : all)
                influence.weight -= cutoff;
            weights.set(vertex, std::span(all).first(kept + 1));
        }
    });
    return weights;
}

} // namespace

SkinWeights body_weights(const Mesh& mesh, const Skeleton& skeleton, const std::vector<bool>& deforms,
                         const BodyJoints& body, const SkinRegions& regions, int influences,
                         std::vector<Shell>* sorted) {
    MARROW_ASSERT(count_of(regions.welded) == mesh.vertex_count() && std::ranges::count(deforms, true) > 0);
    const Limbs limbs(skeleton, body);
    const double stature = body.stature();
    std::vector<Shell> shells = find_shells(regions);
    SkinEvidence evidence = gather_evidence(regions, limbs, deforms, heat_at_nodes(regions, shells, skeleton, deforms));
    std::vector<NodeLink> links = surface_links(regions);
    std::vector<NodeLink> contacts = contact_links(regions, stature);
    sort_shells(shells, regions, limbs, evidence, contacts);
    defer_to_anchors(shells, evidence);
    const Eigen::VectorXd importance = importance_of_nodes(shells, regions);
    evidence.confidence.array() *= importance.array(); // Once more than its links, so that it follows what covers it.
    for (std::vector<NodeLink>* kind : {&links, &contacts}) {
        for (NodeLink& link : *kind)
            link.conductance *= std::min(importance[link.node], importance[link.other]);
    }

    // A point cloud has no area, so its nodes are taken to lie evenly on a person's.
    constexpr double usual_area = 0.6;
    const Eigen::VectorXd areas =
        regions.areas.cwiseProduct(importance) * (regions.triangles.empty()
                                                      ? usual_area * stature * stature
                                                      : vertex_areas(regions.positions, regions.triangles).sum());
    const double least_area = weight_tuning.least_confidence * areas.mean();
    const Eigen::VectorXd holds =
        (areas.cwiseMax(least_area).array() * evidence.confidence.array().max(weight_tuning.least_confidence)) /
        std::pow(weight_tuning.smoothing * stature, 2);
    // First only which limb each node is of, so that limbs that touch or are fused can be told to let go.
    const Eigen::MatrixXf of_limbs = inpaint(limbs.membership().lazyProduct(evidence.weights), holds, links);
    weaken_across_limbs(links, regions, limbs, evidence, of_limbs, weight_tuning.fused);
    weaken_across_limbs(contacts, regions, limbs, evidence, of_limbs, 0);
    links.insert(links.end(), contacts.begin(), contacts.end());
    Eigen::MatrixXf at_nodes = inpaint(evidence.weights, holds, links);

    std::vector<std::vector<Transform>> poses;
    for (const TestPose& test : test_poses(skeleton, body))
        poses.push_back(skinning_transforms(skeleton, test.pose));
    relax_weights(at_nodes, regions.nodes, weight_tuning.elastic_hold * areas.cwiseMax(least_area), links, poses);

    SkinWeights weights = on_vertices(at_nodes, regions, influences);
    keep_boots_to_one_leg(weights, regions, limbs);
    stiffen_pieces(weights, regions, limbs, shells);
    if (sorted != nullptr)
        *sorted = std::move(shells);
    return weights.gathered(regions.welded);
}

} // namespace marrow
