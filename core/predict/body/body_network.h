#pragma once

#include "core/anatomy/body_joints.h"
#include "core/mesh/elastic_fit.h"

namespace marrow {

/// What a piece of skin is. The six parts of the limbs come twice, the left side's first.
enum class SkinRegion {
    Torso,
    Head,
    UpperArm,
    Forearm,
    Hand,
    Thigh,
    Shin,
    Foot,
    Hair = 14,
    Skirt,
    Prop,
    Tail,
    Wing,
    Ear,
    Floor
};

constexpr int limb_region_count = 6;
constexpr int body_region_count = 14; ///< Those of the standard body, which come first.
constexpr int skin_region_count = 21;

constexpr int index_of(SkinRegion region, Side side = Side::Centre) {
    return static_cast<int>(region) +
           (side == Side::Right && region >= SkinRegion::UpperArm && region <= SkinRegion::Foot ? limb_region_count
                                                                                                : 0);
}

/// What the network makes of one sample of a surface, in the sample's own space.
struct BodyAnswer {
    /// By `BodyKind`, the chance that this is such a body, upright and facing +Z. `Free` takes the rest.
    Eigen::Vector3d kinds;
    Points joints;
    Eigen::VectorXd spreads;  ///< How far off each joint is expected to be.
    std::vector<int> centres; ///< The sample's points that stand for its patches.
    Eigen::MatrixXf regions;  ///< For each of those, a column with the chance of each region.
    double creature = 0;      ///< The part of `Free`'s chance that it is some other creature, upright and facing +Z.
};

/// A transformer over patches of a surface, each of which names its region and votes for every joint.
/// resources/network/body/ has its definition for training, and its model card.
class BodyNetwork {
public:
    /// The points of a sample.
    static constexpr int sample_size = 1280;

    /// @throws InputError naming `subject` if the bytes are no whole model.
    BodyNetwork(std::string_view bytes, const std::string& subject);

    /// @pre the points are centred, at a root mean square distance of one, and there are `sample_size` of them.
    BodyAnswer infer(const OrientedPoints& sample) const;

private:
    struct Layer {
        Eigen::MatrixXf weights; ///< Inputs x outputs.
        Eigen::RowVectorXf biases;

        Eigen::MatrixXf operator()(const Eigen::MatrixXf& rows) const;
    };

    struct Block {
        Eigen::VectorXf nearness; ///< For each head.
        Layer attend;
        Layer gather;
        Layer widen;
        Layer narrow;
    };

    Eigen::MatrixXf embed(const OrientedPoints& sample, std::span<const int> centres) const;
    static Eigen::MatrixXf attention(const Block& block, const Eigen::MatrixXf& features,
                                     const Eigen::MatrixXf& places);

    int patches_ = 0;
    int patch_points_ = 0;
    Layer point_;
    Layer point_again_;
    Layer patch_;
    std::vector<Block> blocks_;
    Layer per_patch_;
    Layer whole_;
};

} // namespace marrow
