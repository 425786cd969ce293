#include "core/io/files.h"

#include "core/base/limits.h"
#include "core/base/progress.h"

#include <algorithm>
#include <cerrno>
#include <cstdio>
#include <fstream>
#include <memory>
#include <random>

#if __has_include(<unistd.h>)
#include <unistd.h>
#endif

namespace marrow {
namespace fs = std::filesystem;
namespace {

char lower(char c) {
    return c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
}

/// Lower case, with every number padded to one width.
std::string sort_key(const std::string& name) {
    constexpr std::size_t width = 20;
    std::string key;
    for (std::size_t at = 0; at < name.size();) {
        const std::size_t digits = std::min(name.find_first_not_of("0123456789", at), name.size()) - at;
        key += digits == 0 ? std::string(1, lower(name[at]))
                           : std::string(width - std::min(width, digits), '0') + name.substr(at, digits);
        at += std::max<std::size_t>(digits, 1);
    }
    return key;
}

[[noreturn]] void fail_to_write(const Path& path, const std::error_code& error, std::size_t replaced = 0) {
    throw OutputError(
        to_text(path), "cannot be written (" + error.message() + ")",
        "Check that the disk has room and that you may write to the folder. " +
            (replaced == 0 ? "Nothing was replaced." : std::to_string(replaced) + " files before it were written."));
}

/// The bytes must be on the disk before the rename is, or a power cut could leave an empty file.
bool flush_to_disk(std::FILE* file) {
#if __has_include(<unistd.h>)
    return std::fflush(file) == 0 && (fsync(fileno(file)) == 0 || errno == EINVAL);
#else
    return std::fflush(file) == 0;
#endif
}

} // namespace

std::string read_file(const Path& path) {
    std::error_code error;
    if (!fs::exists(path, error))
        throw InputError(to_text(path), "there is no such file", "Check its name and folder.");
    const std::uintmax_t size = fs::file_size(path, error);
    std::ifstream stream;
    if (!error)
        stream.open(path, std::ios::binary);
    if (!stream.is_open())
        throw InputError(to_text(path), "cannot be read", "Check that it is a file, and that you may read it.");
    require_memory(3.0 * static_cast<double>(size), to_text(path));
    std::string bytes(size, '\0');
    if (!stream.read(bytes.data(), static_cast<std::streamsize>(size)))
        throw InputError(to_text(path), "could not be read to its end", "Check the disk, or copy the file again.");
    return bytes;
}

std::string extension_of(const Path& path) {
    std::string extension = to_text(path.extension());
    std::ranges::transform(extension, extension.begin(), lower);
    return extension;
}

bool natural_less(const std::string& a, const std::string& b) {
    return std::pair(sort_key(a), a) < std::pair(sort_key(b), b);
}

StagedFiles::~StagedFiles() {
    std::error_code ignored;
    for (const auto& [temporary, path] : staged_)
        fs::remove(temporary, ignored);
}

void StagedFiles::protect(std::span<const Path> inputs) {
    protected_.insert(protected_.end(), inputs.begin(), inputs.end());
}

void StagedFiles::check(const Path& path) const {
    std::error_code error;
    if (path.has_parent_path() && !fs::is_directory(path.parent_path(), error))
        throw OutputError(to_text(path), "its folder does not exist", "Create the folder, or choose another.");
    if (!fs::exists(path, error))
        return;
    if (!fs::is_regular_file(path, error))
        throw OutputError(to_text(path), "is a folder or a device, not a file", "Choose another name.");
    if (std::ranges::any_of(protected_, [&](const Path& input) { return fs::equivalent(path, input, error); }))
        throw OutputError(to_text(path), "is also an input, and would be replaced",
                          "Choose another name, or pass --overwrite-input.");
}

void StagedFiles::add(const Path& path, const std::string& bytes) {
    poll_cancellation();
    check(path);
    std::error_code error;
    const Path destination = fs::is_symlink(path, error) ? fs::weakly_canonical(path, error) : path;
    const Path temporary = destination.parent_path() / (".marrow-" + std::to_string(std::random_device()()) + ".tmp");
    const std::unique_ptr<std::FILE, int (*)(std::FILE*)> file(std::fopen(temporary.string().c_str(), "wbx"),
                                                               std::fclose);
    if (!file)
        fail_to_write(path, {errno, std::generic_category()});
    staged_.emplace_back(temporary, destination);
    if (std::fwrite(bytes.data(), 1, bytes.size(), file.get()) != bytes.size() || !flush_to_disk(file.get()))
        fail_to_write(path, {errno, std::generic_category()});
    if (const fs::file_status old = fs::status(destination, error); fs::exists(old))
        fs::permissions(temporary, old.permissions(), error);
}

std::vector<Path> StagedFiles::commit() {
    std::vector<Path> written;
    for (const auto& [temporary, path] : staged_) {
        std::error_code error;
        fs::rename(temporary, path, error);
        if (error)
            fail_to_write(path, error, written.size());
        written.push_back(path);
    }
    staged_.clear();
    return written;
}

void write_file(const Path& path, const std::string& bytes) {
    StagedFiles files;
    files.add(path, bytes);
    files.commit();
}

} // namespace marrow
