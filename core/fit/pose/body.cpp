#include "core/fit/pose/body.h"

#include "core/base/parallel.h"

#include <algorithm>

namespace marrow {

Frames::Frames(std::span<const Points* const> frames, std::span<const int> vertices)
    : count_(count_of(frames)), presence_(chunk_count(count_, lane_count)),
      positions_(vertices.size() * presence_.size()) {
    for (int frame = 0; frame < count_; ++frame)
        presence_[frame / lane_count].set(frame % lane_count, 1);
    parallel_chunks(count_of(vertices), 256, [&](Chunk chunk) {
        for (int frame = 0; frame < blocks() * lane_count; ++frame) {
            const Points& source = *frames[std::min(frame, count_ - 1)];
            for (int i = chunk.begin; i < chunk.end; ++i)
                positions_[i * presence_.size() + frame / lane_count].set(frame % lane_count,
                                                                          source.col(vertices[i]).cast<float>());
        }
    });
}

Frames Frames::first(int count) const {
    Frames result = *this;
    result.count_ = count;
    for (int frame = count; frame < count_; ++frame)
        result.presence_[frame / lane_count].set(frame % lane_count, 0);
    return result;
}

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

std::vector<Vec3f> to_floats(const Points& points) {
    std::vector<Vec3f> result(points.cols());
    for (int i = 0; i < count_of(points); ++i)
        result[i] = points.col(i).cast<float>();
    return result;
}

Points to_points(std::span<const Vec3f> points) {
    Points result(3, points.size());
    for (int i = 0; i < count_of(points); ++i)
        result.col(i) = points[i].cast<double>();
    return result;
}

} // namespace marrow
