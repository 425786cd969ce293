#include "core/learn/prepare/mirror_cache.h"

#include "core/learn/options.h"

#include <algorithm>

namespace marrow {

std::shared_ptr<MirrorCache> make_mirror_cache() {
    return std::make_shared<MirrorCache>();
}

Mirror MirrorCache::mirror_of(const ExampleSet& examples, std::span<const int> sources,
                              std::span<const Triangle> triangles, const std::function<Mirror()>& find) {
    std::unique_lock lock(mutex_);
    const std::shared_ptr<const Entry> kept = last_;
    lock.unlock();
    const auto is_same = [](const Example& example, const auto& pose) { return example.positions == pose.lock(); };
    if (kept && std::ranges::equal(examples, kept->poses, is_same) && std::ranges::equal(sources, kept->sources) &&
        std::ranges::equal(triangles, kept->triangles))
        return kept->mirror;

    Entry found{{}, {sources.begin(), sources.end()}, {triangles.begin(), triangles.end()}, find()};
    for (const Example& example : examples)
        found.poses.emplace_back(example.positions);
    lock.lock();
    last_ = std::make_shared<const Entry>(std::move(found));
    return last_->mirror;
}

} // namespace marrow
