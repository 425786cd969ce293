#include "core/predict/body/body_network.h"

#include "core/base/assertion.h"
#include "core/base/error.h"
#include "core/numerics/float_product.h"

#include <zlib.h>

#include <cstring>

namespace marrow {
namespace {

using Matrix = Eigen::MatrixXf;

constexpr int point_features = 32;
constexpr std::array encoding_frequencies{1.5F, 3.0F, 6.0F}; ///< Of the sines and cosines that encode a position.
constexpr int vote_width = 5; ///< A patch's vote for a joint: an offset, the logit of its weight, and a log sigma.

/// (x - mean) / √(variance + ε) for each row, with no learned gain or bias (Ba et al. 2016).
Matrix layer_norm(Matrix rows) {
    constexpr float epsilon = 1e-5F; // PyTorch's default, as in training.
    rows.colwise() -= rows.rowwise().mean().eval();
    rows.array().colwise() *= (rows.array().square().rowwise().mean() + epsilon).rsqrt().eval();
    return rows;
}

/// Of each row.
Matrix softmax(Matrix rows) {
    constexpr float negligible = -40; // Lower, the products would be denormal, which is very slow.
    rows.colwise() -= rows.rowwise().maxCoeff().eval();
    rows = rows.array().max(negligible).exp(); // By itself, or Eigen would take one number at a time.
    rows.array().colwise() /= rows.array().rowwise().sum().eval();
    return rows;
}

Eigen::VectorXf squared_distances_from(const Eigen::MatrixX3f& points, int centre) {
    const auto along = [&](int axis) { return (points.col(axis).array() - points(centre, axis)).square(); };
    return along(0) + along(1) + along(2);
}

std::vector<int> farthest_points(const Eigen::MatrixX3f& points, int count) {
    std::vector<int> chosen{0};
    Eigen::VectorXf nearest = Eigen::VectorXf::Constant(points.rows(), std::numeric_limits<float>::max());
    while (count_of(chosen) < count) {
        nearest = nearest.cwiseMin(squared_distances_from(points, chosen.back()));
        nearest.maxCoeff(&chosen.emplace_back());
    }
    return chosen;
}

} // namespace

Matrix BodyNetwork::Layer::operator()(const Matrix& rows) const {
    Matrix product = multiply(rows, weights);
    for (Eigen::Index column = 0; column < product.cols(); ++column)
        product.col(column).array() += biases[column];
    return product;
}

BodyNetwork::BodyNetwork(std::string_view bytes, const std::string& subject) {
    const auto require = [&](bool holds) {
        if (!holds)
            throw InputError(subject, "is no whole body model", "Install Marrow again.");
    };
    constexpr std::string_view magic = "MARROWB2";
    require(bytes.starts_with(magic) && bytes.size() > 32);
    const uLong checksum = crc32_z(0, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size() - 4);
    bytes.remove_prefix(magic.size());
    const auto take = [&]<class Number>(Number* values, std::size_t count) {
        require(count <= bytes.size() / sizeof(Number));
        std::memcpy(static_cast<void*>(values), bytes.data(), sizeof(Number) * count);
        bytes.remove_prefix(sizeof(Number) * count);
    };
    const auto layer = [&](int inputs, int outputs) {
        Eigen::MatrixX<Eigen::half> weights(inputs, outputs);
        Eigen::RowVectorX<Eigen::half> biases(outputs);
        take(weights.data(), weights.size());
        take(biases.data(), biases.size());
        return Layer{weights.cast<float>(), biases.cast<float>()};
    };
    std::array<int, 5> sizes{};
    take(sizes.data(), sizes.size());
    const auto [patches, patch_points, width, heads, blocks] = sizes;
    require(std::ranges::min(sizes) > 0 && std::ranges::max(sizes) <= sample_size && patches % tile_rows == 0 &&
            width % heads == 0);
    patches_ = patches;
    patch_points_ = patch_points;
    Eigen::VectorXf nearness(heads);
    take(nearness.data(), heads);
    point_ = layer(6, point_features);
    point_again_ = layer(point_features, point_features);
    patch_ = layer(point_features + 3 + 6 * count_of(encoding_frequencies), width);
    for (int index = 0; index < blocks; ++index) {
        blocks_.push_back({nearness, layer(width, 3 * width), layer(width + 3 * heads, width), layer(width, 2 * width),
                           layer(2 * width, width)});
    }
    per_patch_ = layer(width, skin_region_count + vote_width * body_joint_count);
    whole_ = layer(width, 4);
    std::uint32_t stored = 0;
    take(&stored, 1);
    require(stored == checksum && bytes.empty());
}

/// A token for each patch: a PointNet (Qi et al. 2017) over its points, with the positional encoding of its centre.
Matrix BodyNetwork::embed(const OrientedPoints& sample, std::span<const int> centres) const {
    constexpr float patch_scale = 8; // Brings the offsets within a patch to about the normals' size.
    const Eigen::MatrixX3f points = sample.positions.transpose().cast<float>();
    // The nearest point of every patch, then the second nearest, and so on.
    Matrix members(patches_ * patch_points_, 6);
    Matrix places(patches_, 3);
    std::vector<int> order = all_indices(static_cast<int>(points.rows()));
    for (int patch = 0; patch < patches_; ++patch) {
        places.row(patch) = points.row(centres[patch]);
        const Eigen::VectorXf squared_distances = squared_distances_from(points, centres[patch]);
        std::ranges::partial_sort(order, order.begin() + patch_points_, {},
                                  [&](int point) { return squared_distances[point]; });
        for (int k = 0; k < patch_points_; ++k)
            members.row(k * patches_ + patch) << patch_scale * (points.row(order[k]) - places.row(patch)),
                sample.normals.col(order[k]).transpose().cast<float>();
    }
    const Matrix encoded = point_again_(point_(members).cwiseMax(0));
    Matrix features(patches_, patch_.weights.rows());
    features.leftCols(point_features) = encoded.topRows(patches_);
    for (int k = 1; k < patch_points_; ++k)
        features.leftCols(point_features) =
            features.leftCols(point_features).cwiseMax(encoded.middleRows(1L * k * patches_, patches_));
    features.middleCols(point_features, 3) = places;
    for (int k = 0; k < count_of(encoding_frequencies); ++k)
        features.middleCols(point_features + 3 + 6 * k, 6) << (encoding_frequencies[k] * places).array().sin().matrix(),
            (encoding_frequencies[k] * places).array().cos().matrix();
    return patch_(features);
}

/// Multi-head self-attention (Vaswani et al. 2017) with a bias toward near patches. With x the patches' centres,
///     weight(i, j) = softmax over j of (q_i · k_j / √head_width - nearness · |x_i - x_j|²)
/// Each head also returns the weighted mean of x_j - x_i.
Matrix BodyNetwork::attention(const Block& block, const Matrix& features, const Matrix& places) {
    const Eigen::Index width = features.cols();
    const Eigen::Index heads = block.nearness.size();
    const Eigen::Index head_width = width / heads;
    const Matrix projections = block.attend(layer_norm(features));
    Matrix attended(features.rows(), width + 3 * heads);
    Matrix query(features.rows(), head_width + 4);
    Matrix key(features.rows(), head_width + 4);
    Matrix value(features.rows(), head_width + 3);
    for (Eigen::Index head = 0; head < heads; ++head) {
        // -nearness · |a - b|² is, but for a constant of each row, a product of four more coordinates.
        const float nearness = block.nearness[head];
        query << projections.middleCols(head * head_width, head_width) / std::sqrt(static_cast<float>(head_width)),
            2 * nearness * places, Eigen::VectorXf::Constant(places.rows(), -nearness);
        key << projections.middleCols(width + head * head_width, head_width), places, places.rowwise().squaredNorm();
        value << projections.middleCols(2 * width + head * head_width, head_width), places;
        auto own = attended.middleCols(head * (head_width + 3), head_width + 3);
        own = multiply(softmax(multiply(query, key.transpose())), value);
        own.rightCols(3) -= places;
    }
    return block.gather(attended);
}

BodyAnswer BodyNetwork::infer(const OrientedPoints& sample) const {
    MARROW_ASSERT(count_of(sample.positions) == sample_size && count_of(sample.normals) == sample_size);
    // As in resources/network/body/body_network.py, which the weights were trained with.
    constexpr float offset_scale = 0.5F;
    constexpr int logit_scale = 2;
    constexpr int log_sigma_bias = -2;
    BodyAnswer answer{{},
                      Points(3, body_joint_count),
                      Eigen::VectorXd(body_joint_count),
                      farthest_points(sample.positions.transpose().cast<float>(), patches_),
                      {}};
    const Matrix places = gather(sample.positions, answer.centres).transpose().cast<float>();
    Matrix features = embed(sample, answer.centres);
    for (const Block& block : blocks_) {
        features += attention(block, features, places);
        features += block.narrow(block.widen(layer_norm(features)).cwiseMax(0));
    }
    features = layer_norm(features);
    const Matrix outputs = per_patch_(features);
    const Eigen::Vector4d kinds = softmax(whole_(features).colwise().mean()).transpose().cast<double>();
    answer.creature = kinds[3];
    answer.kinds = kinds.head<3>() + answer.creature * Vec3::UnitX();
    answer.regions = softmax(outputs.leftCols(skin_region_count)).transpose();
    // A joint is the weighted mean of the patches' votes, and its sigma their weighted geometric mean.
    for (int joint = 0; joint < body_joint_count; ++joint) {
        const Matrix votes = outputs.middleCols(skin_region_count + vote_width * joint, vote_width);
        const Matrix vote_weights = softmax(logit_scale * votes.col(3).transpose());
        answer.joints.col(joint) =
            vote_weights.lazyProduct(places + offset_scale * votes.leftCols(3)).transpose().cast<double>();
        answer.spreads[joint] = std::exp(vote_weights.row(0).dot(votes.col(4)) + log_sigma_bias);
    }
    return answer;
}

} // namespace marrow
