#pragma once

#include "core/base/error.h"

#include <optional>
#include <string>

namespace marrow {

/// Where a long stage stands.
struct Progress {
    std::string stage;
    double fraction = 0;                   ///< Of the whole job, from 0 to 1.
    std::optional<double> error_percent{}; ///< Root mean square error, of the mesh's diagonal.
};

/// Watches a long stage and may cancel it. The base class ignores everything.
class Monitor {
public:
    virtual ~Monitor() = default;

    /// Called on the thread that started the stage. Blocking here pauses it.
    virtual void report(const Progress& /*progress*/) {}

    /// Polled from any thread.
    virtual bool cancelled() const { return false; }

    void throw_if_cancelled() const {
        if (cancelled())
            throw Cancelled();
    }
};

/// Makes `parallel_for` and `poll_cancellation` on this thread throw Cancelled once `monitor` asks for it,
/// so that inner loops stop promptly without each taking a monitor.
class CancellationScope {
public:
    explicit CancellationScope(const Monitor* monitor);
    ~CancellationScope();
    CancellationScope(const CancellationScope&) = delete;
    CancellationScope& operator=(const CancellationScope&) = delete;

    /// The monitor of the innermost scope on this thread, or null.
    static const Monitor* current();

private:
    const Monitor* outer_;
};

/// Reports to `monitor`, if there is one. @throws Cancelled if it asks for that.
void report_stage(Monitor* monitor, const std::string& stage, double fraction);

/// @throws Cancelled if the current scope's monitor asks for it.
void poll_cancellation();

} // namespace marrow
