#include "core/skin/parts.h"

#include "core/mesh/query/point_search.h"

namespace marrow {
namespace {

struct PartTuning {
    double hidden = 0.95;      ///< The part of a shell's area that must see no sky.
    double least_flesh = 0.45; ///< A shell with less flesh and skirt than this is not of the body.
    double group_say = 0.35; ///< How far its object and material count in that. Less than half, as an atlas mixes all.
    double grip = 1.5;       ///< In a hand's radii from the middle of its palm: what comes no nearer is not held.
    double least_prop =
        0.15; ///< The part of a held thing that the network takes for a prop. It misses much of a staff.
    double skirt_front = 0.05; ///< The least part of a skirt that is before the hips.
    double hang_height = 0.08; ///< In statures: a contact this much lower counts for 1 / e, as things hang from above.
};

constexpr PartTuning part_tuning;

template <class Value>
double mean_over(const Shell& shell, const SkinRegions& regions, const Value& value) {
    double sum = 0;
    for (const int node : shell.nodes)
        sum += regions.areas[node] * value(node);
    return shell.area > 0 ? sum / shell.area : 0;
}

/// Cloth about the legs is a skirt if it starts below the chest, or goes round to the front. Otherwise it is a cape.
bool can_be_skirt(const Shell& shell, const SkinRegions& regions, const BodyJoints& body,
                  const SkinEvidence& evidence) {
    const Mat3 axes = body_axes(body);
    const auto is_beyond = [&](int node, int axis, BodyJoint joint) {
        return axes.row(axis).dot(regions.nodes.col(node) - body.at(joint)) > 0;
    };
    const auto cloth = [&](int node) { return evidence.skirt[node]; };
    const auto cloth_in_front = [&](int node) { return is_beyond(node, 2, BodyJoint::Hips) ? cloth(node) : 0; };
    return std::ranges::none_of(shell.nodes, [&](int node) { return is_beyond(node, 1, BodyJoint::Waist); }) ||
           mean_over(shell, regions, cloth_in_front) > part_tuning.skirt_front * mean_over(shell, regions, cloth);
}

/// The hand that grips the shell, or -1.
int gripping_hand(const Shell& shell, const SkinRegions& regions, const Limbs& limbs, const SkinEvidence& evidence) {
    if (mean_over(shell, regions, [&](int node) { return regions.probabilities(index_of(SkinRegion::Prop), node); }) <
        part_tuning.least_prop)
        return -1;
    const Points points = gather(regions.nodes, shell.nodes);
    int hand = -1;
    double least = part_tuning.grip;
    for (int bone = 0; bone < count_of(limbs.skeleton()); ++bone) {
        const Bone& own = limbs.skeleton()[bone];
        if (own.role.part != BodyPart::Hand || evidence.weights.row(bone).isZero())
            continue;
        const Vec3 palm = (own.joint + own.tail()) / 2;
        const double radius = std::max(regions.radii[limbs.region_of_bone(bone)], own.length / 3);
        if (const double radii = (points.colwise() - palm).colwise().norm().minCoeff() / radius; radii < least) {
            least = radii;
            hand = bone;
        }
    }
    return hand;
}

/// Anchors each shell that touches something anchored, until no more do.
void spread_anchors(std::vector<Shell>& shells, const SkinRegions& regions, const Limbs& limbs,
                    const SkinEvidence& evidence, std::span<const NodeLink> contacts) {
    const Eigen::RowVectorXd heights =
        body_axes(limbs.body()).row(1) * regions.nodes / (part_tuning.hang_height * limbs.body().stature());
    const double top = heights.maxCoeff();
    for (bool spreads = true; spreads;) {
        Eigen::MatrixXd votes = Eigen::MatrixXd::Zero(evidence.weights.rows(), count_of(shells));
        for (const NodeLink& link : contacts) {
            for (const auto& [node, other] : {std::pair(link.node, link.other), {link.other, link.node}}) {
                const Shell& own = shells[regions.shells[node]];
                const Shell& touched = shells[regions.shells[other]];
                if (own.part != SurfacePart::Hanging || own.anchor >= 0)
                    continue;
                const double strength = link.conductance * std::exp(heights[node] - top);
                if (touched.anchor >= 0)
                    votes(touched.anchor, regions.shells[node]) += strength;
                else if (touched.part == SurfacePart::Body)
                    votes.col(regions.shells[node]) +=
                        strength * evidence.confidence[other] * evidence.weights.col(other).cast<double>();
            }
        }
        spreads = false;
        for (int shell = 0; shell < count_of(shells); ++shell) {
            if (int bone = 0; votes.col(shell).maxCoeff(&bone) > 0) {
                shells[shell].anchor = bone;
                spreads = true;
            }
        }
    }
}

} // namespace

std::vector<Shell> find_shells(const SkinRegions& regions) {
    std::vector<Shell> shells(regions.shell_count());
    for (int node = 0; node < regions.node_count(); ++node) {
        shells[regions.shells[node]].nodes.push_back(node);
        shells[regions.shells[node]].area += regions.areas[node];
    }
    for (Shell& shell : shells) {
        if (shells.size() > 1 &&
            mean_over(shell, regions, [&](int node) { return regions.is_hidden[node]; }) > part_tuning.hidden)
            shell.part = SurfacePart::Hidden;
    }
    return shells;
}

void sort_shells(std::vector<Shell>& shells, const SkinRegions& regions, const Limbs& limbs,
                 const SkinEvidence& evidence, std::span<const NodeLink> contacts) {
    const auto flesh_of = [&](const Shell& shell) {
        const double skirt = can_be_skirt(shell, regions, limbs.body(), evidence) ? 1 : 0;
        return mean_over(shell, regions, [&](int node) { return evidence.flesh[node] + skirt * evidence.skirt[node]; });
    };
    // What the artist made one object of one material is likely one thing, such as the cards of a head of hair.
    const int group_count = label_count(regions.shell_groups);
    std::vector<std::pair<double, double>> groups(group_count);
    const auto group_of_shell = [&](const Shell& shell) { return regions.shell_groups[&shell - shells.data()]; };
    for (const Shell& shell : shells) {
        groups[group_of_shell(shell)].first += shell.area * flesh_of(shell);
        groups[group_of_shell(shell)].second += shell.area;
    }
    const auto is_flesh = [&](const Shell& shell) {
        const auto [flesh, area] = groups[group_of_shell(shell)];
        return std::lerp(flesh_of(shell), flesh / area, group_count > 1 ? part_tuning.group_say : 0) >=
               part_tuning.least_flesh;
    };
    const Shell& fleshiest =
        *std::ranges::max_element(shells, {}, [&](const Shell& shell) { return shell.area * flesh_of(shell); });
    std::vector<int> body_nodes;
    for (Shell& shell : shells) {
        if (shell.nodes.empty() || shell.part == SurfacePart::Hidden)
            continue;
        if (&shell == &fleshiest || is_flesh(shell)) {
            body_nodes.insert(body_nodes.end(), shell.nodes.begin(), shell.nodes.end());
            continue;
        }
        shell.anchor = gripping_hand(shell, regions, limbs, evidence);
        shell.part = shell.anchor >= 0 ? SurfacePart::Held : SurfacePart::Hanging;
    }
    spread_anchors(shells, regions, limbs, evidence, contacts);
    if (body_nodes.empty())
        return;
    const PointSearch body(gather(regions.nodes, body_nodes));
    for (Shell& shell : shells) { // What floats, as a halo does, goes with the nearest skin.
        if (shell.part == SurfacePart::Hanging && shell.anchor < 0) {
            const auto nearest = [&](int node) { return body_nodes[body.nearest(regions.nodes.col(node))]; };
            const int node = std::ranges::min(shell.nodes, {}, [&](int own) {
                return (regions.nodes.col(nearest(own)) - regions.nodes.col(own)).norm();
            });
            evidence.weights.col(nearest(node)).maxCoeff(&shell.anchor);
        }
    }
}

} // namespace marrow
