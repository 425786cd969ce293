#include "core/base/parallel.h"

#include "core/base/error.h"
#include "core/base/progress.h"

#include <oneapi/tbb/global_control.h>
#include <oneapi/tbb/parallel_for.h>

#include <algorithm>
#include <exception>
#include <optional>
#include <vector>

namespace marrow {

void parallel_chunks(int count, int grain, const std::function<void(Chunk)>& body) {
    const Monitor* monitor = CancellationScope::current();
    const auto run = [&](int index) {
        const CancellationScope scope(monitor);
        poll_cancellation();
        body({index, index * grain, std::min(count, (index + 1) * grain)});
    };
    const int chunks = chunk_count(count, grain);
    if (chunks == 1) {
        run(0);
    } else if (chunks > 1) {
        // In a shared context, a throw elsewhere would make this loop return half done and without an exception.
        tbb::task_group_context context(tbb::task_group_context::isolated);
        tbb::parallel_for(0, chunks, run, context);
    }
}

void parallel_for_inputs(int count, const std::function<void(int)>& body) {
    std::vector<std::exception_ptr> failures(count);
    parallel_for(count, 1, [&](int index) {
        try {
            body(index);
        } catch (const InputError&) {
            failures[index] = std::current_exception();
        }
    });
    for (const std::exception_ptr& failure : failures) {
        if (failure)
            std::rethrow_exception(failure);
    }
}

void with_threads(int threads, const std::function<void()>& job) {
    std::optional<tbb::global_control> limit;
    if (threads > 0)
        limit.emplace(tbb::global_control::max_allowed_parallelism, threads);
    job();
}

} // namespace marrow
