#include "core/transfer/retarget.h"

#include "core/base/rotation.h"
#include "core/rig/regions.h"

namespace marrow {
namespace {

/// How the target as a whole is turned from the source. If both are upright, only about the vertical.
Quat heading_of(const Rig& source, std::span<const Quat> stances) {
    const std::vector<Region> regions = bone_regions(source);
    Mat3 sum = Mat3::Zero();
    for (int bone = 0; bone < source.bone_count(); ++bone)
        sum += regions[bone].area * regions[bone].girth() * stances[bone].toRotationMatrix();
    const Quat mean(nearest_rotation(sum));
    const Vec3 up = mean * Vec3::UnitY();
    return up.y() > 0.7 ? turn_between(up, Vec3::UnitY()) * mean : mean;
}

} // namespace

std::vector<Clip> retarget_clips(const Rig& source, const Skeleton& target, std::span<const Quat> stances,
                                 double scale) {
    const Quat heading = heading_of(source, stances);
    std::vector<Clip> clips = source.clips;
    for (Clip& clip : clips) {
        for (Key& key : clip.keys) {
            for (int bone = 0; bone < count_of(target); ++bone) {
                // A bone's turn in the world becomes heading · turn · stance⁻¹, which telescopes down the tree.
                const Quat& above = target[bone].parent < 0 ? heading : stances[target[bone].parent];
                key.pose[bone].rotation = (above * key.pose[bone].rotation * stances[bone].conjugate()).normalized();
                key.pose[bone].translation = scale * (above * key.pose[bone].translation);
            }
        }
    }
    return clips;
}

} // namespace marrow
