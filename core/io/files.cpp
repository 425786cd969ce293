#include "core/io/files.h"

#include "core/base/limits.h"
#include "core/base/progress.h"
#include "core/io/temporary_file.h"
#include "core/io/text.h"

#include <algorithm>
#include <cerrno>
#include <cstdio>
#include <fstream>
#include <memory>
#include <random>

namespace marrow {
namespace fs = std::filesystem;
namespace {

/// Lower case, with every number padded to one width.
std::string sort_key(const std::string& name) {
    constexpr std::size_t width = 20;
    std::string key;
    for (std::size_t at = 0; at < name.size();) {
        const std::size_t digits = std::min(name.find_first_not_of("0123456789", at), name.size()) - at;
        key += digits == 0 ? lower_case(name.substr(at, 1))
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
    return lower_case(to_text(path.extension()));
}

bool natural_less(const std::string& a, const std::string& b) {
    return std::pair(sort_key(a), a) < std::pair(sort_key(b), b);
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
    if (staged_.empty() || staged_.back().second.parent_path() != destination.parent_path())
        remove_abandoned_temporaries(destination.parent_path());
    constexpr std::size_t most_held_open = 128; // Well within any system's limit on open files.
    try {
        staged_.emplace_back(
            std::make_shared<TemporaryFile>(destination.parent_path(), bytes, staged_.size() < most_held_open),
            destination);
    } catch (const std::system_error& failure) {
        fail_to_write(path, failure.code());
    }
}

std::vector<Path> StagedFiles::commit() {
    std::vector<Path> written;
    for (const auto& [temporary, path] : staged_) {
        if (const std::error_code error = temporary->replace(path))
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
