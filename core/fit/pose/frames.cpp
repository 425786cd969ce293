#include "core/fit/pose/frames.h"

#include "core/base/parallel.h"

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

Frames::Frames(std::span<const Points* const> frames, std::span<const int> vertices,
               std::span<const Eigen::VectorXf* const> confidences)
    : Frames(frames, vertices) {
    const auto is_sure = [](const Eigen::VectorXf* confidence) {
        return confidence == nullptr || confidence->size() == 0;
    };
    if (std::ranges::all_of(confidences, is_sure))
        return;
    trusts_.resize(positions_.size());
    parallel_for(count_of(vertices), 1024, [&](int i) {
        for (int frame = 0; frame < count_; ++frame)
            trusts_[i * presence_.size() + frame / lane_count].set(
                frame % lane_count, is_sure(confidences[frame]) ? 1 : std::sqrt((*confidences[frame])[vertices[i]]));
    });
}

Frames Frames::first(int count) const {
    Frames result = *this;
    result.count_ = count;
    for (int frame = count; frame < count_; ++frame) {
        result.presence_[frame / lane_count].set(frame % lane_count, 0);
        for (std::size_t i = frame / lane_count; i < trusts_.size(); i += presence_.size())
            result.trusts_[i].set(frame % lane_count, 0);
    }
    return result;
}

} // namespace marrow
