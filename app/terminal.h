#pragma once

#include "core/rig/rig.h"

namespace marrow::app {

/// Shows progress on standard error: one line that updates on a terminal, and else a line for each stage.
/// Ctrl+C cancels.
class TerminalProgress : public RigObserver {
public:
    /// @param for_program a line "progress: 40% stage" for each change instead, also when it is quiet.
    explicit TerminalProgress(bool quiet, bool for_program = false);
    ~TerminalProgress() override;
    TerminalProgress(const TerminalProgress&) = delete;
    TerminalProgress& operator=(const TerminalProgress&) = delete;

    void report(const Progress& progress) override;
    bool cancelled() const override;

    /// Ends the updating line, so that other output may follow.
    void clear();

private:
    bool quiet_;
    bool for_program_;
    bool updates_in_place_;
    std::string stage_;
};

} // namespace marrow::app
