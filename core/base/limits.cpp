#include "core/base/limits.h"

#include "core/base/error.h"

#include <algorithm>
#include <fstream>
#include <limits>
#include <optional>

namespace marrow {
namespace {

/// The number after `key` in one of Linux's tables.
std::optional<double> look_up(const char* table, const std::string& key) {
    std::ifstream lines(table);
    for (std::string word; lines >> word;) {
        if (std::uint64_t value = 0; word == key && lines >> value)
            return static_cast<double>(value);
    }
    return std::nullopt;
}

/// Unlimited where the system does not say: an allocation then fails by itself.
double available_bytes() {
    double available =
        1024 * look_up("/proc/meminfo", "MemAvailable:").value_or(std::numeric_limits<double>::infinity());
    if (std::uint64_t container_limit = 0; std::ifstream("/sys/fs/cgroup/memory.max") >> container_limit) {
        const double used = look_up("/sys/fs/cgroup/memory.stat", "anon").value_or(0);
        available = std::clamp(static_cast<double>(container_limit) - used, 0.0, available);
    }
    return available;
}

std::string megabytes(double bytes) {
    return std::to_string(static_cast<std::uint64_t>(bytes / (1 << 20))) + " MB";
}

} // namespace

void require_at_most(std::uint64_t count, std::uint64_t limit, const std::string& things, const std::string& subject) {
    if (count > limit)
        throw InputError(subject,
                         std::to_string(count) + " " + things + " is more than the limit of " + std::to_string(limit),
                         "Use fewer " + things + ".");
}

void require_memory(double bytes, const std::string& subject) {
    constexpr double always_fits = 64 << 20;
    if (bytes < always_fits)
        return;
    if (const double available = available_bytes(); bytes > available)
        throw InputError(subject, "needs " + megabytes(bytes) + " of memory, and " + megabytes(available) + " is free",
                         "Close other programs, or use fewer examples or a lighter mesh.");
}

} // namespace marrow
