#include "core/base/progress.h"

#include <utility>

namespace marrow {
namespace {

thread_local const Monitor* current_monitor = nullptr;

} // namespace

CancellationScope::CancellationScope(const Monitor* monitor) : outer_(std::exchange(current_monitor, monitor)) {}

CancellationScope::~CancellationScope() {
    current_monitor = outer_;
}

const Monitor* CancellationScope::current() {
    return current_monitor;
}

void poll_cancellation() {
    if (current_monitor != nullptr)
        current_monitor->throw_if_cancelled();
}

void report_stage(Monitor* monitor, const std::string& stage, double fraction) {
    if (monitor != nullptr) {
        monitor->report({stage, fraction});
        monitor->throw_if_cancelled();
    }
}

} // namespace marrow
