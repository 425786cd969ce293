#pragma once

#include "core/mesh/elastic_fit.h"
#include "core/numerics/boxed_search.h"
#include "core/predict/body/skin_regions.h"

namespace marrow {

/// Closest points between the template and a scan, where closeness is also of facing and of the limb that a point is
/// on. That is what tells a hand from the thigh that it is fused to. With positions p, normals n and tags t,
///     distance² = |Δp|² + |normal_length · Δn|² + |tag_weight · tag_length · Δt|²
/// Where scans have colours c, |colour_length · Δc|² helps to choose a match, but is no part of its distance: light and
/// shade move with the pose. Lengths are in unit space, in which a standing person's diagonal is about one.

/// Soft labels: for each point, a column with how much it is of each limb, the head and the tail. Zero if unknown.
/// Three more rows may follow, with its `comparable_colours`.
using LimbTags = Eigen::MatrixXf;

constexpr int limb_tag_count = 6;

/// @param probabilities a column of `SkinRegion` probabilities for each point.
LimbTags limb_tags(const Eigen::MatrixXf& probabilities);

/// At each vertex of the mesh that the regions are of.
LimbTags limb_tags(const SkinRegions& regions, int vertex_count);

/// The tags at other points of the surface that was looked at.
LimbTags limb_tags(const FoundBody& found, const OrientedPoints& points);

/// @param colours no columns, or one for each of `tags`.
LimbTags with_colours(LimbTags tags, const Eigen::Matrix3Xf& colours);

/// An even sample of a scan. Any run of its points is one too.
struct ScanPoints {
    OrientedPoints surface;
    LimbTags tags;
};

/// A point of the template and one of the scan.
struct Match {
    int node = 0;
    int point = 0;
    double distance = 0; ///< In unit space, with the terms for normals and tags.
};

class Matcher {
public:
    /// @param count of the scan's points to use. @param tag_weight 1 to trust the tags, 0 to ignore them.
    Matcher(const ScanPoints& scan, int count, float tag_weight);

    /// One for each node, and then one for each of the scan's first `probes` points.
    std::vector<Match> match(const OrientedPoints& nodes, const LimbTags& tags, int probes) const;

    /// Only the latter.
    std::vector<Match> match_points(const OrientedPoints& nodes, const LimbTags& tags, int probes) const;

private:
    Eigen::MatrixXf keys_of(const OrientedPoints& points, const LimbTags& tags, int count) const;

    double distance(const Eigen::MatrixXf& nodes, int node, int point) const;

    float tag_weight_;
    int colour_rows_;
    Eigen::MatrixXf keys_;
    BoxedSearch search_;
};

} // namespace marrow
