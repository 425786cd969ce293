#include "core/predict/body/extra_bones.h"

#include "core/anatomy/standard_skeleton.h"
#include "core/base/disjoint_sets.h"
#include "core/predict/body/offshoots.h"

#include <map>

namespace marrow {
namespace {

struct ExtraTuning {
    double least_area = 0.002; ///< Of the whole skin: less is a stray label.
    double least_skirt_area = 0.04;
    double least_length = 0.16;      ///< In trunks.
    double diameters_per_bone = 1.4; ///< At a detail of one half.
    double least_proboscis = 0.45;   ///< In trunks,
    double central_band = 0.1;       ///< as is how far its tip may be to one side.
    double slender = 1.3;            ///< Its length over its circumference, at the least. A horse's head has 0.7.
    /// The part of a strand that its parent must move, since the chain takes its weights from there. A spike on a
    /// shoulder may look like an ear.
    double least_led = 0.2;
    int most_in_a_chain = 12;
};

constexpr ExtraTuning extra_tuning;

/// Some skin that one chain will move.
struct Appendage {
    BodyPart part;
    Side side;
    int parent;
    std::vector<int> nodes;
    std::vector<double> distances; ///< From where it is attached, for every node.
    double length = 0;
    double wanted = 0; ///< Bones, before rounding.
    int bones = 0;
};

class AppendageFinder {
public:
    AppendageFinder(const Rig& rig, const SkinRegions& regions)
        : rig_(rig), regions_(regions), body_(*body_joints_of(rig.skeleton, rig.body)), axes_(body_axes(body_)),
          nodes_(3, regions.node_count()), leaders_(regions.node_count()) {
        for (int vertex = rig.mesh.vertex_count() - 1; vertex >= 0; --vertex) {
            const int node = regions.patches.of_vertex[regions.welded[vertex]];
            if (regions.patches.seeds[node] == regions.welded[vertex]) {
                nodes_.col(node) = rig.mesh.positions.col(vertex);
                leaders_[node] = rig.weights.leading_bone(vertex);
            }
        }
    }

    const Points& nodes() const { return nodes_; }

    std::vector<Appendage> find() const {
        std::vector<Appendage> found;
        const int chest = rig_.skeleton[find_role(rig_.skeleton, {BodyPart::Shoulder, Side::Left})].parent;
        const int head = find_role(rig_.skeleton, {BodyPart::Head});
        add_strands(SkinRegion::Tail, BodyPart::Tail, 0, found);
        add_strands(SkinRegion::Ear, BodyPart::Ear, head, found);
        add_strands(SkinRegion::Wing, BodyPart::Wing, chest, found);
        add_strands(SkinRegion::Hair, BodyPart::Hair, head, found);
        add_proboscis(head, found);
        add_skirt(found);
        add_cape(chest, found);

        // An ear or a wing without its twin is a fold or a feather.
        const std::vector<Appendage> all = found;
        std::erase_if(found, [&](const Appendage& own) {
            const auto is_twin = [&](const Appendage& other) {
                return other.part == own.part && other.side == Role{own.part, own.side}.mirrored().side;
            };
            return (own.part == BodyPart::Ear || own.part == BodyPart::Wing) &&
                   (own.side == Side::Centre || std::ranges::none_of(all, is_twin));
        });
        return found;
    }

private:
    double area_of(std::span<const int> nodes) const {
        double area = 0;
        for (const int node : nodes)
            area += regions_.areas[node];
        return area;
    }

    void add_strands(SkinRegion region, BodyPart part, int parent, std::vector<Appendage>& found) const {
        std::vector<bool> is_own(regions_.node_count());
        for (int node = 0; node < regions_.node_count(); ++node)
            is_own[node] = regions_.likeliest(node) == index_of(region);
        const Graph graph = subgraph(regions_.patches.graph, is_own);
        DisjointSets pieces(graph.size());
        const auto is_left = [&](int node) {
            return axes_.row(0).dot(nodes_.col(node) - rig_.skeleton[parent].joint) > 0;
        };
        for (const auto& [a, b] : graph.edges()) { // Wings may meet on the back, and are two all the same.
            if (part != BodyPart::Wing || is_left(a) == is_left(b))
                pieces.join(a, b);
        }
        std::map<int, std::vector<int>> members;
        for (int node = 0; node < graph.size(); ++node) {
            if (is_own[node])
                members[pieces.find(node)].push_back(node);
        }
        const Bone& owner = rig_.skeleton[parent];
        for (auto& [piece, nodes] : members) {
            const auto from_owner = [&](int node) {
                return distance_to_segment(nodes_.col(node), owner.joint, owner.tail());
            };
            std::vector<int> led = nodes;
            std::erase_if(led, [&](int node) { return leaders_[node] != parent; });
            if (area_of(led) < extra_tuning.least_led * area_of(nodes))
                continue;
            std::vector<int> base = nodes;
            const auto [nearest, furthest] = std::ranges::minmax(nodes, {}, from_owner);
            std::erase_if(base, [&, limit = std::lerp(from_owner(nearest), from_owner(furthest), 0.12)](int node) {
                return from_owner(node) > limit;
            });
            Appendage strand{part, Side::Centre, parent, std::move(nodes), graph_distances(graph, nodes_, base)};
            const Points points = gather(nodes_, strand.nodes);
            const Vec3 middle = points.rowwise().mean();
            const Eigen::RowVectorXd aside =
                rig_.skeleton[parent].axes.toRotationMatrix().col(0).transpose() * (points.colwise() - owner.joint);
            if (part != BodyPart::Tail &&
                aside.minCoeff() * aside.maxCoeff() > -0.05 * std::pow(aside.maxCoeff() - aside.minCoeff(), 2))
                strand.side = axes_.row(0).dot(middle - owner.joint) > 0 ? Side::Left : Side::Right;
            for (const int node : strand.nodes)
                strand.length = std::max(strand.length, strand.distances[node]);
            if (area_of(strand.nodes) < extra_tuning.least_area || strand.length < extra_tuning.least_length *
                                                                                       body_.trunk_length() *
                                                                                       (part == BodyPart::Ear    ? 0.6
                                                                                        : part == BodyPart::Tail ? 1
                                                                                                                 : 2))
                continue;
            // One chain of each kind on each side: the largest.
            const auto rival = std::ranges::find_if(
                found, [&](const Appendage& other) { return other.part == part && other.side == strand.side; });
            if (rival == found.end())
                found.push_back(std::move(strand));
            else if (area_of(strand.nodes) > area_of(rival->nodes))
                *rival = std::move(strand);
        }
    }

    /// The longest end of the head that is slender and hangs down in its middle, as an elephant's trunk does.
    void add_proboscis(int head, std::vector<Appendage>& found) const {
        const Vec3& skull = rig_.skeleton[head].joint;
        const double trunk = body_.trunk_length();
        std::vector<bool> is_own(regions_.node_count());
        std::vector<int> base;
        for (int node = 0; node < regions_.node_count(); ++node) {
            is_own[node] = leaders_[node] == head;
            if (is_own[node] && axes_.row(1).dot(nodes_.col(node) - skull) > 0)
                base.push_back(node);
        }
        if (base.empty() || body_.plan().is_person)
            return;
        const Graph graph = subgraph(regions_.patches.graph, is_own);
        std::vector<double> distances = graph_distances(graph, nodes_, base);
        const auto reach = [&](int node) {
            const bool is_central =
                std::abs(axes_.row(0).dot(nodes_.col(node) - skull)) < extra_tuning.central_band * trunk;
            return is_central && std::isfinite(distances[node]) ? distances[node] : 0;
        };
        const int tip = std::ranges::max(all_indices(graph.size()), {}, reach);
        const double whole_area = area_vectors(rig_.mesh.positions, rig_.mesh.triangles()).colwise().norm().sum();
        constexpr int steps = 20;
        for (int step = 1; step < steps; ++step) {
            const double start = reach(tip) * step / steps;
            DisjointSets pieces(graph.size());
            for (const auto& [a, b] : graph.edges()) {
                if (std::min(distances[a], distances[b]) > start)
                    pieces.join(a, b);
            }
            Appendage end{BodyPart::Proboscis,       Side::Centre, head,
                          all_indices(graph.size()), distances,    reach(tip) - start};
            std::erase_if(end.nodes, [&](int node) { return pieces.find(node) != pieces.find(tip); });
            if (end.length < extra_tuning.least_proboscis * trunk)
                return;
            if (end.length * end.length < extra_tuning.slender * area_of(end.nodes) * whole_area)
                continue;
            for (double& distance : end.distances)
                distance -= start;
            return found.push_back(std::move(end));
        }
    }

    /// A chain down each half, so that it can part around a leg.
    void add_cape(int chest, std::vector<Appendage>& found) const {
        std::vector<double> drops(regions_.node_count());
        for (const int node : regions_.cape)
            drops[node] = std::max(0.0, axes_.row(1).dot(rig_.skeleton[chest].joint - nodes_.col(node)));
        for (const Side side : both_sides) {
            Appendage half{BodyPart::Cape, side, chest, regions_.cape, drops};
            std::erase_if(half.nodes, [&](int node) {
                return (axes_.row(0).dot(nodes_.col(node) - body_.at(BodyJoint::Hips)) > 0) != (side == Side::Left);
            });
            for (const int node : half.nodes)
                half.length = std::max(half.length, drops[node]);
            if (half.nodes.size() >= 3 && half.length > 0)
                found.push_back(std::move(half));
        }
    }

    /// A chain before and one behind each thigh.
    void add_skirt(std::vector<Appendage>& found) const {
        std::vector<int> cloth = all_indices(regions_.node_count());
        std::erase_if(cloth, [&](int node) { return regions_.likeliest(node) != index_of(SkinRegion::Skirt); });
        if (area_of(cloth) < extra_tuning.least_skirt_area || !body_.plan().is_person)
            return;
        std::vector<Appendage> quarters;
        for (const Side side : both_sides) {
            for (const double facing : {1, -1}) {
                Appendage quarter{BodyPart::Skirt,
                                  side,
                                  find_role(rig_.skeleton, {BodyPart::Thigh, side}),
                                  {},
                                  std::vector<double>(regions_.node_count())};
                for (const int node : cloth) {
                    const Vec3 offset = nodes_.col(node) - body_.at(BodyJoint::Thigh, side);
                    const Vec3 down = body_.bone(BodyJoint::Thigh, side).normalized();
                    quarter.distances[node] = std::max(0.0, offset.dot(down));
                    if ((axes_.row(0).dot(nodes_.col(node) - body_.at(BodyJoint::Hips)) > 0) == (side == Side::Left) &&
                        facing * axes_.row(2).dot(offset - offset.dot(down) * down) > 0) {
                        quarter.nodes.push_back(node);
                        quarter.length = std::max(quarter.length, quarter.distances[node]);
                    }
                }
                if (quarter.nodes.size() < 3 || quarter.length < extra_tuning.least_length * body_.trunk_length())
                    return;
                quarters.push_back(std::move(quarter));
            }
        }
        std::ranges::move(quarters, std::back_inserter(found));
    }

    const Rig& rig_;
    const SkinRegions& regions_;
    BodyJoints body_;
    Mat3 axes_;
    Points nodes_;             ///< In the rig's pose.
    std::vector<int> leaders_; ///< The bone that moves each most.
};

/// Twins get equal numbers, as far as an exact count allows.
void share_out_bones(std::vector<Appendage>& appendages, const Points& nodes, double detail, std::optional<int> count) {
    std::map<BodyPart, std::pair<double, int>> means;
    for (const Appendage& own : appendages) {
        const std::vector<Vec3> line = centre_line(nodes, own.nodes, own.distances, 8);
        double diameter = 0;
        for (const int node : own.nodes)
            diameter +=
                2 *
                (nodes.col(node) -
                 std::ranges::min(line, {}, [&](const Vec3& point) { return (point - nodes.col(node)).squaredNorm(); }))
                    .norm() /
                count_of(own.nodes);
        means[own.part].first += own.length / (extra_tuning.diameters_per_bone * diameter + 1e-300);
        ++means[own.part].second;
    }
    for (Appendage& own : appendages) {
        own.wanted = means[own.part].first / means[own.part].second * std::pow(4.0, 2 * detail - 1);
        own.bones = count ? 0 : std::clamp(static_cast<int>(std::lround(own.wanted)), 1, extra_tuning.most_in_a_chain);
    }
    if (appendages.empty())
        return;
    for (int left = count.value_or(0); left > 0; --left)
        ++std::ranges::max_element(appendages, {}, [](const Appendage& own) {
              return own.wanted / (own.bones + 0.1);
          })->bones;
}

/// For each node of the appendage, how the chain's bones share it. What they leave stays with the parent.
void share_along(const Appendage& own, std::span<const int> chain, std::vector<std::vector<Influence>>& shares) {
    for (const int node : own.nodes) {
        const double place = std::min(own.distances[node] / own.length * own.bones, own.bones - 0.5) -
                             0.5; // From the first bone's middle.
        const auto lower = static_cast<int>(std::floor(place));
        const auto upper = static_cast<float>(place - lower);
        if (lower >= 0)
            shares[node].push_back({chain[lower], 1 - upper});
        if (lower + 1 < own.bones)
            shares[node].push_back({chain[lower + 1], lower < 0 ? 2 * upper - 1 : upper});
    }
}

} // namespace

void add_extra_bones(Rig& rig, const SkinRegions& regions, double detail, std::optional<int> count) {
    const AppendageFinder finder(rig, regions);
    std::vector<Appendage> appendages = finder.find();
    share_out_bones(appendages, finder.nodes(), detail, count);
    std::erase_if(appendages, [](const Appendage& own) { return own.bones == 0; });
    std::vector<std::vector<Influence>> shares(regions.node_count());
    std::vector<int> donors = all_indices(rig.bone_count());
    for (const Appendage& own : appendages) {
        share_along(own,
                    add_chain(rig.skeleton, own.parent, own.part, own.side,
                              centre_line(finder.nodes(), own.nodes, own.distances, own.bones)),
                    shares);
        donors.resize(rig.skeleton.size(), own.parent);
    }
    if (appendages.empty())
        return;
    WeightMixer mixer;
    for (int vertex = 0; vertex < rig.mesh.vertex_count(); ++vertex) {
        mixer.add(rig.weights[vertex], 1);
        const auto& [nearby, parts] = regions.patches.blends[regions.welded[vertex]];
        for (int k = 0; k < count_of(nearby); ++k) {
            for (const auto& [bone, share] : shares[nearby[k]]) {
                for (const auto& [donor, weight] : rig.weights[vertex]) {
                    // A cape lies on the whole back, and a skirt or a tail only on its parent.
                    if (donor == donors[bone] || rig.skeleton[bone].role.part == BodyPart::Cape) {
                        mixer.add(bone, parts[k] * share * weight);
                        mixer.add(donor, -parts[k] * share * weight);
                    }
                }
            }
        }
        for (Influence& influence : mixer.entries())
            influence.weight = influence.weight < 1e-3F ? 0 : influence.weight;
        mixer.pour(rig.weights, vertex);
    }
    for (Pose* pose : all_poses(rig))
        pose->resize(rig.skeleton.size());
    pair_bones_by_role(rig.skeleton);
}

} // namespace marrow
