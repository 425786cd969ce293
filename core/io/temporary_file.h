#pragma once

#include <cstdio>
#include <filesystem>
#include <memory>
#include <string>

namespace marrow {

/// Bytes on the disk that are waiting to replace a file. They are removed if they never do.
class TemporaryFile {
public:
    /// @param may_stay_open lets the file have no name until `replace`, where the system allows it. Then nothing is
    /// left however the program ends.
    /// @throws std::system_error
    TemporaryFile(const std::filesystem::path& folder, const std::string& bytes, bool may_stay_open);
    ~TemporaryFile();
    TemporaryFile(const TemporaryFile&) = delete;
    TemporaryFile& operator=(const TemporaryFile&) = delete;

    /// In one step, and with the permissions of what was there.
    std::error_code replace(const std::filesystem::path& destination);

private:
    std::filesystem::path path_;
    std::unique_ptr<std::FILE, int (*)(std::FILE*)> unnamed_{nullptr, std::fclose};
};

/// Removes the temporary files that a killed run left in `folder`.
void remove_abandoned_temporaries(const std::filesystem::path& folder);

} // namespace marrow
