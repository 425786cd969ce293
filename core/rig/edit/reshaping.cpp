#include "core/rig/edit/reshaping.h"

#include "core/base/assertion.h"
#include "core/base/rotation.h"

namespace marrow {
namespace {

/// The similarity that best takes some weighted points to others (Umeyama 1991, with the ratio of their spreads).
class SimilarityFit {
public:
    void add(const Vec3& from, const Vec3& to, double weight) {
        rigid_.add(from, to, weight);
        sums_.col(0) += weight * from;
        sums_.col(1) += weight * to;
        squares_ += weight * Vec2(from.squaredNorm(), to.squaredNorm());
    }

    double mass() const { return rigid_.mass(); }

    Transform similarity() const {
        const Eigen::Matrix<double, 3, 2> means = sums_ / mass();
        const Vec2 spreads = squares_ / mass() - means.colwise().squaredNorm().transpose();
        const double scale = spreads.minCoeff() > 0 ? std::sqrt(spreads[1] / spreads[0]) : 1;
        return Eigen::Translation3d(means.col(1)) * Transform(scale * rigid_.motion().linear()) *
               Eigen::Translation3d(-means.col(0));
    }

private:
    RigidFit rigid_;
    Eigen::Matrix<double, 3, 2> sums_ = Eigen::Matrix<double, 3, 2>::Zero();
    Vec2 squares_ = Vec2::Zero();
};

} // namespace

Rig reshaped(Rig rig, const Points& positions) {
    MARROW_ASSERT(count_of(positions) == rig.mesh.vertex_count());
    constexpr double own_skin = 0.02;  // What a bone's skin counts for, beside the ring that it shares with its parent.
    constexpr double least_mass = 0.1; // In vertices. With less, a bone goes with its parent.
    SimilarityFit whole;
    std::vector<SimilarityFit> fits(rig.skeleton.size());
    for (int vertex = 0; vertex < rig.mesh.vertex_count(); ++vertex) {
        whole.add(rig.mesh.positions.col(vertex), positions.col(vertex), 1);
        for (const auto& [bone, weight] : rig.weights[vertex])
            fits[bone].add(rig.mesh.positions.col(vertex), positions.col(vertex),
                           weight * (own_skin + rig.weights.weight(vertex, rig.skeleton[bone].parent)));
    }
    std::vector<Transform> moves;
    for (Bone& bone : rig.skeleton) {
        const SimilarityFit& fit = fits[moves.size()];
        moves.push_back(fit.mass() > least_mass ? fit.similarity()
                        : bone.parent < 0       ? whole.similarity()
                                                : Transform(moves[bone.parent]));
        bone.joint = moves.back() * bone.joint;
        bone.length *= moves.back().linear().col(0).norm();
    }
    const double growth = whole.similarity().linear().col(0).norm();
    for (Pose* pose : all_poses(rig)) {
        for (BonePose& own : *pose)
            own.translation *= growth;
    }
    rig.mesh = reposed(rig.mesh, positions);
    return rig;
}

} // namespace marrow
