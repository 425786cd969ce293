#pragma once

#include "core/mesh/example_set.h"
#include "core/mesh/symmetry/symmetry.h"

#include <functional>
#include <mutex>

namespace marrow {

/// Keeps the mirror of the last examples that were solved, so that the next solve need not find it again. Any thread
/// may use it, and it changes no result.
class MirrorCache {
public:
    /// The one that is kept if it was found for these very examples, welded in this way; otherwise what `find` gives.
    /// @param sources the vertex behind each welded one. @param triangles on those.
    Mirror mirror_of(const ExampleSet& examples, std::span<const int> sources, std::span<const Triangle> triangles,
                     const std::function<Mirror()>& find);

private:
    struct Entry {
        std::vector<std::weak_ptr<const Points>> poses; ///< They never change, so the same pointer is the same pose.
        std::vector<int> sources;
        std::vector<Triangle> triangles;
        Mirror mirror;
    };

    std::mutex mutex_;
    std::shared_ptr<const Entry> last_;
};

} // namespace marrow
