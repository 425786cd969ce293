#include "app/terminal.h"

#include "core/base/system/system.h"
#include "core/io/text.h"

#include <atomic>
#include <csignal>
#include <iostream>
#include <utility>

namespace marrow::app {
namespace {

std::atomic<bool> interrupted = false;

void on_interrupt(int signal) {
    interrupted = true;
    std::signal(signal, SIG_DFL); // A second one ends the program at once.
}

} // namespace

TerminalProgress::TerminalProgress(bool quiet, bool for_program)
    : quiet_(quiet), for_program_(for_program), updates_in_place_(!for_program && os::errors_go_to_terminal()) {
    std::signal(SIGINT, on_interrupt);
    std::signal(SIGTERM, on_interrupt);
}

TerminalProgress::~TerminalProgress() {
    clear();
}

void TerminalProgress::clear() {
    if (updates_in_place_ && !stage_.empty())
        std::cerr << "\r\x1B[K";
    stage_.clear();
}

void TerminalProgress::report(const Progress& progress) {
    if (for_program_) {
        const std::string line =
            "progress: " + std::to_string(static_cast<int>(100 * progress.fraction)) + "% " + progress.stage + "\n";
        if (std::exchange(stage_, line) != line)
            std::cerr << line;
        return;
    }
    if (quiet_ || (!updates_in_place_ && progress.stage == stage_))
        return;
    clear();
    stage_ = progress.stage;
    const std::string percent = std::to_string(static_cast<int>(100 * progress.fraction));
    std::cerr << std::string(3 - percent.size(), ' ') + percent + "%  " + stage_ +
                     (progress.error_percent ? ", error " + format_rounded(*progress.error_percent) + "%" : "") +
                     (updates_in_place_ ? "" : "\n");
}

bool TerminalProgress::cancelled() const {
    return interrupted;
}

} // namespace marrow::app
