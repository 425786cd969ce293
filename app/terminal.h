#pragma once

#include "core/rig/rig.h"

namespace marrow::app {

/// Shows progress on standard error: one line that updates on a terminal, and else a line for each stage.
/// Ctrl+C cancels.
class TerminalProgress : public RigObserver {
public:
    explicit TerminalProgress(bool quiet);
    ~TerminalProgress() override;
    TerminalProgress(const TerminalProgress&) = delete;
    TerminalProgress& operator=(const TerminalProgress&) = delete;

    void report(const Progress& progress) override;
    bool cancelled() const override;

    /// Ends the updating line, so that other output may follow.
    void clear();

private:
    bool quiet_;
    bool updates_in_place_;
    std::string stage_;
};

} // namespace marrow::app
