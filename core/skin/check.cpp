#include "core/skin/check.h"

#include "core/base/parallel.h"
#include "core/base/words.h"
#include "core/mesh/query/surface_query.h"
#include "core/rig/skinning/skinning.h"
#include "core/skin/skeleton_check.h"
#include "core/skin/skin_probe.h"

#include "core/base/disjoint_sets.h"
#include <map>

namespace marrow {
namespace {

/// Distances are parts of the diagonal, and areas of the whole skin.
struct CheckTuning {
    double longest = 2;    ///< A texture is smeared beyond this stretch,
    double shortest = 0.4; ///< and a limb has collapsed below this.
    double usually_torn =
        0.03;                ///< Linear skinning costs even an artist's rig up to this, at the armpits and the knees.
    double layer_gap = 0.02; ///< Within which one shell lies on another,
    double parallel = 0.8;   ///< at this cosine. An arm that hangs beside the trunk faces it instead.
    double parted = 0.025;   ///< By which that gap may grow.
    double least_parted = 0.01;
    double come_off = 0.04;    ///< The gap at which two pieces that touched no longer do.
    double named_share = 0.15; ///< Of a finding's area, for a place to be named.
    int most_strays = 3;
};

constexpr CheckTuning check_tuning;

/// From the singular values of the map between the two triangles: s^2 = t +- sqrt(t^2 - d), with t half the trace and d
/// the determinant of G0^-1 G, where G holds the dot products of a triangle's sides.
bool is_torn(const Mat3& before, const Mat3& after) {
    const auto gram = [](const Mat3& corners) -> Eigen::Matrix2d {
        const Eigen::Matrix<double, 3, 2> sides = corners.rightCols<2>().colwise() - corners.col(0);
        return sides.transpose() * sides;
    };
    const Eigen::Matrix2d strain = gram(before).inverse() * gram(after);
    const double mean = strain.trace() / 2;
    const double spread = std::sqrt(std::max(0.0, mean * mean - strain.determinant()));
    return mean + spread > std::pow(check_tuning.longest, 2) || mean - spread < std::pow(check_tuning.shortest, 2);
}

Vec3 area_vector(const Mat3& corners) {
    return (corners.col(1) - corners.col(0)).cross(corners.col(2) - corners.col(0));
}

/// The skin that one pose harms in one way.
struct Harm {
    std::vector<std::pair<int, double>> vertices{}; ///< Each with the area that it stands for.
    double area = 0;

    void add(int vertex, double own_area) {
        vertices.emplace_back(vertex, own_area);
        area += own_area;
    }
};

class SkinTrial {
public:
    explicit SkinTrial(const Rig& rig)
        : rig_(rig), probe_(rig), surface_(rig.mesh.positions, probe_.triangles),
          normals_(area_vectors(rig.mesh.positions, probe_.triangles)) {
        for (TestPose& test : test_poses(rig)) {
            check_.poses.push_back(std::move(test.name));
            posed_.push_back(skin(rig, test.pose, Skinning::Linear)); // As an engine does.
        }
    }

    RigCheck run(SkinCovers covers) {
        find_stray_skin();
        find_tears();
        find_parting_layers();
        find_loose_pieces();
        if (covers == SkinCovers::Body)
            std::ranges::move(check_skeleton(rig_, surface_, probe_.size), std::back_inserter(check_.findings));
        return std::move(check_);
    }

private:
    Mat3 corners_of(int triangle, const Points& positions) const {
        return positions(Eigen::all, probe_.triangles[triangle]);
    }

    void find_stray_skin() {
        std::vector<StraySkin> strays = find_strays(rig_, probe_);
        strays.resize(std::min(count_of(strays), check_tuning.most_strays));
        for (const StraySkin& stray : strays) {
            Warning& finding = check_.findings.emplace_back(
                Warning{.kind = WarningKind::StraySkin,
                        .cause = "Skin by the " + place_name(rig_.skeleton, stray.nearest_bone) + " follows the " +
                                 place_name(rig_.skeleton, stray.bone) + ", and flies off.",
                        .remedy = "Paint it to the bone that it lies on.",
                        .pose = check_.poses[0]});
            for (const int node : stray.nodes)
                finding.vertices.push_back(probe_.vertex_of(node));
        }
    }

    void find_tears() {
        std::vector<Harm> harms(posed_.size());
        const double whole = 2 * vertex_areas(rig_.mesh.positions, probe_.triangles).sum();
        constexpr double sliver = 1e-12; // It has no shape to lose.
        parallel_for(count_of(posed_), 1, [&](int pose) {
            for (int triangle = 0; triangle < count_of(probe_.triangles); ++triangle) {
                const Mat3 before = corners_of(triangle, rig_.mesh.positions);
                if (const double area = area_vector(before).norm() / whole;
                    area > sliver && is_torn(before, corners_of(triangle, posed_[pose])))
                    harms[pose].add(probe_.triangles[triangle][0], area);
            }
        });
        double mean = 0;
        for (const Harm& harm : harms)
            mean += harm.area / count_of(harms);
        check_.torn_percent = 100 * mean;
        if (mean > check_tuning.usually_torn)
            report_worst(harms, WarningKind::TornSkin, "The skin is stretched or crushed",
                         "Check the joints there, or paint its weights.");
    }

    int shell_of(int vertex) const { return probe_.shells[probe_.welding.of_vertex[vertex]]; }

    /// The point of another shell that lies close before the node (`side` is 1) or behind it (-1).
    std::optional<SurfacePoint> contact_of(int node, int side) const {
        constexpr double off_own_face = 1e-4;
        const Vec3 direction = side * normals_.col(probe_.vertex_of(node)).normalized();
        if (direction.isZero())
            return std::nullopt;
        auto hit = surface_.cast(probe_.nodes.col(node) + off_own_face * probe_.size * direction, direction);
        if (!hit || hit->distance > check_tuning.layer_gap * probe_.size ||
            shell_of(probe_.triangles[hit->triangle][0]) == shell_of(probe_.vertex_of(node)))
            return std::nullopt;
        return hit;
    }

    /// The point of another shell that the node lies on, as cloth does on skin.
    std::optional<SurfacePoint> skin_under(int node) const {
        auto hit = contact_of(node, -1);
        if (hit && area_vector(corners_of(hit->triangle, rig_.mesh.positions))
                           .normalized()
                           .dot(normals_.col(probe_.vertex_of(node)).normalized()) < check_tuning.parallel)
            return std::nullopt;
        return hit;
    }

    /// How far a pose widens the gap between a node and its contact, as a part of the size.
    double opening(int node, const SurfacePoint& contact, int pose) const {
        const Vec3 gap =
            posed_[pose].col(probe_.vertex_of(node)) - corners_of(contact.triangle, posed_[pose]) * contact.barycentric;
        return (gap.norm() - contact.distance) / probe_.size;
    }

    void find_parting_layers() {
        std::vector<Harm> harms(posed_.size());
        for (int node = 0; node < probe_.patches.count(); ++node) {
            const int vertex = probe_.vertex_of(node);
            // Hair, skirts and their like have bones of their own so that they can swing free.
            const PartGroup group = group_of(rig_.skeleton[rig_.weights.leading_bone(vertex)].role.part);
            const bool is_worn = group == PartGroup::Trunk || group == PartGroup::Arm || group == PartGroup::Leg;
            const std::optional<SurfacePoint> under = is_worn ? skin_under(node) : std::nullopt;
            for (int pose = 0; under && pose < count_of(posed_); ++pose) {
                if (opening(node, *under, pose) > check_tuning.parted)
                    harms[pose].add(vertex, probe_.areas[node]);
            }
        }
        if (std::ranges::max_element(harms, {}, &Harm::area)->area > check_tuning.least_parted)
            report_worst(harms, WarningKind::PartedLayers, "A layer parts from the skin under it",
                         "Paint both with the same weights.");
    }

    /// Shells that are joined to the largest through what they touch, and in some pose are not: an arm that leaves its
    /// sleeve behind.
    void find_loose_pieces() {
        const int shells = label_count(probe_.shells);
        Eigen::VectorXd areas = Eigen::VectorXd::Zero(shells);
        DisjointSets at_rest(shells);
        std::vector<DisjointSets> in_poses(posed_.size(), at_rest);
        for (int node = 0; node < probe_.patches.count(); ++node) {
            const int shell = shell_of(probe_.vertex_of(node));
            areas[shell] += probe_.areas[node];
            for (const std::optional<SurfacePoint>& contact : {contact_of(node, 1), contact_of(node, -1)}) {
                if (!contact)
                    continue;
                const int other = shell_of(probe_.triangles[contact->triangle][0]);
                at_rest.join(shell, other);
                for (int pose = 0; pose < count_of(posed_); ++pose) {
                    if (opening(node, *contact, pose) < check_tuning.come_off)
                        in_poses[pose].join(shell, other);
                }
            }
        }
        int largest = 0;
        areas.maxCoeff(&largest);
        std::vector<Harm> harms(posed_.size());
        for (int node = 0; node < probe_.patches.count(); ++node) {
            const int shell = shell_of(probe_.vertex_of(node));
            for (int pose = 0; pose < count_of(posed_); ++pose) {
                if (at_rest.find(shell) == at_rest.find(largest) &&
                    in_poses[pose].find(shell) != in_poses[pose].find(largest))
                    harms[pose].add(probe_.vertex_of(node), probe_.areas[node]);
            }
        }
        if (std::ranges::max_element(harms, {}, &Harm::area)->area > check_tuning.least_parted)
            report_worst(harms, WarningKind::PartedLayers, "A piece comes off the body",
                         "Paint it, and what it joins, with the same weights where they meet.");
    }

    void report_worst(const std::vector<Harm>& harms, WarningKind kind, const std::string& what,
                      const std::string& remedy) {
        const auto worst = std::ranges::max_element(harms, {}, &Harm::area);
        std::map<std::string, Harm> by_place;
        for (const auto& [vertex, area] : worst->vertices)
            by_place[place_name(rig_.skeleton, rig_.weights.leading_bone(vertex))].add(vertex, area);
        std::vector<std::pair<std::string, Harm>> places(by_place.begin(), by_place.end());
        std::ranges::stable_sort(places, std::greater<>(), [](const auto& place) { return place.second.area; });
        Warning finding{.kind = kind, .remedy = remedy, .pose = check_.poses[worst - harms.begin()]};
        std::vector<std::string> names;
        for (const auto& [name, harm] : places) {
            if (!names.empty() && harm.area < check_tuning.named_share * worst->area)
                break;
            names.push_back(name);
            for (const auto& [vertex, area] : harm.vertices)
                finding.vertices.push_back(vertex);
        }
        finding.cause = what + " at the " + list_in_words(names) + ", in " + finding.pose + ".";
        check_.findings.push_back(std::move(finding));
    }

    const Rig& rig_;
    SkinProbe probe_;
    SurfaceQuery surface_;
    Points normals_;
    std::vector<Points> posed_;
    RigCheck check_;
};

} // namespace

RigCheck check_rig(const Rig& rig, SkinCovers covers) {
    if (rig.skeleton.empty() || rig.mesh.triangles().empty() || !(diagonal(rig.mesh.positions) > 0))
        return {};
    return SkinTrial(rig).run(covers);
}

void add_findings(const Rig& rig, SkinCovers covers, const std::string& subject, std::vector<Warning>& warnings) {
    for (Warning& finding : check_rig(rig, covers).findings) {
        finding.subject = subject;
        warnings.push_back(std::move(finding));
    }
}

} // namespace marrow
