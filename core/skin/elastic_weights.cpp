#include "core/skin/elastic_weights.h"

#include "core/base/parallel.h"
#include "core/numerics/simplex.h"

namespace marrow {
namespace {

struct ElasticTuning {
    int rounds = 40;
    double step = 0.8; ///< Of the way to a node's best weights. All move at once, so a full step would oscillate.
    float least_weight = 0.003F; ///< A bone with less on a node and its neighbours is not tried there.
    int most_bones = 6;          ///< Tried on one node.
    double longest = 1.5;        ///< Skin may stretch this far and shrink
    double shortest = 0.65;      ///< this far for free, as real skin does. Held rigid, every joint would go soft.
    double hopeless = 4;         ///< A link that stretches more joins two limbs, and must not drag their skin along.
    double ridge = 1e-6; ///< Of a node's whole energy. It keeps the problem well posed where the start is already best.
    double lift = 1e-4;  ///< Added to every entry, which changes the energy by a constant on the simplex.
};

constexpr ElasticTuning elastic_tuning;

/// Minimises, over convex weights w,
///     sum over poses and links of  k |(x_i - x_j) - d_ij|^2  +  sum over nodes of  hold |w - w0|^2
/// with x the skinned nodes, k the conductance, and d the posed link with its stretch brought within limits (Provot
/// 1995). With d and the neighbours fixed, that is a small quadratic problem for each node.
class WeightRelaxer {
public:
    WeightRelaxer(Eigen::MatrixXf& weights, const Points& nodes, const Eigen::VectorXd& holds,
                  std::span<const NodeLink> links, std::span<const std::vector<Transform>> poses)
        : weights_(weights), start_(weights), nodes_(nodes), holds_(holds), poses_(poses), neighbours_(count_of(nodes)),
          bones_(count_of(nodes)), posed_(poses.size(), nodes),
          rotations_(poses.size(), std::vector<Quat>(count_of(nodes))) {
        for (const auto& [node, other, conductance] : links) {
            neighbours_[node].emplace_back(other, conductance);
            neighbours_[other].emplace_back(node, conductance);
        }
        for (const std::vector<Transform>& pose : poses) {
            bone_rotations_.emplace_back();
            for (const Transform& bone : pose)
                bone_rotations_.back().emplace_back(bone.linear());
        }
        parallel_for(count_of(nodes), 256, [&](int node) { choose_bones(node); });
    }

    void run() {
        for (int round = 0; round < elastic_tuning.rounds; ++round) {
            parallel_for(count_of(nodes_), 256, [&](int node) { skin_node(node); });
            parallel_for(count_of(nodes_), 256, [&](int node) { improve(node); });
        }
    }

private:
    void choose_bones(int node) {
        Eigen::VectorXf most = start_.col(node);
        for (const auto& [other, conductance] : neighbours_[node])
            most = most.cwiseMax(static_cast<float>(std::min(1.0, conductance)) * start_.col(other));
        std::vector<int>& bones = bones_[node] = all_indices(count_of(most));
        std::erase_if(bones, [&](int bone) { return most[bone] < elastic_tuning.least_weight; });
        std::ranges::stable_sort(bones, std::greater<>(), [&](int bone) { return most[bone]; });
        bones.resize(std::min(count_of(bones), elastic_tuning.most_bones));
        weights_.col(node).setZero();
        weights_(bones, node) = start_(bones, node) / start_(bones, node).sum();
    }

    void skin_node(int node) {
        for (std::size_t pose = 0; pose < poses_.size(); ++pose) {
            Vec3 place = Vec3::Zero();
            Eigen::Vector4d rotation = Eigen::Vector4d::Zero();
            for (const int bone : bones_[node]) {
                const Eigen::Vector4d own = bone_rotations_[pose][bone].coeffs();
                place += weights_(bone, node) * (poses_[pose][bone] * Vec3(nodes_.col(node)));
                rotation += (own.dot(rotation) < 0 ? -1.0 : 1.0) * weights_(bone, node) * own;
            }
            posed_[pose].col(node) = place;
            rotations_[pose][node] = Quat(rotation.normalized());
        }
    }

    void improve(int node) {
        const std::vector<int>& bones = bones_[node];
        const int count = count_of(bones);
        if (count < 2 || neighbours_[node].empty())
            return;
        constexpr int most = 8;
        using Square = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, 0, most, most>;
        // The weights add up to one, so both terms are squares of sums of offsets, one for each bone.
        Square offsets = Square::Identity(count, count);
        for (int k = 0; k < count; ++k)
            offsets.row(k).array() -= start_(bones[k], node);
        Square energy = holds_[node] * offsets.transpose().lazyProduct(offsets);
        for (std::size_t pose = 0; pose < poses_.size(); ++pose) {
            Vec3 goal = Vec3::Zero();
            double stiffness = 0;
            for (const auto& [other, conductance] : neighbours_[node]) {
                const Vec3 rest = nodes_.col(node) - nodes_.col(other);
                const Vec3 link = posed_[pose].col(node) - posed_[pose].col(other);
                const double stretch = link.norm() / (rest.norm() + std::numeric_limits<double>::min());
                Vec3 limited = link;
                if (stretch > elastic_tuning.longest)
                    limited *= elastic_tuning.longest / stretch;
                else if (stretch < elastic_tuning.shortest) // It grows back along the link as that would lie if rigid.
                    limited += (elastic_tuning.shortest - stretch) / 2 *
                               (rotations_[pose][node] * rest + rotations_[pose][other] * rest);
                const Vec3 wanted = posed_[pose].col(other) + limited;
                const double own = conductance * std::min(1.0, std::pow(elastic_tuning.hopeless / stretch, 2));
                goal += own * wanted;
                stiffness += own;
            }
            if (!(stiffness > 0))
                return;
            Eigen::Matrix<double, 3, Eigen::Dynamic, 0, 3, most> misses(3, count);
            for (int k = 0; k < count; ++k)
                misses.col(k) = poses_[pose][bones[k]] * Vec3(nodes_.col(node)) - goal / stiffness;
            energy += stiffness / count_of(poses_) * misses.transpose().lazyProduct(misses);
        }
        energy /= energy.trace();
        energy.array() += elastic_tuning.lift;
        if (!energy.allFinite())
            return;
        SimplexProblem problem(count);
        for (int i = 0; i < count; ++i) {
            for (int j = 0; j <= i; ++j)
                problem.set(i, j, static_cast<float>(energy(i, j) + (i == j ? elastic_tuning.ridge : 0)));
        }
        const SimplexProblem::Weights& best = problem.solve(count);
        if (!std::all_of(best.begin(), best.begin() + count, [](float weight) { return std::isfinite(weight); }))
            return;
        for (int k = 0; k < count; ++k)
            weights_(bones[k], node) =
                std::lerp(weights_(bones[k], node), best[k], static_cast<float>(elastic_tuning.step));
    }

    Eigen::MatrixXf& weights_;
    const Eigen::MatrixXf start_;
    const Points& nodes_;
    const Eigen::VectorXd& holds_;
    std::span<const std::vector<Transform>> poses_;
    std::vector<std::vector<std::pair<int, double>>> neighbours_;
    std::vector<std::vector<int>> bones_; ///< That each node may use.
    std::vector<Points> posed_;
    std::vector<std::vector<Quat>> rotations_;
    std::vector<std::vector<Quat>> bone_rotations_;
};

} // namespace

void relax_weights(Eigen::MatrixXf& weights, const Points& nodes, const Eigen::VectorXd& holds,
                   std::span<const NodeLink> links, std::span<const std::vector<Transform>> poses) {
    WeightRelaxer(weights, nodes, holds, links, poses).run();
}

} // namespace marrow
