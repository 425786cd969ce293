#include "core/predict/body/digits.h"

#include "core/base/rotation.h"
#include "core/mesh/query/outer_surface.h"
#include "core/mesh/query/point_search.h"
#include "core/predict/body/offshoots.h"

namespace marrow {
namespace {

/// Lengths are in hands.
struct DigitTuning {
    double prominence = 0.08; ///< What sticks out less is a knuckle or a nail.
    double cuff = 0.08;
    double beside_cuff = 1.3;     ///< In its median radii.
    double nearest_tip = 0.35;    ///< To the wrist.
    double widest = 0.2;          ///< A radius.
    double stubbiest = 1.1;       ///< A length in radii.
    double flattest = 0.3;        ///< Its thickness over its width.
    double outward = -0.1;        ///< The least cosine with the way from the wrist. A fist's fingers are below it.
    double thumb_in_front = 0.12; ///< What being on that side counts for, beside being near the wrist.
    int samples = 2500;
    int neighbours = 12;
};

constexpr DigitTuning digit_tuning;

constexpr int fewest_digits = 3;
constexpr int most_digits = 5;

struct Offshoot {
    Digit line;
    double length = 0;
    double radius = 0;
    double flatness = 0;
    double outward = 0; ///< The cosine with the way from the wrist.
};

Offshoot measured(const Points& points, std::span<const int> nodes, std::span<const double> distances) {
    Offshoot own{centre_line(points, nodes, distances, 4)};
    const Vec3 along = (own.line[4] - own.line[0]).normalized();
    Mat3 scatter = Mat3::Zero();
    for (const int node : nodes) {
        const Vec3 offset = points.col(node) - std::ranges::min(own.line, {}, [&](const Vec3& middle) {
                                return (middle - points.col(node)).norm();
                            });
        const Vec3 aside = offset - offset.dot(along) * along;
        scatter += aside * aside.transpose() / count_of(nodes);
    }
    const Mat3 axes = principal_axes(scatter);
    own.length = (own.line[4] - own.line[0]).norm();
    own.radius = std::sqrt(scatter.trace());
    own.flatness = std::sqrt(axes.col(1).dot(scatter * axes.col(1)) / axes.col(0).dot(scatter * axes.col(0)));
    return own;
}

/// The peaks of the distance from the wrist along the graph that are shaped like digits, the longest first.
/// @param cuff_radii how far from the arm's axis the skin at the wrist counts as the cuff, in its median distances.
std::vector<Offshoot> digit_like_peaks(const Points& points, const Graph& graph, const HandPlace& hand, double size,
                                       double cuff_radii) {
    const Eigen::RowVectorXd along = hand.along.transpose() * (points.colwise() - hand.wrist);
    std::vector<int> cuff = all_indices(count_of(points));
    std::erase_if(cuff, [&, limit = std::max(0.0, along.minCoeff()) + digit_tuning.cuff * size](int node) {
        return along[node] > limit;
    });
    const auto aside = [&](int node) { return (points.col(node) - hand.wrist - along[node] * hand.along).norm(); };
    std::ranges::stable_sort(cuff, {}, aside);
    std::erase_if(cuff,
                  [&, limit = cuff_radii * aside(cuff[cuff.size() / 2])](int node) { return aside(node) > limit; });
    const std::vector<double> distances = graph_distances(graph, points, cuff);
    std::vector<Offshoot> found;
    for (const std::vector<int>& peak : peaks_of(graph, distances, digit_tuning.prominence * size)) {
        Offshoot own = measured(points, peak, distances);
        const Vec3 reach = own.line[4] - hand.wrist;
        own.outward = (own.line[4] - own.line[0]).normalized().dot(reach.normalized());
        if (own.length > std::max(digit_tuning.prominence / 2 * size, digit_tuning.stubbiest * own.radius) &&
            own.radius < digit_tuning.widest * size && own.flatness > digit_tuning.flattest &&
            reach.norm() > digit_tuning.nearest_tip * size && own.outward > digit_tuning.outward)
            found.push_back(own);
    }
    std::ranges::stable_sort(found, std::greater<>(), &Offshoot::length);
    // One that ends within another is a plate, a ring or a nail on it.
    std::vector<Offshoot> apart;
    for (const Offshoot& own : found) {
        if (std::ranges::none_of(apart, [&](const Offshoot& other) {
                return distance_to_segment(own.line[4], other.line[0], other.line[4]) < other.radius + own.radius / 4;
            }))
            apart.push_back(own);
    }
    return apart;
}

/// Those peaks. A wrist that was placed late has the thumb beside it, so a hand that lacks a digit is also tried with a
/// narrower cuff.
std::vector<Offshoot> digits_along(const Points& points, const Graph& graph, const HandPlace& hand, double size) {
    std::vector<Offshoot> digits = digit_like_peaks(points, graph, hand, size, std::numeric_limits<float>::max());
    if (count_of(digits) >= fewest_digits && count_of(digits) < most_digits) {
        if (std::vector<Offshoot> more = digit_like_peaks(points, graph, hand, size, digit_tuning.beside_cuff);
            more.size() == digits.size() + 1)
            return more;
    }
    return digits;
}

/// Joins points that are near, unless they face each other across a gap. It knows nothing of a mesh's pieces and
/// layers, so it serves for gloves, armour and robots.
Graph graph_of_outside(const OrientedPoints& outside) {
    constexpr double facing = 0.5; // A cosine.
    const PointSearch search(outside.positions);
    std::vector<Edge> edges;
    for (int point = 0; point < count_of(outside.positions); ++point) {
        for (const int other : search.nearest(outside.positions.col(point), digit_tuning.neighbours)) {
            const Vec3 across = (outside.positions.col(other) - outside.positions.col(point)).normalized();
            if (across.dot(outside.normals.col(point) - outside.normals.col(other)) < 2 * facing)
                edges.emplace_back(point, other);
        }
    }
    return {count_of(outside.positions), edges};
}

/// More digits are better, and longer ones that point away from the wrist. Any beyond five count against it,
/// and too few are no hand.
double merit(std::span<const Offshoot> digits) {
    double sum = 0;
    for (int i = 0; i < count_of(digits); ++i)
        sum += (i < most_digits ? 1 : -1) * std::sqrt(digits[i].length) * (1 + digits[i].outward);
    return count_of(digits) < fewest_digits ? 0 : sum;
}

/// In order across the palm. The thumb is at the end that leaves the hand nearer to the wrist.
std::vector<Digit> from_thumb_on(std::span<const Offshoot> digits, const HandPlace& hand, double size) {
    std::vector<Digit> lines;
    Points middles(3, digits.size());
    for (const Offshoot& digit : digits) {
        middles.col(count_of(lines)) = (digit.line[1] - hand.wrist).normalized();
        lines.push_back(digit.line);
    }
    middles.colwise() -= middles.rowwise().mean().eval();
    const Vec3 across = principal_axes(middles.lazyProduct(middles.transpose())).col(0);
    const auto aside = [&](const Digit& line) { return across.dot((line[1] - hand.wrist).normalized()); };
    std::ranges::stable_sort(lines, {}, aside);
    const auto reach = [&](const Digit& line) {
        return (line[0] - hand.wrist).norm() + (line[4] - hand.wrist).norm() / 2;
    };
    if (reach(lines.back()) - digit_tuning.thumb_in_front * size * across.dot(hand.front) < reach(lines.front()))
        std::ranges::reverse(lines);
    return lines;
}

} // namespace

std::vector<Digit> find_digits(const Mesh& skin, const HandPlace& hand) {
    const double size = (skin.positions.colwise() - hand.wrist).colwise().norm().maxCoeff();
    // The mesh's own edges tell apart even fingers that touch.
    std::vector<Offshoot> digits =
        digits_along(skin.positions, connected_graph(std::array{&skin.positions}, skin.triangles()), hand, size);
    if (const OrientedPoints outside = outer_surface(skin.positions, skin.triangles(), digit_tuning.samples);
        count_of(outside.positions) > digit_tuning.neighbours) {
        std::vector<Offshoot> seen = digits_along(outside.positions, graph_of_outside(outside), hand, size);
        if (merit(seen) > merit(digits))
            digits = std::move(seen);
    }
    if (count_of(digits) < fewest_digits || count_of(digits) > most_digits + 2)
        return {};
    digits.resize(std::min(most_digits, count_of(digits)));
    return from_thumb_on(digits, hand, size);
}

} // namespace marrow
