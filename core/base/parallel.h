#pragma once

#include <functional>

namespace marrow {

/// A run of indices. `index` counts the chunks, for a place to put each one's partial result.
struct Chunk {
    int index;
    int begin;
    int end;
};

inline int chunk_count(int count, int grain) {
    return (count + grain - 1) / grain;
}

/// Runs `body` on [0, count) in chunks of `grain`. The chunks do not depend on the number of threads, so partial
/// results that are added up in chunk order give equal bytes on one thread or many.
/// @throws Cancelled between chunks, within a CancellationScope.
void parallel_chunks(int count, int grain, const std::function<void(Chunk)>& body);

/// Runs `body(i)` for each i in [0, count).
template <class Body>
void parallel_for(int count, int grain, const Body& body) {
    parallel_chunks(count, grain, [&](Chunk chunk) {
        for (int i = chunk.begin; i < chunk.end; ++i)
            body(i);
    });
}

/// Runs `body(i)` for each i in [0, count). If several throw InputError, the first's is thrown, whichever came sooner.
void parallel_for_inputs(int count, const std::function<void(int)>& body);

/// Runs `job` on at most `threads` threads; 0 means all.
void with_threads(int threads, const std::function<void()>& job);

} // namespace marrow
