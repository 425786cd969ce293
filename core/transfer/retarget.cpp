#include "core/transfer/retarget.h"

#include "core/base/assertion.h"
#include "core/base/rotation.h"
#include "core/rig/edit/inheritance.h"
#include "core/rig/regions.h"

namespace marrow {
namespace {

/// The target's rotation from the source as a whole: the chordal mean of the bones', by their volumes. If both are
/// upright, only about the vertical.
Quat heading_of(const Rig& source, std::span<const Quat> stances) {
    const std::vector<Region> regions = bone_regions(source);
    Mat3 sum = Mat3::Zero();
    for (int bone = 0; bone < source.bone_count(); ++bone)
        sum += regions[bone].area * regions[bone].girth() * stances[bone].toRotationMatrix();
    const Quat mean(nearest_rotation(sum));
    constexpr double upright_cosine = 0.7; // Within about 45°, a tilt is posture and not another up axis.
    const Vec3 up = mean * Vec3::UnitY();
    return up.y() > upright_cosine ? turn_between(up, Vec3::UnitY()) * mean : mean;
}

} // namespace

std::vector<Clip> retarget_clips(const Rig& source, const Skeleton& target, std::span<const Quat> stances,
                                 double scale) {
    MARROW_ASSERT(count_of(target) == source.bone_count() && stances.size() == target.size());
    const Quat heading = heading_of(source, stances);
    std::vector<Clip> clips = source.clips;
    for (Clip& clip : clips) {
        for (Key* key : all_keys(clip)) {
            for (int bone = 0; bone < count_of(target); ++bone) {
                // A bone's world rotation R becomes heading · R · stance⁻¹, which telescopes down the tree.
                const Quat& above = target[bone].parent < 0 ? heading : stances[target[bone].parent];
                key->pose[bone].rotation = (above * key->pose[bone].rotation * stances[bone].conjugate()).normalized();
                key->pose[bone].translation = scale * (above * key->pose[bone].translation);
            }
        }
    }
    return clips;
}

} // namespace marrow
