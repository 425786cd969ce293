#pragma once

#include <filesystem>
#include <stdexcept>
#include <string>

namespace marrow {

/// A failure that the user can act on. `what()` reads "subject: cause. Remedy."
class Error : public std::runtime_error {
public:
    /// @param subject the file or thing at fault; may be empty.
    Error(const std::string& subject, const std::string& cause, const std::string& remedy);

    const std::string& problem() const { return problem_; }
    const std::string& remedy() const { return remedy_; }

private:
    std::string problem_;
    std::string remedy_;
};

/// A file, mesh or setting that cannot be used.
class InputError : public Error {
public:
    using Error::Error;
};

/// A file that cannot be written. Whatever was at its path is still whole.
class OutputError : public Error {
public:
    using Error::Error;
};

/// Thrown out of a stage whose observer asked it to stop.
class Cancelled : public std::exception {
public:
    const char* what() const noexcept override { return "cancelled"; }
};

/// A path as UTF-8 text, for messages and names.
std::string to_text(const std::filesystem::path& path);

/// The path that UTF-8 `text` names.
std::filesystem::path to_path(const std::string& text);

} // namespace marrow
