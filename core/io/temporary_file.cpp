#include "core/io/temporary_file.h"

#include "core/base/error.h"
#include "core/base/system/system.h"

#include <chrono>
#include <random>

namespace marrow {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view prefix = ".marrow-";
constexpr std::string_view suffix = ".tmp";

/// A name says which machine and process wrote the file, so that a later run can tell whether that one has ended.
std::string machine_mark() {
    return std::to_string(std::hash<std::string>()(os::machine_name()) % 1'000'000) + "-";
}

std::string process_mark() {
    return machine_mark() + std::to_string(os::process_id()) + "-";
}

bool writer_has_ended(const std::string& mark) {
    const std::string machine = machine_mark();
    return mark.starts_with(machine) && os::has_ended(std::atoi(&mark[machine.size()]));
}

} // namespace

TemporaryFile::TemporaryFile(const fs::path& folder, const std::string& bytes, bool may_stay_open)
    : path_(folder /
            std::string(prefix).append(process_mark() + std::to_string(std::random_device()())).append(suffix)) {
    unnamed_.reset(may_stay_open ? os::create_unnamed_file(folder.empty() ? "." : folder) : nullptr);
    decltype(unnamed_) named(unnamed_ ? nullptr : os::create_file(path_), std::fclose);
    std::FILE* file = unnamed_ ? unnamed_.get() : named.get();
    if (file != nullptr && std::fwrite(bytes.data(), 1, bytes.size(), file) == bytes.size() && os::flush_to_disk(file))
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
    if (unnamed_ && !os::give_name(unnamed_.get(), path_))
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
            (writer_has_ended(name.substr(prefix.size())) ||
             entry->last_write_time(error) < fs::file_time_type::clock::now() - longest_run))
            fs::remove(entry->path(), error);
    }
}

} // namespace marrow
