#include "core/scan/scan_fitting.h"

#include "core/anatomy/standard_skeleton.h"
#include "core/base/assertion.h"
#include "core/base/parallel.h"
#include "core/base/rotation.h"
#include "core/base/tree.h"
#include "core/fit/track/pose_equations.h"

namespace marrow {
namespace {

/// Lengths are in unit space, and angles in radians.
struct FittingTuning {
    // Posing:
    int few_nodes = 1000;
    int posing_points = 3000;
    int posing_probes = 1200;
    double tangential_weight = 0.1; ///< How much sliding along the surface counts, beside leaving it.
    double far_drag = 0.2;          ///< The same in a step of the pose. Far off, the nearest point is the best guide.
    double near_drag = 0.04;        ///< Once the whole body is near, it only holds a limb back from sliding home.
    double near_reach = 0.03;       ///< The reach from which it is near.
    double joint_stiffness = 2e-3;  ///< Toward the starting pose. It holds what the points do not, as a limb's twist.
    double landmark_weight = 60;    ///< In nodes.
    double cauchy_scale = 1.5; ///< In ICP reaches or inlier distances, so that a match at one of those still counts.
    double cost_scale = 0.008; ///< Of the Cauchy loss: about the distance that sparse sampling alone leaves.
    double node_cost_weight = 0.4; ///< Of a node's match, beside a scan point's: skin over a hole has no partner.
    double inlier_distance = 0.02; ///< About a limb's radius. The factors on it below widen it for single tests.

    double off_hinge = 0.55; ///< How far the axis of a knee or a hock may tilt,
    double ankle_turn = 1;   ///< and a person's foot turn, from where the template has them.
    double ear_turn = 0.35;  ///< At each bone of an ear.

    // Trying limbs again:
    double retry_angle = 0.9;        ///< About 50°, to leave the nearest minimum.
    double wide_twist = 2.2;         ///< In retry angles, for forearms and hands, which may be twisted much further.
    double worth_retry = 0.02;       ///< The least part of the cost that a limb's other rotation must save.
    double limb_reach = 1.2;         ///< In the limb's lengths: scan points this near its joint may be its own.
    double unexplained_factor = 1.2; ///< Beyond it, a scan point is not of the skin that it is matched with.
    int tail_stride = 3;             ///< A tail is tried from every third bone, as its bones are short.
    int fewest_limb_nodes = 12;
    int most_limb_nodes = 240;

    // Wrapping:
    int wrapping_probes = 4000;
    double inlier_factor = 1.25; ///< Within it, a match counts toward `Wrapping::inlier_fraction`.
    double along_surface = 0.15; ///< How hard a match draws along the surface, beside 1 across it.
    double damping = 0.01; ///< The weight of staying put, likewise, so skin with no match goes with its neighbours.
    double confidence_intercept = 2.5; ///< With the slope, confidence is full up to 1.2 inlier distances
    double confidence_slope = 1.25;    ///< and gone at 2.
    double least_confidence = 0.03;    ///< Skin that no scan shows must still be held somewhere.
    double most_stretch = 2.2;         ///< Skin never stretches this much, so such an edge is webbing.
    double outlier_distance = 0.06;    ///< Residuals are capped here: a point further off is not of the character.
};

constexpr FittingTuning fitting_tuning;

bool is_inside(const NodeRig& nodes, int node) {
    return nodes.pliancy.size() > 0 && nodes.pliancy[node] == 0;
}

/// The weight that reweighted least squares gives a residual under the Cauchy loss.
double cauchy_weight(double value, double scale) {
    return 1 / (1 + value * value / (scale * scale));
}

/// Mostly the point-to-plane distance, as both sets of points are sparse. For an offset d and the scan's normal n,
///     residual² = (d · n)² + tangential_weight · (|d|² - (d · n)²)
double match_residual(const Match& match, const OrientedPoints& nodes, const OrientedPoints& scan) {
    const Vec3 offset = scan.positions.col(match.point) - nodes.positions.col(match.node);
    const double along_normal = offset.dot(scan.normals.col(match.point));
    return std::sqrt(along_normal * along_normal +
                     fitting_tuning.tangential_weight * (offset.squaredNorm() - along_normal * along_normal));
}

Quat limited(const Quat& rotation, double most) {
    const Vec3 turn = rotation_vector(rotation);
    return turn.norm() > most ? from_rotation_vector(most * turn.normalized()) : rotation;
}

/// Else a foot that is pressed to the other leg folds back onto its own shin, and ears hide that a head is askew.
void keep_joints_in_range(const Rig& rig, Pose& pose) {
    const bool is_person = rig.body == BodyKind::Humanoid;
    for (int bone = 0; bone < rig.bone_count(); ++bone) {
        Quat& rotation = pose[bone].rotation;
        const BodyPart part = rig.skeleton[bone].role.part;
        if (part == BodyPart::Ear)
            rotation = limited(rotation, fitting_tuning.ear_turn);
        if (is_person && (part == BodyPart::Foot || part == BodyPart::Toes))
            rotation = limited(rotation, fitting_tuning.ankle_turn);
        if (rig.body != BodyKind::Free && (part == BodyPart::Shin || (part == BodyPart::Foot && !is_person))) {
            const Vec3 hinge = rig.skeleton[bone].axes * Vec3::UnitX();
            const Quat aside = turn_between(hinge, rotation * hinge);
            rotation = limited(aside, fitting_tuning.off_hinge) * aside.conjugate() * rotation;
        }
    }
}

/// The bones at which a limb, the head, a hand or a foot starts, and the first of each free branch.
std::vector<int> limb_starts(const Skeleton& skeleton) {
    std::vector<int> starts;
    for (int bone = 1; bone < count_of(skeleton); ++bone) {
        const BodyPart part = skeleton[bone].role.part;
        const bool branches = std::ranges::count(skeleton, skeleton[bone].parent, &Bone::parent) > 1;
        if (part == BodyPart::Head || part == BodyPart::UpperArm || part == BodyPart::Forearm ||
            part == BodyPart::Hand || part == BodyPart::Shin || part == BodyPart::Foot ||
            (part == BodyPart::Tail && skeleton[bone].role.segment % fitting_tuning.tail_stride == 0) ||
            (branches && part != BodyPart::Spine && part != BodyPart::Shoulder && part != BodyPart::Ear))
            starts.push_back(bone);
    }
    return starts;
}

/// As rotation vectors. A limb that was aimed by its joints is open only in its twist, but its end may point anywhere.
std::vector<Vec3> trial_rotations(const Bone& bone, bool was_aimed) {
    using enum BodyPart;
    const BodyPart part = bone.role.part;
    std::vector<Vec3> rotations;
    for (const double sign : {-fitting_tuning.retry_angle, fitting_tuning.retry_angle}) {
        if (bone.role.is_known() && part != Tail)
            rotations.emplace_back(0, sign, 0);
        if (part == Forearm || part == Hand)
            rotations.emplace_back(0, fitting_tuning.wide_twist * sign, 0);
        if (!was_aimed || part == None || part == Tail || part == Foot || part == Paw)
            rotations.insert(rotations.end(), {Vec3(sign, 0, 0), Vec3(0, 0, sign)});
    }
    for (Vec3& rotation : rotations)
        rotation = bone.axes * rotation;
    return rotations;
}

/// The poses that a limb is tried from: turned, looking aside, untwisted, and held as its twin is.
std::vector<Pose> trial_poses(const Rig& rig, const Pose& start, int limb, bool was_aimed) {
    const Skeleton& skeleton = rig.skeleton;
    std::vector<Pose> trials;
    for (const Vec3& rotation : trial_rotations(skeleton[limb], was_aimed))
        trials.emplace_back(start)[limb].rotation *= from_rotation_vector(rotation);
    const Role& role = skeleton[limb].role;
    const std::vector<int> parents = parents_of(skeleton);
    // A muzzle that looks far to one side is easily taken for an ear.
    if (const auto body = role.part == BodyPart::Neck ? body_joints_of(skeleton, rig.body) : std::nullopt) {
        const int head = find_role(skeleton, {BodyPart::Head});
        const Vec3 up = body_axes(*body).row(1);
        for (const double angle : {-fitting_tuning.retry_angle, fitting_tuning.retry_angle}) {
            Pose& aside = trials.emplace_back(start);
            for (int bone = 0; bone < count_of(skeleton); ++bone) {
                if (descends_from(parents, bone, limb))
                    aside[bone].rotation = from_rotation_vector((bone == limb || bone == head ? angle : 0) * up);
            }
        }
    }
    const int twin = role.side == Side::Centre || !role.is_known() ? -1 : find_role(skeleton, role.mirrored());
    Pose untwisted = start;
    Pose mirrored = start;
    double twists = 0;
    for (int bone = 0; bone < count_of(skeleton); ++bone) {
        if (!descends_from(parents, bone, limb))
            continue;
        const Vec3 along = skeleton[bone].axes * Vec3::UnitY();
        untwisted[bone].rotation = turn_between(along, start[bone].rotation * along);
        twists += untwisted[bone].rotation.angularDistance(start[bone].rotation);
        if (const int other = twin < 0 ? -1 : find_role(skeleton, skeleton[bone].role.mirrored()); other >= 0) {
            // Mirrored in the plane with the normal n, a rotation vector v becomes 2 (n · v) n - v.
            const Vec3 normal = (skeleton[limb].joint - skeleton[twin].joint).normalized();
            const Vec3 turn = rotation_vector(start[other].rotation);
            mirrored[bone].rotation = from_rotation_vector(2 * normal.dot(turn) * normal - turn);
        }
    }
    if (twists > fitting_tuning.retry_angle)
        trials.push_back(std::move(untwisted));
    if (twin >= 0 && role.part == BodyPart::Thigh)
        trials.push_back(std::move(mirrored));
    if (start[limb].rotation.angularDistance(Quat::Identity()) > fitting_tuning.retry_angle)
        trials.emplace_back(start)[limb].rotation.setIdentity();
    return trials;
}

/// A few of the limb's nodes, and those of the scan's points that the rest of the body does not explain.
std::optional<std::pair<NodeRig, ScanTarget>> limb_problem(const NodeRig& nodes, const ScanTarget& scan,
                                                           const Pose& pose, int limb) {
    const std::vector<int> parents = parents_of(nodes.rig.skeleton);
    const auto is_own = [&](int node) { return descends_from(parents, nodes.rig.weights.leading_bone(node), limb); };
    const OrientedPoints posed = nodes.all.posed(pose);
    const int count = count_of(posed.positions);
    std::vector<int> own = all_indices(count);
    std::erase_if(own, [&](int node) { return !is_own(node) || is_inside(nodes, node); });
    if (count_of(own) < fitting_tuning.fewest_limb_nodes)
        return std::nullopt;
    const Vec3 joint = skinning_transforms(nodes.rig.skeleton, pose)[limb] * nodes.rig.skeleton[limb].joint;
    const double reach =
        fitting_tuning.limb_reach * (gather(posed.positions, own).colwise() - joint).colwise().norm().maxCoeff();
    std::vector<int> points;
    for (const Match& match : Matcher(scan.points, fitting_tuning.wrapping_probes, scan.tag_weight / 4)
                                  .match_points(posed, nodes.tags, fitting_tuning.wrapping_probes)) {
        if (is_own(match.node) ||
            (match.distance > fitting_tuning.unexplained_factor * fitting_tuning.inlier_distance &&
             (scan.points.surface.positions.col(match.point) - joint).norm() < reach))
            points.push_back(match.point);
    }
    if (count_of(points) < fitting_tuning.fewest_limb_nodes)
        return std::nullopt;
    const int stride = chunk_count(count_of(own), fitting_tuning.most_limb_nodes);
    for (int i = 0; i * stride < count_of(own); ++i)
        own[i] = own[1L * i * stride];
    own.resize(chunk_count(count_of(own), stride));
    points.resize(std::min(count_of(points), 3 * fitting_tuning.most_limb_nodes / 2));
    const OrientedPoints& surface = scan.points.surface;
    Rig limb_rig{{gather(nodes.rig.mesh.positions, own)}, nodes.rig.skeleton, nodes.rig.weights.gathered(own)};
    limb_rig.body = nodes.rig.body;
    return {
        {NodeRig(std::move(limb_rig), gather(nodes.all.rest.normals, own), nodes.tags(Eigen::all, own)),
         {{{gather(surface.positions, points), gather(surface.normals, points)}, scan.points.tags(Eigen::all, points)},
          {},
          scan.tag_weight}}};
}

} // namespace

NodeRig::NodeRig(Rig given, const Points& normals, LimbTags given_tags, Eigen::VectorXd given_pliancy)
    : rig(std::move(given)), tags(std::move(given_tags)), all{rig.skeleton, {rig.mesh.positions, normals}, rig.weights},
      pliancy(std::move(given_pliancy)) {
    MARROW_ASSERT(count_of(normals) == rig.mesh.vertex_count() && tags.cols() == normals.cols());
    std::vector<int> chosen; // The nodes lie along a space-filling curve, so any stride is an even sample.
    for (int node = 0; node < count_of(normals); node += chunk_count(count_of(normals), fitting_tuning.few_nodes))
        chosen.push_back(node);
    std::erase_if(chosen, [&](int node) { return is_inside(*this, node); });
    few = {rig.skeleton, {gather(rig.mesh.positions, chosen), gather(normals, chosen)}, rig.weights.gathered(chosen)};
    few_tags = tags(Eigen::all, chosen);
}

Pose pose_to_scan(const NodeRig& nodes, const ScanTarget& scan, Pose pose, const IcpOptions& options) {
    MARROW_ASSERT(pose.size() == nodes.rig.skeleton.size());
    const SkinSamples& skin = scan.landmarks.empty() ? nodes.few : nodes.all;
    const OrientedPoints& surface = scan.points.surface;
    const Matcher matcher(scan.points, fitting_tuning.posing_points, scan.tag_weight);
    const std::vector<int> parents = parents_of(skin.skeleton);
    keep_joints_in_range(nodes.rig, pose);
    const Pose start = pose;
    for (int iteration = 0; iteration < options.iterations; ++iteration) {
        poll_cancellation();
        const double reach = options.first_reach * std::pow(options.last_reach / options.first_reach,
                                                            iteration / std::max(1.0, options.iterations - 1.0));
        const OrientedPoints posed = skin.posed(pose);
        std::vector<Pull> pulls(skin.weights.vertex_count());
        int index = 0;
        for (const Match& match :
             matcher.match(posed, scan.landmarks.empty() ? nodes.few_tags : nodes.tags, fitting_tuning.posing_probes)) {
            // Skin over a hole has no partner, so a node's own match is believed less than a point's.
            const double weight = std::pow(cauchy_weight(match.distance, fitting_tuning.cauchy_scale * reach),
                                           index++ < count_of(pulls) ? 2 : 1);
            pulls[match.node].weight += weight;
            pulls[match.node].offset += weight * (surface.positions.col(match.point) - posed.positions.col(match.node));
        }
        // One Gauss-Newton step on Σ w dᵀ (n nᵀ + drag I) d, for offsets d and posed normals n.
        const double drag =
            options.limb < 0 && reach <= fitting_tuning.near_reach ? fitting_tuning.near_drag : fitting_tuning.far_drag;
        PoseEquations equations(skin, pose, options.limb);
        for (int node = 0; node < count_of(pulls); ++node) {
            const Vec3 normal = posed.normals.col(node);
            if (options.limb < 0 || descends_from(parents, skin.weights.leading_bone(node), options.limb))
                equations.add(node, normal * normal.transpose() + drag * Mat3::Identity(), pulls[node]);
        }
        for (const auto& [node, place] : scan.landmarks)
            equations.add(node, fitting_tuning.landmark_weight * Mat3::Identity(),
                          {1, place - posed.positions.col(node)});
        pose = equations.step(std::move(pose), start, fitting_tuning.joint_stiffness);
        keep_joints_in_range(nodes.rig, pose);
    }
    return pose;
}

double pose_cost(const NodeRig& nodes, const ScanTarget& scan, const Pose& pose) {
    const OrientedPoints posed = nodes.all.posed(pose);
    const std::vector<Match> matches = Matcher(scan.points, fitting_tuning.posing_points, scan.tag_weight / 4)
                                           .match(posed, nodes.tags, fitting_tuning.posing_probes * 2);
    double cost = 0;
    int index = 0;
    for (const Match& match : matches)
        cost += (index++ < count_of(posed.positions) ? fitting_tuning.node_cost_weight : 1) *
                std::log1p(std::pow(match.distance / fitting_tuning.cost_scale, 2));
    for (const auto& [node, place] : scan.landmarks)
        cost += fitting_tuning.landmark_weight * std::log1p((place - posed.positions.col(node)).squaredNorm() /
                                                            std::pow(fitting_tuning.inlier_distance, 2));
    return cost / count_of(matches);
}

Pose retry_limbs(const NodeRig& nodes, const ScanTarget& scan, Pose pose) {
    if (!scan.landmarks.empty())
        return pose;
    constexpr double near_reach = 0.012; // About the spacing of the nodes.
    constexpr double far_reach = 0.06;   // A few limb radii, since a trial starts beside its points.
    for (const int limb : limb_starts(nodes.rig.skeleton)) {
        const auto problem = limb_problem(nodes, scan, pose, limb);
        if (!problem)
            continue;
        const auto& [own, nearby] = *problem;
        const IcpOptions settling{.iterations = 2, .first_reach = near_reach, .last_reach = near_reach, .limb = limb};
        const IcpOptions searching{.iterations = 6, .first_reach = far_reach, .last_reach = near_reach, .limb = limb};
        const Pose start = pose = pose_to_scan(own, nearby, std::move(pose), settling);
        double cost = (1 - fitting_tuning.worth_retry) * pose_cost(own, nearby, pose);
        for (Pose& trial : trial_poses(nodes.rig, start, limb, scan.tag_weight > 0)) {
            trial = pose_to_scan(own, nearby, std::move(trial), searching);
            if (const double trial_cost = pose_cost(own, nearby, trial); trial_cost < cost) {
                cost = trial_cost;
                pose = std::move(trial);
            }
        }
        // So few points can mislead, so the whole body must gain too.
        if (pose[limb].rotation.coeffs() != start[limb].rotation.coeffs() &&
            pose_cost(nodes, scan, pose) > pose_cost(nodes, scan, start))
            pose = start;
    }
    return pose;
}

Graph without_webbing(const Graph& graph, const Points& rest, const Points& posed) {
    MARROW_ASSERT(count_of(rest) == graph.size() && count_of(posed) == graph.size());
    std::vector<Edge> edges = graph.edges();
    std::erase_if(edges, [&](const Edge& edge) {
        return (posed.col(edge.first) - posed.col(edge.second)).norm() >
               fitting_tuning.most_stretch * (rest.col(edge.first) - rest.col(edge.second)).norm();
    });
    return {graph.size(), edges};
}

Wrapping wrap_onto_scan(const NodeRig& nodes, const Graph& graph, const ScanTarget& scan, const Pose& pose,
                        int passes) {
    const OrientedPoints& surface = scan.points.surface;
    const OrientedPoints posed = nodes.all.posed(pose);
    const int count = count_of(posed.positions);
    const Matcher matcher(scan.points, count_of(surface.positions), scan.tag_weight / 3);
    const auto rms_residual = [&](const OrientedPoints& own, std::span<const Match> matches) {
        double sum = 0;
        for (const Match& match : matches)
            sum += std::pow(std::min(fitting_tuning.outlier_distance, match_residual(match, own, surface)), 2);
        return std::sqrt(sum / count_of(matches));
    };
    Wrapping wrapping{posed.positions,
                      {},
                      Eigen::VectorXf(count),
                      0,
                      rms_residual(posed, matcher.match_points(posed, nodes.tags, fitting_tuning.wrapping_probes))};
    const std::vector<Match> first = matcher.match(posed, nodes.tags, count);
    wrapping.inlier_fraction =
        static_cast<double>(std::ranges::count_if(first,
                                                  [](const Match& match) {
                                                      return match.distance < fitting_tuning.inlier_factor *
                                                                                  fitting_tuning.inlier_distance;
                                                  })) /
        count_of(first);
    // Each match is a spring w (n nᵀ + along_surface · (I - n nᵀ)), with n the mean of its two normals.
    const auto springs = [&](const OrientedPoints& own) {
        const std::vector<Match> matches = matcher.match(own, nodes.tags, fitting_tuning.wrapping_probes);
        const double share = 1.0 * count / count_of(matches);
        std::vector<SurfaceSpring> found(count);
        for (int node = 0; node < count; ++node)
            found[node].add(fitting_tuning.damping * Mat3::Identity(), own.positions.col(node));
        for (const Match& match : matches) {
            const double weight = std::pow(
                cauchy_weight(match.distance, fitting_tuning.cauchy_scale * fitting_tuning.inlier_distance), 2);
            const Vec3 normal = (surface.normals.col(match.point) + own.normals.col(match.node)).normalized();
            found[match.node].add(share * weight *
                                      ((1 - fitting_tuning.along_surface) * normal * normal.transpose() +
                                       fitting_tuning.along_surface * Mat3::Identity()),
                                  surface.positions.col(match.point));
        }
        for (int node = 0; node < count; ++node)
            wrapping.confidence[node] =
                is_inside(nodes, node)
                    ? 1
                    : static_cast<float>(std::clamp(fitting_tuning.confidence_intercept -
                                                        fitting_tuning.confidence_slope * matches[node].distance /
                                                            fitting_tuning.inlier_distance,
                                                    fitting_tuning.least_confidence, 1.0));
        wrapping.wrap_residual = rms_residual(own, std::span(matches).subspan(count));
        return found;
    };
    ElasticShape shape(without_webbing(graph, nodes.all.rest.positions, posed.positions), posed);
    constexpr std::array stiffnesses{20.0, 3.0, 0.4}; // Whole parts first, and detail last.
    for (const double stiffness : stiffnesses)
        shape.slide(springs, stiffness, passes, scan.landmarks, nodes.pliancy);
    wrapping.positions = shape.positions();
    return wrapping;
}

} // namespace marrow
