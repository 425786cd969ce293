#include "core/base/limits.h"

#include "core/base/error.h"
#include "core/base/system/system.h"

namespace marrow {
namespace {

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
    if (const double available = os::available_memory(); bytes > available)
        throw InputError(subject, "needs " + megabytes(bytes) + " of memory, and " + megabytes(available) + " is free",
                         "Close other programs, or use fewer examples or a lighter mesh.");
}

} // namespace marrow
