#include "core/bake/flattening.h"

#include "core/bake/tangents.h"
#include "core/base/rotation.h"
#include "core/mesh/graph.h"
#include "core/numerics/sparse_solver.h"

#include <complex>

namespace marrow {
namespace {

struct FlatteningTuning {
    double pin = 1e3;       ///< The stiffness of the two vertices that fix its place, turn and size.
    double tether = 1e-9;   ///< That of all the others, so that a degenerate piece has an answer too.
    double thinnest = 1e-3; ///< A sliver counts as this wide, over its length, or it would rule the rest.
};

constexpr FlatteningTuning flattening_tuning;

double flat_cross(const Vec2& a, const Vec2& b) {
    return a.x() * b.y() - a.y() * b.x();
}

/// With the edge opposite each corner as a complex number W, and the corner's flat place as U,
///     energy = |W0 U0 + W1 U1 + W2 U2|² / area
void add_conformal_energy(SparseBuilder& energy, const Points& positions, const Triangle& triangle) {
    const Vec3 first = positions.col(triangle[1]) - positions.col(triangle[0]);
    const Vec3 second = positions.col(triangle[2]) - positions.col(triangle[0]);
    const double longest = std::max({first.squaredNorm(), second.squaredNorm(), (first - second).squaredNorm()});
    if (first.isZero(0) || second.isZero(0))
        return;
    const std::complex<double> p1(first.norm(), 0);
    const std::complex<double> p2(first.dot(second) / first.norm(), first.cross(second).norm() / first.norm());
    const std::array<std::complex<double>, 3> edges{p2 - p1, -p2, p1};
    const double area = std::max(first.cross(second).norm(), flattening_tuning.thinnest * longest);
    for (int i = 0; i < 3; ++i) {
        for (int j = 0; j < 3; ++j) {
            const std::complex<double> entry = std::conj(edges[i]) * edges[j] / area;
            energy.add(2 * triangle[i], 2 * triangle[j], entry.real());
            energy.add(2 * triangle[i] + 1, 2 * triangle[j] + 1, entry.real());
            energy.add(2 * triangle[i] + 1, 2 * triangle[j], entry.imag());
            energy.add(2 * triangle[i], 2 * triangle[j] + 1, -entry.imag());
        }
    }
}

} // namespace

FlatChart flatten(const Points& positions, std::span<const Triangle> triangles, const Vec3& facing) {
    const int count = count_of(positions);
    const Points centred = positions.colwise() - positions.rowwise().mean();
    const Vec3 longest = principal_axes(centred.lazyProduct(centred.transpose())).col(0);
    Eigen::Matrix2Xd seen(2, count);
    seen << longest.transpose() * centred, facing.normalized().cross(longest).transpose() * centred;
    std::array<int, 2> pins{};
    seen.row(0).minCoeff(pins.data());
    seen.row(0).maxCoeff(&pins[1]);

    SparseBuilder energy(2 * count);
    for (const Triangle& triangle : triangles)
        add_conformal_energy(energy, positions, triangle);
    Eigen::MatrixXd pulls(2 * count, 1);
    for (int unknown = 0; unknown < 2 * count; ++unknown) {
        const double stiffness =
            std::ranges::count(pins, unknown / 2) > 0 ? flattening_tuning.pin : flattening_tuning.tether;
        energy.add(unknown, unknown, stiffness);
        pulls(unknown, 0) = stiffness * seen(unknown % 2, unknown / 2);
    }
    FlatChart chart{SparseSolver(energy.matrix()).solve(pulls).reshaped(2, count), {}};

    double area = 0;
    double flat_area = 0;
    for (const Triangle& triangle : triangles) {
        const Vec2 first = chart.places.col(triangle[0]);
        const double flat =
            flat_cross(chart.places.col(triangle[1]) - first, chart.places.col(triangle[2]) - first) / 2;
        const double own = area_vector(positions, triangle).norm();
        chart.scales.push_back(own > 0 ? flat / own : 0);
        area += own;
        flat_area += std::abs(flat);
    }
    const double growth = flat_area > 0 ? area / flat_area : 1;
    chart.places *= std::sqrt(growth);
    for (double& scale : chart.scales)
        scale *= growth;
    return chart;
}

bool overlaps_itself(const FlatChart& chart, std::span<const Triangle> triangles) {
    std::vector<Edge> all;
    for (const Triangle& triangle : triangles) {
        for (int i = 0; i < 3; ++i)
            all.emplace_back(triangle[i], triangle[(i + 1) % 3]);
    }
    std::ranges::sort(all);
    std::vector<std::array<Vec2, 2>> border; // Each from left to right.
    for (const auto& [a, b] : all) {
        const bool runs_right = chart.places(0, a) < chart.places(0, b);
        if (!std::ranges::binary_search(all, Edge(b, a)))
            border.push_back({chart.places.col(runs_right ? a : b), chart.places.col(runs_right ? b : a)});
    }
    std::ranges::sort(border, {}, [](const auto& edge) { return edge[0].x(); });
    const auto parts = [](const auto& line, const auto& ends) {
        return flat_cross(line[1] - line[0], ends[0] - line[0]) * flat_cross(line[1] - line[0], ends[1] - line[0]) < 0;
    };
    const auto meet = [](const auto& a, const auto& b) {
        return a[0] == b[0] || a[0] == b[1] || a[1] == b[0] || a[1] == b[1];
    };
    for (auto edge = border.begin(); edge != border.end(); ++edge) {
        for (auto other = edge + 1; other != border.end() && (*other)[0].x() < (*edge)[1].x(); ++other) {
            if (!meet(*edge, *other) && parts(*edge, *other) && parts(*other, *edge))
                return true;
        }
    }
    return false;
}

} // namespace marrow
