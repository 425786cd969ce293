#include "core/transfer/functional_map.h"

#include "core/base/assertion.h"
#include "core/base/parallel.h"
#include "core/numerics/dense_solver.h"
#include "core/numerics/nearest_column.h"

#include <algorithm>
#include <cmath>

namespace marrow {
namespace {

struct FunctionalMapTuning {
    /// Of the Gaussians about each landmark, in its mean geodesic distances: from one extremity to half the body.
    std::array<double, 3> landmark_radii{0.2, 0.45, 0.9};
    double signature_weight = 0.3;  ///< Beside 1 for a landmark's descriptors: signatures differ between characters.
    double chirality_weight = 0.5;  ///< Less too, as it comes from derivatives, which are noisy.
    int most_chiral_landmarks = 6;  ///< Each pair of them gives a descriptor.
    double product_weight = 0.2;    ///< α, for commuting with multiplication by a descriptor.
    double laplacian_weight = 0.05; ///< β, for each descriptor. It is weak, as two characters are no isometry.
    double ridge = 1e-9;            ///< It keeps the normal equations positive definite.
    double forward_weight = 0.8;    ///< Of ZoomOut's own estimate of C, from the target's nearest nodes,
    double reverse_weight = 0.2;    ///< and of the transposed reverse one, which is right only for an isometry.
    double coarse_stiffness = 8;    ///< Tightening moves whole parts first,
    double fine_stiffness = 2;      ///< and then the detail.
    double distance_cost = 5; ///< For the mean distance that tightening leaves, in roots of the area, beside strain.
};

constexpr FunctionalMapTuning functional_map_tuning;

bool are_nodes(std::span<const Landmark> pairs, const SpectralShape& source, const SpectralShape& target) {
    return std::ranges::all_of(pairs, [&](const Landmark& pair) {
        return pair.source >= 0 && pair.source < source.node_count() && pair.target >= 0 &&
               pair.target < target.node_count();
    });
}

int usable_size(const SpectralShape& source, const SpectralShape& target, int wanted) {
    return static_cast<int>(std::min<Eigen::Index>({wanted, source.basis.values.size(), target.basis.values.size()}));
}

/// Wave kernel signatures (Aubry et al. 2011) at a few energies e, from low to high:
///     signature(x) = Σ φ_i(x)² exp(-((log λ_i - e) / width)²)
void add_signatures(const SpectralShape& shape, std::vector<Eigen::VectorXd>& descriptors) {
    constexpr int energies = 6;
    constexpr double epsilon = 1e-9; // Against a zero eigenvalue, or a zero width.
    const Eigen::Index count = shape.basis.values.size() - 1;
    const Eigen::ArrayXd logs = (shape.basis.values.tail(count).array() + epsilon).log();
    for (int k = 0; k < energies; ++k) {
        const double width = (logs[count - 1] - logs[0]) / energies + epsilon;
        const Eigen::VectorXd band = (-((logs - logs[0]) / width - k - 0.5).square()).exp();
        descriptors.emplace_back(shape.basis.vectors.rightCols(count).cwiseAbs2().lazyProduct(band));
    }
}

/// The signed area that two distance functions span at each node, (∇a × ∇b) · n up to a factor. It is opposite on the
/// front and on the back.
Eigen::VectorXd chirality(const SpectralShape& shape, const Eigen::VectorXd& a, const Eigen::VectorXd& b) {
    Eigen::VectorXd spans = Eigen::VectorXd::Constant(a.size(), 1e-12); // Never zero, so it can be normalised.
    for (const auto& [i, j, k] : shape.triangles) {
        const double span = (a[j] - a[i]) * (b[k] - b[i]) - (a[k] - a[i]) * (b[j] - b[i]);
        for (const int node : {i, j, k})
            spans[node] += span / shape.masses[node];
    }
    return spans;
}

/// A column for each descriptor, whose norm is its weight. @param orientation 0 leaves out the chiralities.
Eigen::MatrixXd make_descriptors(const SpectralShape& shape, std::span<const Landmark> pairs, int Landmark::*side,
                                 int orientation) {
    std::vector<Eigen::VectorXd> descriptors;
    add_signatures(shape, descriptors);
    std::vector<Eigen::VectorXd> all_distances;
    const int signatures = count_of(descriptors);
    for (const Landmark& pair : pairs) {
        const std::vector<double> found = graph_distances(shape.graph, shape.nodes.positions, std::array{pair.*side});
        Eigen::ArrayXd distances = Eigen::ArrayXd::Map(found.data(), count_of(found));
        distances /= distances.matrix().dot(shape.masses);
        for (const double radius : functional_map_tuning.landmark_radii)
            descriptors.emplace_back((-(distances / radius).square()).exp());
        descriptors.emplace_back(all_distances.emplace_back(distances));
    }
    const int unsigned_count = count_of(descriptors);
    if (orientation != 0) {
        for (int i = 0; i < std::min(functional_map_tuning.most_chiral_landmarks, count_of(pairs)); ++i) {
            for (int j = 0; j < i; ++j)
                descriptors.emplace_back(orientation * chirality(shape, all_distances[i], all_distances[j]));
        }
    }
    Eigen::MatrixXd columns(shape.node_count(), descriptors.size());
    for (int k = 0; k < count_of(descriptors); ++k)
        columns.col(k) = (k < signatures       ? functional_map_tuning.signature_weight
                          : k < unsigned_count ? 1
                                               : functional_map_tuning.chirality_weight) *
                         descriptors[k] / std::sqrt(descriptors[k].cwiseAbs2().dot(shape.masses));
    return columns;
}

/// The normal equations in the entries of C, column by column, by vec(A C B) = (Bᵀ ⊗ A) vec(C).
class MapEquations {
public:
    explicit MapEquations(int size)
        : size_(size), matrix_(Eigen::MatrixXd::Zero(1L * size * size, 1L * size * size)),
          vector_(Eigen::MatrixXd::Zero(size, size)) {}

    /// |C from - to|²
    void preserve(const Eigen::MatrixXd& from, const Eigen::MatrixXd& to) {
        add_kronecker(product(from, from.transpose()), Eigen::MatrixXd::Identity(size_, size_), 1);
        vector_ += product(to, from.transpose());
    }

    /// weight · |C before - after C|², for symmetric operators.
    void commute(const Eigen::MatrixXd& before, const Eigen::MatrixXd& after, double weight) {
        const Eigen::MatrixXd identity = Eigen::MatrixXd::Identity(size_, size_);
        add_kronecker(product(before, before), identity, weight);
        add_kronecker(identity, product(after, after), weight);
        add_kronecker(before, after, -2 * weight);
    }

    Eigen::MatrixXd solve() {
        matrix_.diagonal().array() += functional_map_tuning.ridge;
        return solve_positive(matrix_, vector_.reshaped()).reshaped(size_, size_);
    }

private:
    void add_kronecker(const Eigen::MatrixXd& outer, const Eigen::MatrixXd& inner, double weight) {
        for (Eigen::Index j = 0; j < size_; ++j) {
            for (Eigen::Index i = j; i < size_; ++i) {
                if (outer(i, j) != 0)
                    matrix_.block(i * size_, j * size_, size_, size_) += weight * outer(i, j) * inner;
            }
        }
    }

    int size_;
    Eigen::MatrixXd matrix_;
    Eigen::MatrixXd vector_;
};

/// For each row of `queries`, the nearest row of `points`.
std::vector<int> nearest_rows(const Eigen::MatrixXd& points, const Eigen::MatrixXd& queries) {
    return NearestColumn(points.transpose().cast<float>()).find(queries.transpose().cast<float>());
}

/// Π Φ: the first basis functions of `from`, read at each of `nodes`.
Eigen::MatrixXd pulled_back(const SpectralShape& from, std::span<const int> nodes, int size) {
    Eigen::MatrixXd values(nodes.size(), size);
    for (int k = 0; k < size; ++k) {
        for (int i = 0; i < count_of(nodes); ++i)
            values(i, k) = from.basis.vectors(nodes[i], k);
    }
    return values;
}

} // namespace

Eigen::MatrixXd map_from_descriptors(const SpectralShape& source, const SpectralShape& target,
                                     std::span<const Landmark> pairs, int orientation) {
    MARROW_ASSERT(are_nodes(pairs, source, target));
    const bool is_oriented = !source.triangles.empty() && !target.triangles.empty();
    const int size = usable_size(source, target, first_map_size);
    const Eigen::MatrixXd from = make_descriptors(source, pairs, &Landmark::source, is_oriented ? 1 : 0);
    const Eigen::MatrixXd to = make_descriptors(target, pairs, &Landmark::target, is_oriented ? orientation : 0);
    MapEquations equations(size);
    equations.preserve(source.project(from, size), target.project(to, size));
    const auto multiplication = [&](const SpectralShape& shape, const Eigen::VectorXd& by) {
        return shape.project(by.asDiagonal() * shape.basis.vectors.leftCols(size), size);
    };
    for (int k = 0; k < from.cols(); ++k)
        equations.commute(multiplication(source, from.col(k)), multiplication(target, to.col(k)),
                          functional_map_tuning.product_weight);
    const auto spectrum = [&](const SpectralShape& shape) -> Eigen::MatrixXd {
        return (shape.basis.values.head(size) / shape.basis.values[size - 1]).cwiseSqrt().asDiagonal();
    };
    equations.commute(spectrum(source), spectrum(target),
                      functional_map_tuning.laplacian_weight * static_cast<double>(from.cols()));
    return equations.solve();
}

FunctionalMap zoom_out(const SpectralShape& source, const SpectralShape& target, Eigen::MatrixXd matrix, int size,
                       int step) {
    MARROW_ASSERT(matrix.rows() == matrix.cols() && step > 0);
    size = usable_size(source, target, size);
    FunctionalMap map{std::move(matrix), {}, {}, {}};
    for (bool is_last = false; !is_last;) {
        const auto now = static_cast<int>(map.matrix.rows());
        const int next = std::min(size, now + step);
        is_last = now == size;
        // Π matches each row of Φ_target with the nearest of Φ_source Cᵀ; then C = Φ_targetᵀ M Π Φ_source, larger.
        // Side 1 does the same in reverse.
        std::array<Eigen::MatrixXd, 2> estimates;
        parallel_for(2, 1, [&](int side) {
            const SpectralShape& own = side == 0 ? target : source;
            const SpectralShape& other = side == 0 ? source : target;
            std::vector<int>& partners = side == 0 ? map.source_of : map.target_of;
            const Eigen::MatrixXd embedding =
                product(other.basis.vectors.leftCols(now), side == 0 ? map.matrix.transpose() : map.matrix);
            partners = nearest_rows(embedding, own.basis.vectors.leftCols(now));
            estimates[side] = own.project(pulled_back(other, partners, next), next);
        });
        map.reverse = estimates[1];
        map.matrix = functional_map_tuning.forward_weight * estimates[0] +
                     functional_map_tuning.reverse_weight * estimates[1].transpose();
    }
    return map;
}

double tighten(const SpectralShape& source, const SpectralShape& target, std::span<const Landmark> pairs,
               FunctionalMap& map, int iterations) {
    MARROW_ASSERT(are_nodes(pairs, source, target));
    MARROW_ASSERT(map.reverse.rows() == map.matrix.rows());
    const auto size = static_cast<int>(map.matrix.rows());
    ElasticShape skin = *source.skin;
    const Points start = product(source.basis.vectors.leftCols(size),
                                 product(map.reverse, target.project(target.nodes.positions.transpose(), size)))
                             .transpose();
    for (int pass = 0; pass < 5; ++pass) // The rotations lean on their old values, so they take a few passes.
        skin.place(start);
    std::vector<Handle> handles;
    for (const auto& [from, to] : pairs)
        handles.push_back({from, target.nodes.positions.col(to)});
    skin.wrap(target.nodes, functional_map_tuning.coarse_stiffness, iterations, handles);
    skin.wrap(target.nodes, functional_map_tuning.fine_stiffness, iterations, handles);
    const double strain = skin.strain() + functional_map_tuning.distance_cost * skin.distance_to(target.nodes);
    std::tie(map.target_of, map.source_of) = skin.matches(target.nodes);
    map.reverse = source.project(pulled_back(target, map.target_of, size), size);
    map.matrix = (target.project(pulled_back(source, map.source_of, size), size) + map.reverse.transpose()) / 2;
    return strain;
}

double distortion(const FunctionalMap& map) {
    const Eigen::MatrixXd gram = transposed_product(map.matrix, map.matrix);
    return (gram - Eigen::MatrixXd::Identity(gram.rows(), gram.cols())).norm() / std::sqrt(gram.rows());
}

double handedness(const SpectralShape& source, const SpectralShape& target, const FunctionalMap& map) {
    MARROW_ASSERT(count_of(map.source_of) == target.node_count());
    // Triangles of one shape are laid on the other, so one set of faces and the other's normals are needed.
    Points images = gather(source.nodes.positions, map.source_of);
    for (int pass = 0; pass < 2; ++pass) {
        const Points before = images;
        for (int node = 0; node < target.node_count(); ++node) {
            for (const int other : target.graph[node])
                images.col(node) += before.col(other);
            images.col(node) /= 1 + count_of(target.graph[node]);
        }
    }
    double agreement = 0;
    for (const auto& [a, b, c] : target.triangles) {
        const double facing = (images.col(b) - images.col(a))
                                  .cross(images.col(c) - images.col(a))
                                  .dot(source.nodes.normals.col(map.source_of[a]));
        agreement += (facing > 0 ? 1.0 : facing < 0 ? -1.0 : 0.0) / count_of(target.triangles);
    }
    return agreement;
}

} // namespace marrow
