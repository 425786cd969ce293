#include "core/io/temporary_file.h"

#include "core/base/error.h"

#include <array>
#include <chrono>
#include <csignal>
#include <random>

#if __has_include(<unistd.h>)
#include <fcntl.h>
#include <unistd.h>
#endif

namespace marrow {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view prefix = ".marrow-";
constexpr std::string_view suffix = ".tmp";

#if __has_include(<unistd.h>)
/// A name says which machine and process wrote the file, so that a later run can tell whether that one has ended.
std::string machine_mark() {
    std::array<char, 256> name{};
    gethostname(name.data(), name.size() - 1);
    return std::to_string(std::hash<std::string_view>()(name.data()) % 1'000'000) + "-";
}

std::string process_mark() {
    return machine_mark() + std::to_string(getpid()) + "-";
}

bool has_ended(const std::string& mark) {
    const std::string machine = machine_mark();
    const int process = mark.starts_with(machine) ? std::atoi(&mark[machine.size()]) : 0;
    return process > 0 && kill(process, 0) != 0 && errno == ESRCH;
}

/// The bytes must be on the disk before the rename is, or a power cut could leave an empty file.
bool flush_to_disk(std::FILE* file) {
    return std::fflush(file) == 0 && (fsync(fileno(file)) == 0 || errno == EINVAL);
}
#else
std::string process_mark() {
    return {};
}

bool has_ended(const std::string& /*mark*/) {
    return false;
}

bool flush_to_disk(std::FILE* file) {
    return std::fflush(file) == 0;
}
#endif

std::FILE* create_named(const fs::path& path) {
#ifdef _WIN32
    return _wfopen(path.c_str(), L"wbx");
#else
    return std::fopen(path.c_str(), "wbx");
#endif
}

#ifdef O_TMPFILE
/// Null if the file system cannot do it, or if the file could not be given a name afterwards.
std::FILE* create_unnamed(const fs::path& folder) {
    const int file =
        access("/proc/self/fd", X_OK) == 0 ? open(folder.c_str(), O_TMPFILE | O_WRONLY | O_CLOEXEC, 0666) : -1;
    return file < 0 ? nullptr : fdopen(file, "wb");
}

bool give_name(std::FILE* file, const fs::path& path) {
    const std::string open_file = "/proc/self/fd/" + std::to_string(fileno(file));
    return linkat(AT_FDCWD, open_file.c_str(), AT_FDCWD, path.c_str(), AT_SYMLINK_FOLLOW) == 0;
}
#else
std::FILE* create_unnamed(const fs::path& /*folder*/) {
    return nullptr;
}

bool give_name(std::FILE* /*file*/, const fs::path& /*path*/) {
    return false;
}
#endif

} // namespace

TemporaryFile::TemporaryFile(const fs::path& folder, const std::string& bytes, bool may_stay_open)
    : path_(folder /
            std::string(prefix).append(process_mark() + std::to_string(std::random_device()())).append(suffix)) {
    unnamed_.reset(may_stay_open ? create_unnamed(folder.empty() ? "." : folder) : nullptr);
    decltype(unnamed_) named(unnamed_ ? nullptr : create_named(path_), std::fclose);
    std::FILE* file = unnamed_ ? unnamed_.get() : named.get();
    if (file != nullptr && std::fwrite(bytes.data(), 1, bytes.size(), file) == bytes.size() && flush_to_disk(file))
        return;
    const int cause = errno;
    if (std::error_code ignored; named) {
        named.reset();
        fs::remove(path_, ignored);
    }
    throw std::system_error(cause, std::generic_category());
}

TemporaryFile::~TemporaryFile() {
    std::error_code ignored;
    fs::remove(path_, ignored);
}

std::error_code TemporaryFile::replace(const fs::path& destination) {
    if (unnamed_ && !give_name(unnamed_.get(), path_))
        return {errno, std::generic_category()};
    unnamed_.reset();
    std::error_code error;
    if (const fs::file_status old = fs::status(destination, error); fs::exists(old))
        fs::permissions(path_, old.permissions(), error);
    fs::rename(path_, destination, error);
    return error;
}

void remove_abandoned_temporaries(const fs::path& folder) {
    // Another machine's process cannot be asked, but no run takes this long between writing a file and renaming it.
    constexpr std::chrono::hours longest_run(6);
    std::error_code error;
    for (fs::directory_iterator entry(folder.empty() ? "." : folder, error); entry != fs::directory_iterator();
         entry.increment(error)) {
        const std::string name = to_text(entry->path().filename());
        if (name.starts_with(prefix) && name.ends_with(suffix) &&
            (has_ended(name.substr(prefix.size())) ||
             entry->last_write_time(error) < fs::file_time_type::clock::now() - longest_run))
            fs::remove(entry->path(), error);
    }
}

} // namespace marrow
