#include "core/scan/scan_doubts.h"

#include "core/base/words.h"
#include "core/mesh/query/point_search.h"

namespace marrow {
namespace {

struct ScanDoubtTuning {
    double open_side = 0.2;        ///< Of the area. Half a ball has 0.5, and a body without its soles 0.02.
    double least_gap = 0.0025;     ///< Between two builds, as a root mean square in unit space,
    double clear_gap = 2;          ///< and in times that between two scans of one build.
    double loose_ratio = 1.5;      ///< Of a scan's residual to the median's. Sound fits of one subject differ by less.
    double close_residual = 0.004; ///< In unit space. No limb is astray in a fit that is as close as this.
};

constexpr ScanDoubtTuning scan_doubt_tuning;

std::vector<int> newly_fitted(std::span<const ScanFit> scans) {
    std::vector<int> fitted = all_indices(count_of(scans));
    std::erase_if(fitted, [&](int scan) { return scans[scan].is_left_out || scans[scan].is_settled; });
    return fitted;
}

} // namespace

bool is_one_sided(const Mesh& scan) {
    return !scan.triangles().empty() &&
           area_vectors(scan.positions, scan.triangles()).rowwise().sum().norm() >
               scan_doubt_tuning.open_side * vertex_areas(scan.positions, scan.triangles()).sum();
}

Eigen::VectorXd build_of(const Rig& nodes, const ScanFit& scan) {
    const OrientedPoints& surface = scan.target.points.surface;
    const PointSearch search(surface.positions);
    Eigen::ArrayXd sums = Eigen::ArrayXd::Zero(nodes.bone_count());
    Eigen::ArrayXd counts = sums;
    for (int node = 0; node < nodes.mesh.vertex_count(); ++node) {
        const int bone = nodes.weights.leading_bone(node);
        const int point = search.nearest(scan.wrapping.positions.col(node));
        const double weight = scan.wrapping.confidence[node];
        if (group_of(nodes.skeleton[bone].role.part) != PartGroup::Trunk) // Which swells as it bends and breathes.
            sums[bone] +=
                weight * surface.normals.col(point).dot(surface.positions.col(point) - scan.wrapping.posed.col(node));
        counts[bone] += weight;
    }
    return sums / (counts.max(1) * counts.sum()).sqrt();
}

std::vector<int> of_another_build(std::span<const ScanFit> scans) {
    const std::vector<int> fitted = newly_fitted(scans);
    const int count = count_of(fitted);
    if (count < 2)
        return {};

    Eigen::MatrixXd builds(scans[fitted[0]].build.size(), count);
    for (int i = 0; i < count; ++i)
        builds.col(i) = scans[fitted[i]].build;
    builds.colwise() -= builds.rowwise().mean().eval();

    // Each scan in turn gives a direction, along which all are parted halfway.
    std::vector<int> others;
    double widest = scan_doubt_tuning.least_gap;
    for (int seed = 0; seed < count; ++seed) {
        std::array<std::vector<int>, 2> sides;
        const Eigen::VectorXd along = builds.transpose() * builds.col(seed);
        for (int i = 0; i < count; ++i)
            sides.at(along[i] > (along.maxCoeff() + along.minCoeff()) / 2 ? 1 : 0).push_back(i);
        if (sides[1].empty())
            continue;
        std::array<Eigen::VectorXd, 2> means;
        double squares = 0;
        for (const int side : {0, 1}) {
            means.at(side) = builds(Eigen::all, sides.at(side)).rowwise().mean();
            squares += (builds(Eigen::all, sides.at(side)).colwise() - means.at(side)).squaredNorm();
        }
        // Without the bone that differs most: one limb that was missed at first is no other build.
        const Eigen::ArrayXd by_bone = (means[0] - means[1]).cwiseAbs2();
        const double gap = std::sqrt(std::max(0.0, by_bone.sum() - by_bone.maxCoeff()));
        const double within = std::sqrt(2 * squares / std::max(1, count - 2));
        if (gap > widest && gap > scan_doubt_tuning.clear_gap * within) {
            widest = gap;
            others = std::ranges::min(sides, {}, [](const auto& side) { return std::pair(side.size(), -side[0]); });
        }
    }
    for (int& scan : others)
        scan = fitted[scan];
    return others;
}

std::vector<int> loosely_fitted(std::span<const ScanFit> scans) {
    std::vector<int> fitted = newly_fitted(scans);
    if (fitted.empty())
        return {};
    const auto residual = [&](int scan) { return scans[scan].wrapping.pose_residual; };
    std::vector<int> ranked = fitted;
    std::ranges::sort(ranked, {}, residual);
    const double limit =
        std::max(scan_doubt_tuning.close_residual, scan_doubt_tuning.loose_ratio * residual(ranked[ranked.size() / 2]));
    std::erase_if(fitted, [&](int scan) { return residual(scan) <= limit; });
    return fitted;
}

std::vector<std::string> doubts_about(std::span<const ScanFit> scans, std::span<const std::string> names) {
    std::vector<std::string> warnings;
    const auto warn = [&](const std::vector<int>& chosen, const char* of_one, const char* of_many, const char* rest) {
        std::vector<std::string> own;
        for (const int scan : chosen)
            own.push_back(names[scan]);
        if (!own.empty())
            warnings.push_back(list_in_words(own) + ": " + (own.size() > 1 ? of_many : of_one) + rest);
    };
    warn(of_another_build(scans), "is", "are",
         " of another build than the other scans, as if of another person, so the rig is a mean of both. Give each "
         "person's scans a folder of their own.");
    warn(loosely_fitted(scans), "fits", "fit",
         " less closely than the other scans, so a limb or a tail may be astray. Lay the rig over the scan in the "
         "window, and place a few landmarks where it is wrong.");
    return warnings;
}

} // namespace marrow
