#pragma once

#include <filesystem>
#include <memory>
#include <span>
#include <string>
#include <vector>

namespace marrow {

using Path = std::filesystem::path;

/// Things that were worked around, which the user should still hear of.
using Warnings = std::vector<std::string>;

/// @throws InputError if the file is missing, unreadable or too large for the memory.
std::string read_file(const Path& path);

/// In lower case, with its dot.
std::string extension_of(const Path& path);

/// Orders "pose2" before "pose10", whatever the case.
bool natural_less(const std::string& a, const std::string& b);

/// Writes files beside their destinations, and renames them all at `commit`. Until then, and after a crash or a full
/// disk, whatever was at those paths is whole.
class StagedFiles {
public:
    StagedFiles() = default;
    ~StagedFiles() = default;
    StagedFiles(const StagedFiles&) = delete;
    StagedFiles& operator=(const StagedFiles&) = delete;

    /// `add` refuses to replace any of these.
    void protect(std::span<const Path> inputs);

    /// Refuses early what `add` would: a missing folder, or a protected file.
    /// @throws OutputError
    void check(const Path& path) const;

    /// @throws OutputError
    void add(const Path& path, const std::string& bytes);

    /// Returns the paths written. @throws OutputError
    std::vector<Path> commit();

private:
    std::vector<Path> protected_;
    std::vector<std::pair<std::shared_ptr<class TemporaryFile>, Path>> staged_; ///< Each with its destination.
};

/// One file, in the same safe way.
void write_file(const Path& path, const std::string& bytes);

} // namespace marrow
