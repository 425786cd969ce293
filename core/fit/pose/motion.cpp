#include "core/fit/pose/motion.h"

#include "core/base/parallel.h"

namespace marrow {

Motion::Motion(int bones, int frames)
    : frames_(frames), blocks_(chunk_count(frames, lane_count)),
      values_(static_cast<std::size_t>(bones) * blocks_, {LaneMat::diagonal(Lanes::all(1)), {}}) {}

void Motion::set(int bone, int frame, const Transform& transform) {
    const int last = frame == frames_ - 1 ? lane_count - 1 : frame % lane_count;
    for (int lane = frame % lane_count; lane <= last; ++lane)
        (*this)(bone, frame / lane_count).set(lane, transform);
}

std::vector<Transform> Motion::frame(int frame) const {
    std::vector<Transform> transforms(bones());
    for (int bone = 0; bone < bones(); ++bone)
        transforms[bone] = get(bone, frame);
    return transforms;
}

Motion Motion::gathered(std::span<const int> bones) const {
    Motion result(count_of(bones), frames_);
    for (int bone = 0; bone < count_of(bones); ++bone)
        std::copy_n(&(*this)(bones[bone], 0), blocks_, &result(bone, 0));
    return result;
}

} // namespace marrow
