#include "core/scan/subject_fitting.h"

#include "core/base/assertion.h"
#include "core/base/error.h"
#include "core/base/parallel.h"
#include "core/base/rotation.h"
#include "core/fit/pose/fit_poses.h"
#include "core/learn/learn.h"
#include "core/rig/edit/reshaping.h"
#include "core/rig/skinning/skinning.h"
#include "core/scan/distance_start.h"
#include "core/scan/scan_doubts.h"
#include "core/scan/scan_starts.h"
#include "core/scan/tail_start.h"

namespace marrow {
namespace {

/// Limits on a scan's `pose_residual`. A residual is in unit space, and a ratio is to the median scan's.
struct SubjectTuning {
    int rounds = 4; ///< One more if a scan is still hard after the searching ones.
    int searching_rounds = 2;
    double searching_share = 0.6;   ///< Of the time.
    int batch = 4;                  ///< Scans between two reports.
    double doubtful_ratio = 1.2;    ///< Above this a scan is also matched by distances along its skin.
    double hard_ratio = 1.35;       ///< Above this a scan has its limbs tried again,
    double stuck_ratio = 1.6;       ///< and above this it is tried from other starts.
    double hard_residual = 0.009;   ///< Above this it gets both, even if the others fit no better.
    double failed_ratio = 2.3;      ///< Above this it is left out,
    double fair_residual = 0.007;   ///< unless it is as close as this.
    double failed_residual = 0.013; ///< Above this it is left out, even if the others fit no better.
    double early_slack = 1.2;       ///< A factor on that until the rig has become this subject's, as it fits less well.
    double least_inlier_fraction = 0.7; ///< Limbs can be wound round almost anything, but then face the wrong way.
    double nearly_found = 0.78; ///< With so many inliers a scan is off by a limb or two, and a slow map would not help.
    int most_solved = 8;        ///< Poses that a hard scan is tried from, which keeps the time linear.
    double least_resizing = 0.035; ///< As a logarithm. Poses change the root of the area by less.
    double worth_resizing = 0.96;  ///< The largest part of the cost that resizing may leave.
    double least_likeness = 0.5;   ///< The inliers without which a lone scan is of no such body, whatever its build.
    int build_smoothings = 2;      ///< So that the creases of one pose do not become its build.
    int free_bones = 24;           ///< What a free skeleton with fewer grows to.
};

constexpr SubjectTuning subject_tuning;

/// The reach narrows from about a forearm's length, or from a limb's radius, to about the spacing of the nodes.
constexpr IcpOptions from_afar{.iterations = 14, .first_reach = 0.12, .last_reach = 0.015};
constexpr IcpOptions from_near{.iterations = 6, .first_reach = 0.03, .last_reach = 0.012};

class SubjectFitter {
public:
    SubjectFitter(NodeRig nodes, const Graph& graph, std::span<ScanFit> scans)
        : nodes_(std::move(nodes)), graph_(graph), scans_(scans) {}

    Rig run(const std::function<void(int, double)>& on_fitted) {
        if (std::ranges::any_of(scans_, &ScanFit::is_settled))
            resume();
        for (int round = 0; round < rounds_; ++round) {
            const double median = median_residual();
            const std::vector<Pose> solved = solved_poses(median);
            if (round == subject_tuning.searching_rounds &&
                std::ranges::any_of(scans_, [&](const ScanFit& scan) { return is_hard(scan, median); }))
                ++rounds_;
            for (int first = 0; first < count_of(scans_); first += subject_tuning.batch) {
                const int count = std::min(subject_tuning.batch, count_of(scans_) - first);
                parallel_for(count, 1, [&](int i) { fit(scans_[first + i], round, median, solved); });
                for (int scan = first; scan < first + count; ++scan)
                    on_fitted(scan, progress(round + (scan + 1.0) / count_of(scans_)));
            }
            leave_out_failures(round + 1 == rounds_);
            if (round + 1 < rounds_)
                count_of(scans_) == 1 ? take_on_build() : relearn_rig(round);
        }
        return nodes_.rig;
    }

private:
    /// Learns the rig from the scans that were registered before, and measures them with it.
    void resume() {
        for (ScanFit& scan : scans_) {
            if (!scan.is_settled) {
                scan.is_left_out = true;
                scan.wrapping.positions = nodes_.rig.mesh.positions;
            }
        }
        relearn_rig(1);
        for (ScanFit& scan : scans_) {
            if (!scan.is_settled)
                scan.pose.clear();
            else if (!scan.pose.empty())
                scan.wrapping.pose_residual = wrap_onto_scan(nodes_, graph_, scan.target, scan.pose).pose_residual;
        }
    }

    double progress(double rounds) const {
        const double searching = subject_tuning.searching_rounds;
        return rounds <= searching
                   ? subject_tuning.searching_share * rounds / searching
                   : std::lerp(subject_tuning.searching_share, 1.0, (rounds - searching) / (rounds_ - searching));
    }

    double median_residual() const {
        std::vector<double> residuals;
        for (const ScanFit& scan : scans_)
            residuals.push_back(scan.wrapping.pose_residual);
        std::ranges::sort(residuals);
        return residuals[residuals.size() / 2];
    }

    static bool is_hard(const ScanFit& scan, double median) {
        return scan.wrapping.pose_residual > std::min(subject_tuning.hard_ratio * median, subject_tuning.hard_residual);
    }

    std::vector<Pose> solved_poses(double median) const {
        std::vector<Pose> poses{Pose(nodes_.rig.skeleton.size())};
        const int step = chunk_count(count_of(scans_), subject_tuning.most_solved);
        for (int index = 0; index < count_of(scans_); index += step) {
            if (!scans_[index].pose.empty() && !is_hard(scans_[index], median))
                poses.push_back(scans_[index].pose);
        }
        return poses;
    }

    /// Keeps the fit from `start` if it is the best so far.
    void consider(ScanFit& scan, const Pose& start, const IcpOptions& options = from_afar) const {
        Pose pose = pose_to_scan(nodes_, scan.target, start, options);
        if (scan.pose.empty() || pose_cost(nodes_, scan.target, pose) < pose_cost(nodes_, scan.target, scan.pose))
            scan.pose = std::move(pose);
    }

    void try_other_starts(ScanFit& scan, std::span<const Pose> solved) const {
        // Its tags may be what misled it, so it is also tried without them.
        ScanFit untagged{scan.target, {}, {}};
        untagged.target.tag_weight = 0;
        const bool is_lost = scan.wrapping.inlier_fraction < subject_tuning.nearly_found;
        if (const std::optional<Pose> mapped = is_lost ? start_from_map(nodes_, scan.coarse()) : std::nullopt)
            consider(untagged, *mapped);
        for (const Pose& start : starts_from_solved(nodes_, untagged.target, solved, 3))
            consider(untagged, start);
        constexpr double clearly_better = 0.97; // Of the cost. A near tie goes to the fit with tags.
        if (scan.pose.empty() || pose_cost(nodes_, untagged.target, untagged.pose) <
                                     clearly_better * pose_cost(nodes_, untagged.target, scan.pose)) {
            scan.pose = untagged.pose;
            scan.target.tag_weight = 0;
        }
    }

    void start(ScanFit& scan, std::span<const Pose> solved) const {
        if (scan.joints)
            consider(scan, pose_like(nodes_.rig.skeleton, *scan.joints));
        else
            try_other_starts(scan, solved);
    }

    void start_at_best_size(ScanFit& scan, std::span<const Pose> solved) const {
        ScanFit resized = scan;
        scan.scale = 1;
        start(scan, solved);
        if (std::abs(std::log(resized.scale)) < subject_tuning.least_resizing)
            return;
        resized.target.points.surface.positions *= resized.scale;
        for (Handle& landmark : resized.target.landmarks)
            landmark.place *= resized.scale;
        if (resized.joints)
            resized.joints->places *= resized.scale;
        resized.coarse = [coarse = scan.coarse, scale = resized.scale] {
            return transformed(coarse(), Transform(Eigen::Scaling(scale)));
        };
        start(resized, solved);
        if (pose_cost(nodes_, resized.target, resized.pose) <
            subject_tuning.worth_resizing * pose_cost(nodes_, scan.target, scan.pose))
            scan = std::move(resized);
    }

    void fit(ScanFit& scan, int round, double median, std::span<const Pose> solved) const {
        if (scan.is_settled)
            return;
        if (round == 0)
            start_at_best_size(scan, solved);
        else
            scan.pose = pose_to_scan(nodes_, scan.target, std::move(scan.pose), from_near);
        if (round == 1 && scan.joints && is_hard(scan, median))
            consider(scan, pose_like(nodes_.rig.skeleton, *scan.joints));
        if (round == 1 &&
            scan.wrapping.pose_residual > std::min(subject_tuning.stuck_ratio * median, subject_tuning.hard_residual))
            try_other_starts(scan, solved);
        if (round == 2 && is_hard(scan, median)) // The network is wrong just where a scan is hard.
            scan.target.tag_weight = 0;
        if ((round == 1 || round == 2) && scan.target.landmarks.empty() &&
            scan.wrapping.pose_residual > subject_tuning.doubtful_ratio * median) {
            if (const std::optional<Pose> matched = start_from_distances(nodes_, graph_, scan.target, scan.coarse(),
                                                                         scan.wrapping.positions, scan.pose))
                consider(scan, *matched, from_near);
        }
        if (round <= 1 && !scan.target.landmarks.empty()) {
            scan.target.tag_weight = 0; // The artist would not have placed them if the tags had been right.
            consider(scan, start_from_landmarks(nodes_, scan.target, scan.pose));
            consider(scan, start_from_landmarks(nodes_, scan.target, solved[0]));
        }
        if (const std::optional<Pose> laid = start_from_tail(nodes_, scan.target, scan.pose))
            consider(scan, *laid, from_near);
        if (round == 1 || (round > 1 && is_hard(scan, median))) // The first rig fits too loosely to judge by.
            scan.pose =
                pose_to_scan(nodes_, scan.target, retry_limbs(nodes_, scan.target, std::move(scan.pose)), from_near);
        const bool is_last = round + 1 == rounds_;
        scan.wrapping =
            wrap_onto_scan(nodes_, graph_, scan.target, scan.pose, is_last || count_of(scans_) == 1 ? 2 : 1);
        if (round == 0)
            scan.build = build_of(nodes_.rig, scan);
    }

    /// Until the end, a scan is also kept from the rig while it is only doubtful.
    void leave_out_failures(bool is_final) {
        const double median = median_residual();
        const double most =
            subject_tuning.failed_residual * (is_final && count_of(scans_) > 1 ? 1 : subject_tuning.early_slack);
        const double limit = std::max(
            subject_tuning.fair_residual,
            (is_final ? subject_tuning.failed_ratio : (subject_tuning.failed_ratio + subject_tuning.hard_ratio) / 2) *
                median);
        for (ScanFit& scan : scans_) {
            if (!scan.is_settled)
                scan.is_left_out = scan.wrapping.pose_residual > std::min(limit, most) ||
                                   scan.wrapping.inlier_fraction < subject_tuning.least_inlier_fraction;
        }
    }

    void relearn_rig(int round) {
        ExampleSet examples(nodes_.rig.mesh);
        std::vector<const Points*> wrapped;
        for (const ScanFit& scan : scans_) {
            wrapped.push_back(&scan.wrapping.positions);
            if (!scan.is_left_out)
                examples.add({.name = "scan",
                              .positions = std::make_shared<const Points>(scan.wrapping.positions),
                              .confidence = std::make_shared<const Eigen::VectorXf>(scan.wrapping.confidence)});
        }
        if (examples.size() < 2)
            return;
        Rig rig = nodes_.rig;
        for (Bone& bone : rig.skeleton) // A joint that is free to roam at first would go where the first errors are.
            bone.locks = {.joint = round == 0 && rig.body != BodyKind::Free,
                          .structure = rig.body != BodyKind::Free,
                          .name = true};
        const bool wants_bones =
            rig.body == BodyKind::Free && rig.bone_count() < subject_tuning.free_bones && round > 0;
        rig =
            refine_rig(rig, examples, {.bones = wants_bones ? std::optional(subject_tuning.free_bones) : std::nullopt});
        const std::vector<Pose> poses = fit_poses(rig, wrapped);
        for (int index = 0; index < count_of(scans_); ++index)
            scans_[index].pose = poses[index];
        rig.clips.clear();
        adopt(std::move(rig));
    }

    /// One scan cannot tell joints or weights. But what no pose explains of it is the subject's build.
    void take_on_build() {
        const ScanFit& scan = scans_[0];
        if (scan.wrapping.inlier_fraction < subject_tuning.least_likeness)
            return;
        const Rig& rig = nodes_.rig;
        const std::vector<Transform> transforms = skinning_transforms(rig.skeleton, scan.pose);
        Points moves = scan.wrapping.positions - scan.wrapping.posed;
        for (int node = 0; node < count_of(moves); ++node)
            moves.col(node) =
                nearest_rotation(blend(rig.weights[node], transforms).linear()).transpose() * Vec3(moves.col(node));
        for (int round = 0; round < subject_tuning.build_smoothings; ++round) {
            const Points before = moves;
            for (int node = 0; node < count_of(moves); ++node)
                moves.col(node) = (before.col(node) + before(Eigen::all, graph_[node]).rowwise().sum()) /
                                  (1 + count_of(graph_[node]));
        }
        adopt(reshaped(rig, rig.mesh.positions + moves));
    }

    void adopt(Rig rig) {
        ElasticShape bind(graph_, nodes_.all.rest);
        for (int step = 0; step < 3; ++step)
            bind.place(rig.mesh.positions);
        Points normals = nodes_.all.rest.normals;
        for (int node = 0; node < count_of(normals); ++node)
            normals.col(node) = bind.rotation(node) * Vec3(normals.col(node));
        nodes_ = NodeRig(std::move(rig), normals, nodes_.tags, nodes_.pliancy);
    }

    NodeRig nodes_;
    const Graph& graph_;
    std::span<ScanFit> scans_;
    int rounds_ = subject_tuning.rounds;
};

} // namespace

Rig fit_subject(NodeRig nodes, const Graph& graph, std::span<ScanFit> scans,
                const std::function<void(int, double)>& on_fitted) {
    MARROW_ASSERT(!scans.empty());
    MARROW_ASSERT(graph.size() == nodes.rig.mesh.vertex_count());
    return SubjectFitter(std::move(nodes), graph, scans).run(on_fitted);
}

} // namespace marrow
