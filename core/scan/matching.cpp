#include "core/scan/matching.h"

#include "core/base/assertion.h"

namespace marrow {
namespace {

/// Facing opposite ways is as bad as lying twice this far apart: about a limb's thickness.
constexpr float normal_length = 0.025F;

/// Being on another limb is as bad as lying this far apart.
constexpr float tag_length = 0.05F;

/// Being e times as bright in one channel is as bad as lying this far apart: about a limb's radius.
constexpr float colour_length = 0.025F;

/// A limb's tag grows from its upper part to its end, which also tells a hand from its elbow.
constexpr float upper_limb_tag = 0.6F;
constexpr float lower_limb_tag = 1.1F;
constexpr float limb_end_tag = 1.5F;

} // namespace

LimbTags limb_tags(const Eigen::MatrixXf& probabilities) {
    MARROW_ASSERT(probabilities.rows() == skin_region_count);
    using enum SkinRegion;
    LimbTags tags(limb_tag_count, probabilities.cols());
    int row = 0;
    for (const Side side : both_sides) {
        for (const SkinRegion top : {UpperArm, Thigh}) {
            const int first = index_of(top, side);
            tags.row(row++) = upper_limb_tag * probabilities.row(first) +
                              lower_limb_tag * probabilities.row(first + 1) +
                              limb_end_tag * probabilities.row(first + 2);
        }
    }
    tags.row(row++) = probabilities.row(index_of(Head)) + probabilities.row(index_of(Ear));
    tags.row(row) = probabilities.row(index_of(Tail));
    return tags;
}

LimbTags limb_tags(const SkinRegions& regions, int vertex_count) {
    Eigen::MatrixXf probabilities(skin_region_count, vertex_count);
    for (int vertex = 0; vertex < vertex_count; ++vertex)
        probabilities.col(vertex) = regions.probabilities_at(vertex);
    return limb_tags(probabilities);
}

LimbTags limb_tags(const FoundBody& found, const OrientedPoints& points) {
    const double scale = normal_length * diagonal(found.surface.positions);
    const auto keys = [&](const OrientedPoints& own) {
        Eigen::MatrixXd joined(6, own.positions.cols());
        joined << own.positions.colwise() - found.surface.positions.col(0), scale * own.normals;
        return Eigen::MatrixXf((joined / scale).cast<float>());
    };
    return limb_tags(found.regions)(Eigen::all, BoxedSearch(keys(found.labelled)).find(keys(points)));
}

LimbTags with_colours(LimbTags tags, const Eigen::Matrix3Xf& colours) {
    if (colours.cols() > 0) {
        tags.conservativeResize(limb_tag_count + 3, Eigen::NoChange);
        tags.bottomRows<3>() = colours;
    }
    return tags;
}

Matcher::Matcher(const ScanPoints& scan, int count, float tag_weight)
    : tag_weight_(tag_weight), colour_rows_(static_cast<int>(scan.tags.rows()) - limb_tag_count),
      keys_(keys_of(scan.surface, scan.tags, std::min(count, count_of(scan.surface.positions)))), search_(keys_) {}

Eigen::MatrixXf Matcher::keys_of(const OrientedPoints& points, const LimbTags& tags, int count) const {
    MARROW_ASSERT(count <= count_of(points.normals) && count <= tags.cols() &&
                  tags.rows() == limb_tag_count + colour_rows_);
    Eigen::MatrixXf keys(6 + (tag_weight_ > 0 ? limb_tag_count : 0) + colour_rows_, count);
    keys.topRows<3>() = points.positions.leftCols(count).cast<float>();
    keys.middleRows<3>(3) = normal_length * points.normals.leftCols(count).cast<float>();
    if (tag_weight_ > 0)
        keys.middleRows<limb_tag_count>(6) = tag_weight_ * tag_length * tags.topLeftCorner(limb_tag_count, count);
    keys.bottomRows(colour_rows_) = colour_length * tags.bottomLeftCorner(colour_rows_, count);
    return keys;
}

double Matcher::distance(const Eigen::MatrixXf& nodes, int node, int point) const {
    return (nodes.col(node) - keys_.col(point)).head(keys_.rows() - colour_rows_).norm();
}

std::vector<Match> Matcher::match(const OrientedPoints& nodes, const LimbTags& tags, int probes) const {
    const Eigen::MatrixXf own = keys_of(nodes, tags, count_of(nodes.positions));
    std::vector<Match> matches;
    for (const int point : search_.find(own))
        matches.push_back({count_of(matches), point, distance(own, count_of(matches), point)});
    std::ranges::copy(match_points(nodes, tags, probes), std::back_inserter(matches));
    return matches;
}

std::vector<Match> Matcher::match_points(const OrientedPoints& nodes, const LimbTags& tags, int probes) const {
    const Eigen::MatrixXf own = keys_of(nodes, tags, count_of(nodes.positions));
    std::vector<Match> matches;
    for (const int node : BoxedSearch(own).find(keys_.leftCols(std::min<Eigen::Index>(probes, keys_.cols()))))
        matches.push_back({node, count_of(matches), distance(own, node, count_of(matches))});
    return matches;
}

} // namespace marrow
