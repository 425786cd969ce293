#include "core/base/error.h"

namespace marrow {
namespace {

std::string describe(const std::string& subject, const std::string& cause) {
    return (subject.empty() ? cause : subject + ": " + cause) + ".";
}

} // namespace

Error::Error(const std::string& subject, const std::string& cause, const std::string& remedy)
    : std::runtime_error(describe(subject, cause) + " " + remedy), problem_(describe(subject, cause)), remedy_(remedy) {
}

std::string to_text(const std::filesystem::path& path) {
    const std::u8string text = path.u8string();
    return {text.begin(), text.end()};
}

std::filesystem::path to_path(const std::string& text) {
    return std::u8string(text.begin(), text.end());
}

} // namespace marrow
