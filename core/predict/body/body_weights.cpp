#include "core/predict/body/body_weights.h"

#include "core/anatomy/standard_skeleton.h"
#include "core/base/limits.h"
#include "core/base/parallel.h"
#include "core/predict/body/one_sided_shells.h"
#include "core/predict/diffusion_weights.h"

#include <map>

namespace marrow {
namespace {

struct WeightTuning {
    double blend_in_radii = 1.7;   ///< How far from a joint its two regions share weight, in radii of the limb.
    double skirt_depth = 0.45;     ///< In legs below the hips, at which a skirt follows the thighs as fully as it does,
    double skirt_following = 0.9;  ///< which is this much.
    double hair_on_chest = 0.5;    ///< The share of the chest in hair that hangs well below the neck.
    double largest_rigid = 0.25;   ///< A loose piece with more of the area than this is no prop or helmet.
    double rigid_agreement = 0.75; ///< The part of such a piece that must be of one region for it to be rigid.
};

constexpr WeightTuning weight_tuning;

double smoothstep(double t) {
    t = std::clamp(t, 0.0, 1.0);
    return t * t * (3 - 2 * t);
}

/// The region that a limb's or the head's hangs from.
int parent_region(int region) {
    const int part = region >= index_of(SkinRegion::UpperArm, Side::Right) ? region - limb_region_count : region;
    return part <= index_of(SkinRegion::UpperArm) || part == index_of(SkinRegion::Thigh) ? 0 : region - 1;
}

class Weigher {
public:
    Weigher(const Mesh& mesh, const Skeleton& skeleton, const std::vector<bool>& deforms, const BodyJoints& body,
            const SkinRegions& regions)
        : mesh_(mesh), skeleton_(skeleton), deforms_(deforms), body_(body), regions_(regions), axes_(body_axes(body)) {
        for (int bone = 0; bone < count_of(skeleton); ++bone) {
            const Bone& own = skeleton[bone];
            bone_regions_.push_back(is_standard(own.role) || own.parent < 0 ? region_of(own.role)
                                                                            : bone_regions_[own.parent]);
            chest_ = own.role.part == BodyPart::Spine && deforms[bone] ? bone : chest_;
        }
        find_rigid_shells();
    }

    void weigh(int vertex, std::span<const Influence> diffused, WeightMixer& mixer) const {
        const Vec3 point = mesh_.positions.col(vertex);
        if (const auto rigid = rigid_shells_.find(regions_.shells[regions_.patches.of_vertex[regions_.welded[vertex]]]);
            rigid != rigid_shells_.end())
            return mixer.add(rigid->second, 1);
        const Eigen::VectorXf probabilities =
            regions_.probabilities_at(vertex).array().square(); // Doubt should not blur a limb.
        for (int region = 0; region < skin_region_count; ++region) {
            if (const float share = probabilities[region] / probabilities.sum(); share > 0.02F)
                region < body_region_count ? add_body(region, point, diffused, share, mixer)
                                           : add_outfit(static_cast<SkinRegion>(region), point, diffused, share, mixer);
        }
    }

private:
    /// The deforming bone with this role, or the nearest above it, or else any.
    int bone_for(const Role& role) const {
        int bone = std::max(0, find_role(skeleton_, role));
        while (bone >= 0 && !deforms_[bone])
            bone = skeleton_[bone].parent;
        return bone >= 0 ? bone : static_cast<int>(std::ranges::find(deforms_, true) - deforms_.begin());
    }

    int bone_at(BodyJoint joint, Side side = Side::Centre) const {
        return bone_for(body_.plan().role_at(index_of(joint, side)));
    }

    int nearer_hand(const Vec3& point) const {
        const auto apart = [&](Side side) { return (body_.at(BodyJoint::Hand, side) - point).norm(); };
        return bone_at(BodyJoint::Hand, apart(Side::Left) < apart(Side::Right) ? Side::Left : Side::Right);
    }

    /// The mask on a bone's diffused weight: 1 in its own region, exp(-(d / reach)^4) in a neighbouring one, with d the
    /// distance to the joint between them, and 0 elsewhere.
    double bone_mask(int region, int bone, const Vec3& point) const {
        const int own = bone_regions_[bone];
        if (own == region)
            return 1;
        const int limb = own != 0 && parent_region(own) == region      ? own
                         : region != 0 && parent_region(region) == own ? region
                                                                       : -1;
        if (limb < 0)
            return 0;
        // A limb that leaves the trunk takes a haunch or a shoulder with it.
        const double reach = weight_tuning.blend_in_radii * regions_.radii[limb] *
                             (parent_region(limb) == 0 && limb != index_of(SkinRegion::Head) ? 1.3 : 1);
        return std::exp(-std::pow((point - body_.places.col(first_joint_of(limb, body_.plan()))).norm() / reach, 4));
    }

    int nearest_bone_of(int region, const Vec3& point) const {
        const auto apart = [&](int bone) {
            return bone_regions_[bone] == region && deforms_[bone]
                       ? distance_to_segment(point, skeleton_[bone].joint, skeleton_[bone].tail())
                       : std::numeric_limits<double>::infinity();
        };
        const int nearest = std::ranges::min(all_indices(count_of(skeleton_)), {}, apart);
        return std::isfinite(apart(nearest)) ? nearest
                                             : bone_for(body_.plan().role_at(first_joint_of(region, body_.plan())));
    }

    void add_body(int region, const Vec3& point, std::span<const Influence> diffused, float share,
                  WeightMixer& mixer) const {
        double kept = 0;
        for (const auto& [bone, weight] : diffused)
            kept += weight * bone_mask(region, bone, point);
        // Where little is left, as on a hand that the volume gave to a thigh, the region's nearest bone takes over.
        const double fallback = 0.3 * smoothstep(1 - kept / 0.3);
        for (const auto& [bone, weight] : diffused)
            mixer.add(bone, static_cast<float>(share * weight * bone_mask(region, bone, point) / (kept + fallback)));
        if (fallback > 0)
            mixer.add(nearest_bone_of(region, point), static_cast<float>(share * fallback / (kept + fallback)));
    }

    void add_outfit(SkinRegion region, const Vec3& point, std::span<const Influence> diffused, float share,
                    WeightMixer& mixer) const {
        using enum BodyJoint;
        const auto add = [&](int bone, double weight) { mixer.add(bone, static_cast<float>(share * weight)); };
        if (region == SkinRegion::Skirt) {
            const auto along = [&](Side side) -> Vec3 { return body_.at(Foot, side) - body_.at(Thigh, side); };
            const auto apart = [&](Side side) {
                return std::min(distance_to_segment(point, body_.at(Thigh, side), body_.at(Shin, side)),
                                distance_to_segment(point, body_.at(Shin, side), body_.at(Foot, side)));
            };
            const double span = (body_.at(Thigh, Side::Left) - body_.at(Thigh, Side::Right)).norm();
            const double left = smoothstep(0.5 + (apart(Side::Right) - apart(Side::Left)) / (1.6 * span));
            const Vec3 top = left * body_.at(Thigh, Side::Left) + (1 - left) * body_.at(Thigh, Side::Right);
            const Vec3 thigh = left * body_.bone(Thigh, Side::Left) + (1 - left) * body_.bone(Thigh, Side::Right);
            const double depth =
                (point - top).dot(thigh.normalized()) / std::max(along(Side::Left).norm(), along(Side::Right).norm());
            const double follows = weight_tuning.skirt_following * smoothstep(0.15 + depth / weight_tuning.skirt_depth);
            add(bone_at(Hips), 1 - follows);
            add(bone_at(Thigh, Side::Left), follows * left);
            add(bone_at(Thigh, Side::Right), follows * (1 - left));
        } else if (region == SkinRegion::Hair) {
            const double hangs = weight_tuning.hair_on_chest *
                                 smoothstep((body_.at(Neck) - point).dot(axes_.row(1)) / (0.6 * body_.trunk_length()));
            add(bone_at(Head), 1 - hangs);
            add(chest_ < 0 ? bone_at(Hips) : chest_, hangs);
        } else if (region == SkinRegion::Prop) {
            add(nearer_hand(point), 1);
        } else if (region == SkinRegion::Floor) {
            mixer.add(diffused, share);
        } else {
            // A rig that has bones for these keeps them.
            const BodyPart part = region == SkinRegion::Tail   ? BodyPart::Tail
                                  : region == SkinRegion::Wing ? BodyPart::Wing
                                                               : BodyPart::Ear;
            const int owner = part == BodyPart::Ear                  ? bone_at(Head)
                              : part == BodyPart::Tail || chest_ < 0 ? bone_at(Hips)
                                                                     : chest_;
            for (const auto& [bone, weight] : diffused)
                add(skeleton_[bone].role.part == part ? bone : owner, weight);
        }
    }

    /// Loose pieces that are held, or worn on the head.
    void find_rigid_shells() {
        struct Shell {
            Eigen::VectorXf probabilities = Eigen::VectorXf::Zero(skin_region_count);
            std::vector<int> nodes;
        };
        std::map<int, Shell> shells;
        for (int node = 0; node < regions_.node_count(); ++node) {
            shells[regions_.shells[node]].probabilities +=
                static_cast<float>(regions_.areas[node]) * regions_.probabilities.col(node);
            shells[regions_.shells[node]].nodes.push_back(node);
        }
        for (const auto& [shell, own] : shells) {
            const Points points = gather(regions_.nodes, own.nodes);
            const double area = own.probabilities.sum();
            const auto part = [&, &own = own](SkinRegion region, Side side = Side::Centre) {
                return own.probabilities[index_of(region, side)] / area;
            };
            if (area > weight_tuning.largest_rigid || !(area > 0))
                continue;
            const auto grip = [&](Side side) {
                return (points.colwise() - (body_.at(BodyJoint::Hand, side) + body_.bone(BodyJoint::Hand, side) / 2))
                    .colwise()
                    .norm()
                    .minCoeff();
            };
            const Side side = grip(Side::Left) < grip(Side::Right) ? Side::Left : Side::Right;
            // A staff that runs down beside a leg is easily taken for it, but no hand or sleeve is so long and thin.
            const bool is_staff = area < 0.1 && diagonal(points) > body_.trunk_length() &&
                                  grip(side) < 2 * regions_.radii[index_of(SkinRegion::Hand, side)] &&
                                  part(SkinRegion::UpperArm, side) + part(SkinRegion::Forearm, side) < 0.3 &&
                                  part(SkinRegion::Prop) > 0.15;
            if (body_.plan().is_person && (part(SkinRegion::Prop) > 0.5 || is_staff))
                rigid_shells_[shell] = bone_at(BodyJoint::Hand, side);
            else if (part(SkinRegion::Head) + part(SkinRegion::Ear) > weight_tuning.rigid_agreement &&
                     part(SkinRegion::Torso) < 0.03)
                rigid_shells_[shell] = bone_at(BodyJoint::Head);
        }
    }

    const Mesh& mesh_;
    const Skeleton& skeleton_;
    const std::vector<bool>& deforms_;
    const BodyJoints& body_;
    const SkinRegions& regions_;
    Mat3 axes_;
    std::vector<int> bone_regions_;
    int chest_ = -1;
    std::map<int, int> rigid_shells_; ///< Each with its bone.
};

} // namespace

SkinWeights body_weights(const Mesh& mesh, const Skeleton& skeleton, const std::vector<bool>& deforms,
                         const BodyJoints& body, const SkinRegions& regions, int influences) {
    constexpr int spare = 2; // Some of what diffuses is taken away again.
    const SkinWeights diffused = diffuse_weights(mesh, skeleton, std::min(max_influences, influences + spare), deforms);
    const Weigher weigher(mesh, skeleton, deforms, body, regions);
    SkinWeights weights = diffused.with_limit(influences);
    parallel_chunks(mesh.vertex_count(), 2048, [&](Chunk chunk) {
        WeightMixer mixer;
        for (int vertex = chunk.begin; vertex < chunk.end; ++vertex) {
            weigher.weigh(vertex, diffused[vertex], mixer);
            for (Influence& influence : mixer.entries())
                influence.weight -= 0.005F; // So that a bone fades away.
            mixer.pour(weights, vertex);
        }
    });
    keep_shells_to_one_leg(mesh, skeleton, weights);
    return weights;
}

} // namespace marrow
