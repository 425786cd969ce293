#include "core/transfer/garment_pose.h"

#include "core/base/rotation.h"
#include "core/mesh/objects.h"
#include "core/mesh/query/outer_surface.h"
#include "core/mesh/query/point_search.h"
#include "core/rig/skinning/skinning.h"

#include <numbers>

namespace marrow {
namespace {

/// Lengths are in diagonals of the body.
struct GarmentPoseTuning {
    int skin_samples = 5000; ///< About 2 cm apart on a person.
    int cloth_samples = 600;
    double snug = 0.012; ///< 3 cm on a person: a shirt, but no skirt or cape, which must not draw limbs to them.
    double sunk = 0.004;
    double parallel = 0.8;    ///< The least cosine between cloth and the skin that it follows.
    double least_snug = 0.8;  ///< Another pose is believed only if this much then fits,
    double least_gain = 0.08; ///< and this much more than before.
    double first_turn = 24 * std::numbers::pi / 180;
    double first_shift = 0.02;
    int halvings = 5;
};

constexpr GarmentPoseTuning garment_pose_tuning;

enum Freedom { ArmsDown, ArmsForward, Elbows, LegsApart, Up, Forward, FreedomCount };
using ModellingPose = Eigen::Vector<double, FreedomCount>;

class FittingTrial {
public:
    FittingTrial(const Rig& body, const Mesh& garment)
        : body_(body), size_(diagonal(body.mesh.positions)),
          skin_(outer_surface(body.mesh.positions, moving_triangles(body.mesh), garment_pose_tuning.skin_samples)),
          cloth_(outer_surface(garment.positions, moving_triangles(garment), garment_pose_tuning.cloth_samples)) {
        const PointSearch vertices(body.mesh.positions);
        for (const auto& point : skin_.positions.colwise())
            sources_.push_back(vertices.nearest(point));
    }

    /// For a body that faces +Z.
    Pose pose_of(const ModellingPose& values) const {
        Pose pose(body_.skeleton.size());
        for (int index = 0; index < body_.bone_count(); ++index) {
            const Bone& bone = body_.skeleton[index];
            const double side = bone.role.side == Side::Left ? 1 : -1;
            if (bone.parent < 0)
                pose[index].translation = size_ * Vec3(0, values[Up], values[Forward]);
            if (bone.role.part == BodyPart::UpperArm)
                pose[index].rotation = from_rotation_vector(-side * Vec3(0, values[ArmsForward], values[ArmsDown]));
            else if (bone.role.part == BodyPart::Forearm)
                pose[index].rotation =
                    from_rotation_vector(values[Elbows] * (bone.axes * Vec3::UnitY()).cross(Vec3::UnitZ()));
            else if (bone.role.part == BodyPart::Thigh)
                pose[index].rotation = from_rotation_vector({0, 0, side * values[LegsApart]});
        }
        return pose;
    }

    /// The fit, and the mean distance from cloth to skin, in which what is far counts as only a little way off.
    std::pair<GarmentFit, double> measure(const ModellingPose& values) const {
        const GarmentPoseTuning& tuning = garment_pose_tuning;
        const OrientedPoints skin = posed_skin(values);
        const PointSearch search(skin.positions);
        const double share = 1.0 / count_of(cloth_.positions);
        GarmentFit fit;
        double cost = 0;
        for (int i = 0; i < count_of(cloth_.positions); ++i) {
            const int nearest = search.nearest(cloth_.positions.col(i));
            const Vec3 offset = (cloth_.positions.col(i) - skin.positions.col(nearest)) / size_;
            const double height = offset.dot(skin.normals.col(nearest));
            const bool is_sunk = height < -tuning.sunk;
            const bool follows = std::abs(cloth_.normals.col(i).dot(skin.normals.col(nearest))) > tuning.parallel;
            fit.sunk += is_sunk ? share : 0;
            fit.snug += !is_sunk && follows && offset.norm() < tuning.snug ? share : 0;
            cost += share * (std::min(offset.norm(), 4 * tuning.snug) + std::max(0.0, -height));
        }
        return {fit, cost};
    }

private:
    OrientedPoints posed_skin(const ModellingPose& values) const {
        const std::vector<Transform> moves = skinning_transforms(body_.skeleton, pose_of(values));
        OrientedPoints posed = skin_;
        for (int i = 0; i < count_of(sources_); ++i) {
            const Transform move = blend(body_.weights[sources_[i]], moves);
            posed.positions.col(i) = move * Vec3(skin_.positions.col(i));
            posed.normals.col(i) = (move.linear() * skin_.normals.col(i)).normalized();
        }
        return posed;
    }

    const Rig& body_;
    double size_;
    OrientedPoints skin_;
    OrientedPoints cloth_;
    std::vector<int> sources_; ///< For each sample of the skin, the vertex whose weights it has.
};

ModellingPose best_modelling_pose(const FittingTrial& trial) {
    ModellingPose best = ModellingPose::Zero();
    double least = trial.measure(best).second;
    const auto improves = [&](const ModellingPose& values) {
        constexpr double noise = 0.995; // Of the sampling; a limb that the cloth leaves bare stays as it is.
        const double cost = trial.measure(values).second;
        if (!(cost < noise * least))
            return false;
        least = cost;
        best = values;
        return true;
    };
    for (const int steps : {-2, 2, 3}) // From a T-pose to an A-pose and back are too far to descend.
        improves(steps * garment_pose_tuning.first_turn * ModellingPose::Unit(ArmsDown));
    for (int halving = 0; halving < garment_pose_tuning.halvings; ++halving) {
        for (bool has_moved = true; has_moved;) {
            has_moved = false;
            for (int freedom = 0; freedom < FreedomCount; ++freedom) {
                const double first = freedom < Up ? garment_pose_tuning.first_turn : garment_pose_tuning.first_shift;
                const ModellingPose step = std::ldexp(first, -halving) * ModellingPose::Unit(freedom);
                has_moved = improves(best + step) || improves(best - step) || has_moved;
            }
        }
    }
    return best;
}

} // namespace

GarmentPose find_garment_pose(const Rig& body, const Mesh& garment) {
    const FittingTrial trial(body, garment);
    GarmentPose found{trial.measure(ModellingPose::Zero()).first, {}};
    if (body.body != BodyKind::Humanoid || found.as_bound.snug > 1 - garment_pose_tuning.least_gain)
        return found;
    const ModellingPose best = best_modelling_pose(trial);
    if (trial.measure(best).first.snug >
        std::max(garment_pose_tuning.least_snug, found.as_bound.snug + garment_pose_tuning.least_gain))
        found.pose = trial.pose_of(best);
    return found;
}

} // namespace marrow
