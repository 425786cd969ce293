#pragma once

#include <QThreadPool>

#include <future>
#include <memory>

namespace marrow::ui {

/// Something that is made on another thread while the artist is still reaching for it. `get` waits for it.
template <class Value>
using Prepared = std::shared_future<std::shared_ptr<const Value>>;

/// @param make returns a shared pointer, and must own all that it reads.
template <class Value, class Make>
Prepared<Value> prepare_in_background(Make make, int priority = 0) {
    const auto task = std::make_shared<std::packaged_task<std::shared_ptr<const Value>()>>(std::move(make));
    Prepared<Value> prepared = task->get_future();
    QThreadPool::globalInstance()->start([task] { (*task)(); }, priority);
    return prepared;
}

} // namespace marrow::ui
