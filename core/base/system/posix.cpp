#ifndef _WIN32

#include "core/base/system/system.h"

#include <fcntl.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <csignal>
#include <cstdint>
#include <fstream>
#include <limits>
#include <optional>

#ifdef __APPLE__
#include <mach/mach.h>
#elif __has_include(<malloc.h>)
#include <malloc.h>
#endif

namespace marrow::os {
namespace {

constexpr double unlimited = std::numeric_limits<double>::infinity();

#ifndef __APPLE__
/// The number after `key` in one of Linux's tables.
std::optional<double> look_up(const char* table, const std::string& key) {
    std::ifstream lines(table);
    for (std::string word; lines >> word;) {
        if (std::uint64_t value = 0; word == key && lines >> value)
            return static_cast<double>(value);
    }
    return std::nullopt;
}
#endif

} // namespace

double available_memory() {
#ifdef __APPLE__
    vm_statistics64_data_t pages{};
    mach_msg_type_number_t count = HOST_VM_INFO64_COUNT;
    if (host_statistics64(mach_host_self(), HOST_VM_INFO64, reinterpret_cast<host_info64_t>(&pages), &count) !=
        KERN_SUCCESS)
        return unlimited;
    // macOS keeps little free, and compresses what is idle, so only what it cannot move is out of reach.
    const double held = static_cast<double>(pages.wire_count) + pages.compressor_page_count;
    return (static_cast<double>(sysconf(_SC_PHYS_PAGES)) - held) * static_cast<double>(sysconf(_SC_PAGESIZE));
#else
    double available = 1024 * look_up("/proc/meminfo", "MemAvailable:").value_or(unlimited);
    if (std::uint64_t container_limit = 0; std::ifstream("/sys/fs/cgroup/memory.max") >> container_limit) {
        const double used = look_up("/sys/fs/cgroup/memory.stat", "anon").value_or(0);
        available = std::clamp(static_cast<double>(container_limit) - used, 0.0, available);
    }
    return available;
#endif
}

double peak_memory() {
    rusage usage{};
    getrusage(RUSAGE_SELF, &usage);
#ifdef __APPLE__
    return static_cast<double>(usage.ru_maxrss);
#else
    return 1024 * static_cast<double>(usage.ru_maxrss);
#endif
}

void keep_freed_memory() {
#ifdef M_TRIM_THRESHOLD
    mallopt(M_TRIM_THRESHOLD, 64 << 20);
    mallopt(M_MMAP_THRESHOLD, 16 << 20);
#endif
}

std::string machine_name() {
    std::array<char, 256> name{};
    gethostname(name.data(), name.size() - 1);
    return name.data();
}

int process_id() {
    return getpid();
}

bool has_ended(int process) {
    return process > 0 && kill(process, 0) != 0 && errno == ESRCH;
}

std::FILE* create_file(const std::filesystem::path& path) {
    return std::fopen(path.c_str(), "wbx");
}

std::FILE* create_unnamed_file([[maybe_unused]] const std::filesystem::path& folder) {
#ifdef O_TMPFILE
    // Without /proc it could not be given a name afterwards.
    const int file =
        access("/proc/self/fd", X_OK) == 0 ? open(folder.c_str(), O_TMPFILE | O_WRONLY | O_CLOEXEC, 0666) : -1;
    return file < 0 ? nullptr : fdopen(file, "wb");
#else
    return nullptr;
#endif
}

bool give_name(std::FILE* unnamed, const std::filesystem::path& path) {
    const std::string open_file = "/proc/self/fd/" + std::to_string(fileno(unnamed));
    return linkat(AT_FDCWD, open_file.c_str(), AT_FDCWD, path.c_str(), AT_SYMLINK_FOLLOW) == 0;
}

bool flush_to_disk(std::FILE* file) {
    return std::fflush(file) == 0 && (fsync(fileno(file)) == 0 || errno == EINVAL);
}

std::vector<std::string> utf8_arguments(int count, char** values) {
    return {values, values + count};
}

void print_utf8() {}

bool errors_go_to_terminal() {
    return isatty(STDERR_FILENO) != 0;
}

} // namespace marrow::os

#endif
