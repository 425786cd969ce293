#include "core/transfer/fitting_room.h"

#include "core/base/parallel.h"
#include "core/mesh/query/surface_query.h"
#include "core/rig/skinning/skinning.h"

namespace marrow {
namespace {

/// Lengths are in diagonals of the body.
struct FittingTuning {
    double loosest = 0.08; ///< Cloth that is further out along the normal covers something else.
    double deepest = 0.02; ///< So deep beneath the skin is cloth looked for.
    double snug = 0.004;   ///< Skin that lies this near above the cloth in the bind pose was meant to be covered.
    int poses_of_clip = 12;
};

constexpr FittingTuning fitting_tuning;

bool hits_within(const SurfaceQuery& cloth, const Vec3& from, const Vec3& direction, double reach) {
    const std::optional<SurfacePoint> hit = direction.isZero() ? std::nullopt : cloth.cast(from, direction);
    return hit && hit->distance < reach;
}

} // namespace

FittingRoom::FittingRoom(std::shared_ptr<const Rig> garment, std::shared_ptr<const Rig> body)
    : garment_(std::move(garment)), body_(std::move(body)), size_(diagonal(body_->mesh.positions)) {
    const Points& skin = body_->mesh.positions;
    const Points normals = area_vectors(skin, body_->mesh.triangles());
    // By the divergence theorem, this is three times the volume, with the sign of the winding.
    outward_ = (skin.colwise() - skin.rowwise().mean()).cwiseProduct(normals).sum() < 0 ? -1 : 1;
    const SurfaceQuery cloth(garment_->mesh.positions, garment_->mesh.triangles());
    for (int vertex = 0; vertex < count_of(skin); ++vertex) {
        const Vec3 out = outward_ * normals.col(vertex).normalized();
        if (hits_within(cloth, skin.col(vertex), out, fitting_tuning.loosest * size_) ||
            hits_within(cloth, skin.col(vertex), -out, fitting_tuning.snug * size_))
            covered_.push_back(vertex);
    }
}

FittingRoom::Fitting FittingRoom::try_on(const Pose& pose) const {
    Pose own(body_->skeleton.size());
    for (int bone = 0; bone < body_->bone_count(); ++bone)
        own[bone] = pose[find_bone_id(garment_->skeleton, body_->skeleton[bone].id)];
    Fitting fitting{skin(*body_, own), {}};
    const Points normals = area_vectors(fitting.body, body_->mesh.triangles());
    const SurfaceQuery cloth(skin(*garment_, pose), garment_->mesh.triangles());
    std::vector<char> pokes(covered_.size());
    parallel_for(count_of(covered_), 1024, [&](int i) {
        const Vec3 place = fitting.body.col(covered_[i]);
        const Vec3 out = outward_ * normals.col(covered_[i]).normalized();
        pokes[i] = static_cast<char>(hits_within(cloth, place, -out, fitting_tuning.deepest * size_) &&
                                     !hits_within(cloth, place, out, fitting_tuning.loosest * size_));
    });
    for (int i = 0; i < count_of(covered_); ++i) {
        if (pokes[i] != 0)
            fitting.poking.push_back(covered_[i]);
    }
    return fitting;
}

double FittingRoom::worst_share() const {
    std::size_t most = try_on(Pose(garment_->skeleton.size())).poking.size();
    for (const Clip& clip : garment_->clips) {
        for (std::size_t key = 0; key < clip.keys.size(); key += 1 + clip.keys.size() / fitting_tuning.poses_of_clip)
            most = std::max(most, try_on(clip.keys[key].pose).poking.size());
    }
    return static_cast<double>(most) / std::max(1, count_of(covered_));
}

} // namespace marrow
