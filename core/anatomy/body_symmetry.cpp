#include "core/anatomy/body_symmetry.h"

#include "core/anatomy/body_plan.h"
#include "core/mesh/objects.h"
#include "core/mesh/query/point_search.h"
#include "core/mesh/symmetry/mirror_plane.h"

namespace marrow {
namespace {

/// Lengths are in statures.
struct SideTuning {
    int samples = 20000; ///< They lie some 0.003 from any point of the surface.
    int probes = 1500;
    int iterations = 8;
    double trusted = 0.6;     ///< The part of the probes that fit the plane. The rest may be a sword or a raised arm.
    double symmetric = 0.008; ///< The most median distance from a bone's skin, reflected, to the surface.
    double furthest = 0.06;   ///< A joint that mirroring would move further is of a crossed limb.
    double unnoticed = 0.015; ///< So far may one move for the sake of its neighbours.
};

constexpr SideTuning side_tuning;

/// A surface and its reflection, about the plane that best suits most of it.
class Reflection {
public:
    Reflection(const Mesh& mesh, const Plane& guess)
        : samples_(sample_surface(mesh.positions, moving_triangles(mesh), side_tuning.samples)), search_(samples_),
          probes_(sample_surface(samples_, {}, side_tuning.probes)), plane_(guess) {
        // Trimmed closest-point iteration (Chetverikov et al. 2002).
        for (int iteration = 0; iteration < side_tuning.iterations; ++iteration) {
            const Points images = find_images();
            std::vector<int> best = all_indices(side_tuning.probes);
            std::ranges::stable_sort(best, {}, [&](int probe) { return misses_[probe]; });
            best.resize(static_cast<std::size_t>(side_tuning.trusted * side_tuning.probes));
            plane_ = fit_mirror_plane(gather(probes_, best), gather(images, best));
        }
    }

    const Plane& plane() const { return plane_; }

    /// For each joint, whether the skin of the bone that starts there is the reflection of its twin's.
    std::vector<bool> symmetric_bones(const BodyJoints& body) const {
        const BodyPlan& plan = body.plan();
        std::vector<int> bones;
        for (const PlanChain& chain : plan.chains) {
            for (int joint = 0; joint + 1 < chain.joint_count(); ++joint)
                bones.push_back(chain.first_joint + joint);
        }
        std::vector<int> votes(plan.joint_count());
        for (int probe = 0; probe < side_tuning.probes; ++probe) {
            const int bone = std::ranges::min(bones, {}, [&](int joint) {
                return distance_to_segment(probes_.col(probe), body.places.col(joint), body.places.col(joint + 1));
            });
            for (const int side : {bone, plan.twin_of(bone)})
                votes[side] += misses_[probe] < side_tuning.symmetric * body.stature() ? 1 : -1;
        }
        std::vector<bool> symmetric;
        for (const int vote : votes)
            symmetric.push_back(vote > 0);
        return symmetric;
    }

private:
    Points find_images() {
        Points images = probes_;
        for (int probe = 0; probe < side_tuning.probes; ++probe) {
            const Vec3 reflected = plane_.reflect(probes_.col(probe));
            images.col(probe) = samples_.col(search_.nearest(reflected));
            misses_[probe] = (images.col(probe) - reflected).norm();
        }
        return images;
    }

    Points samples_;
    PointSearch search_;
    Points probes_;
    Plane plane_;
    std::vector<double> misses_ = std::vector<double>(side_tuning.probes);
};

} // namespace

void match_sides(BodyJoints& body, const Mesh& mesh) {
    const Vec3 left = body_axes(body).row(0);
    const Reflection reflection(mesh, {left, left.dot(body.at(BodyJoint::Waist))});
    const std::vector<bool> symmetric = reflection.symmetric_bones(body);
    BodyJoints mirrored = body;
    mirror_joints(mirrored, reflection.plane());
    const Eigen::RowVectorXd moves = (mirrored.places - body.places).colwise().norm() / body.stature();
    const bool is_trunk_level = symmetric[index_of(BodyJoint::Hips)] || symmetric[index_of(BodyJoint::Waist)];
    // All of a chain or none of it, or a limb that stands a little askew would get a kink.
    for (const PlanChain& chain : body.plan().chains) {
        bool is_mirrored = is_trunk_level;
        for (int joint = chain.first_joint; joint < chain.first_joint + chain.joint_count(); ++joint) {
            const bool is_shown = symmetric[joint] || (joint > chain.first_joint && symmetric[joint - 1]);
            const bool is_tip = joint + 1 == chain.first_joint + chain.joint_count(); // A prop draws it aside.
            is_mirrored =
                is_mirrored && moves[joint] < (is_shown || is_tip ? side_tuning.furthest : side_tuning.unnoticed);
        }
        if (is_mirrored)
            body.places.middleCols(chain.first_joint, chain.joint_count()) =
                mirrored.places.middleCols(chain.first_joint, chain.joint_count());
    }
    equalise_sides(body);
}

} // namespace marrow
