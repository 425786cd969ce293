#include "core/io/text.h"

#include "core/base/progress.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <utility>

namespace marrow {
namespace {

using namespace std::string_view_literals;

void append_utf8(std::string& text, std::uint32_t code) {
    const unsigned tail = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
    text += static_cast<char>(tail == 0 ? code : (0xFF80U >> tail) | code >> (6 * tail));
    for (unsigned k = tail; k > 0; --k)
        text += static_cast<char>(0x80U | (code >> (6 * (k - 1)) & 0x3FU));
}

std::string from_wide(std::string_view bytes, std::size_t width, bool big_endian) {
    std::string text;
    std::uint32_t high_surrogate = 0;
    for (std::size_t at = 0; at + width <= bytes.size(); at += width) {
        std::uint32_t code = 0;
        for (std::size_t k = 0; k < width; ++k)
            code = code << 8U | static_cast<unsigned char>(bytes[at + (big_endian ? k : width - 1 - k)]);
        if (code >= 0xD800 && code < 0xDC00)
            high_surrogate = code - 0xD800;
        else
            append_utf8(text,
                        code >= 0xDC00 && code < 0xE000 ? 0x10000 + (high_surrogate << 10U) + code - 0xDC00 : code);
    }
    return text;
}

bool is_blank(char c) {
    return c == ' ' || c == '\t' || c == '\f' || c == '\v' || c == '\x1A';
}

template <class Number>
std::optional<Number> parse(std::string_view word) {
    if (word.starts_with('+'))
        word.remove_prefix(1);
    Number value{};
    const auto [end, error] = std::from_chars(word.data(), word.data() + word.size(), value);
    return error == std::errc() && end == word.data() + word.size() ? std::optional(value) : std::nullopt;
}

template <class Number>
std::string format(Number value) {
    std::array<char, 32> digits{};
    return {digits.data(), std::to_chars(digits.data(), digits.data() + digits.size(), value).ptr};
}

} // namespace

std::string decode_text(std::string bytes) {
    if (bytes.starts_with("\xFF\xFE\0\0"sv) || bytes.starts_with("\0\0\xFE\xFF"sv))
        bytes = from_wide(bytes, 4, bytes[0] == '\0');
    else if (bytes.starts_with("\xFF\xFE") || bytes.starts_with("\xFE\xFF"))
        bytes = from_wide(bytes, 2, bytes[0] == '\xFE');
    else if (bytes.size() >= 4 && (bytes[0] == '\0') != (bytes[1] == '\0') &&
             (bytes[2] == '\0') == (bytes[0] == '\0') && (bytes[3] == '\0') == (bytes[1] == '\0'))
        bytes = from_wide(bytes, 2, bytes[0] == '\0');
    while (bytes.starts_with("\xEF\xBB\xBF"))
        bytes.erase(0, 3);
    return bytes;
}

std::string with_blank_separators(std::string bytes) {
    std::string text = decode_text(std::move(bytes));
    for (std::size_t at = 0; (at = text.find("\xC2\xA0", at)) != std::string::npos;)
        text.replace(at, 2, " ");
    std::ranges::replace_if(
        text, [](char c) { return c == ',' || c == ';' || c == '"' || c == '\''; }, ' ');
    return text;
}

std::string valid_utf8(std::string_view text) {
    std::string result;
    for (std::size_t at = 0; at < text.size();) {
        const auto lead = static_cast<unsigned char>(text[at]);
        const std::size_t length = lead < 0xC2 || lead > 0xF4 ? 1 : lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : 4;
        std::uint32_t code = length == 1 ? lead : lead & (0x7FU >> length);
        for (const char c : text.substr(at + 1, length - 1))
            code = code << 6U | (static_cast<unsigned char>(c) & 0x3FU);
        std::string encoded;
        append_utf8(encoded, code);
        const bool sound = encoded == text.substr(at, length) && (code < 0xD800 || (code >= 0xE000 && code < 0x110000));
        append_utf8(result, sound ? code : lead);
        at += sound ? length : 1;
    }
    return result;
}

std::string lower_case(std::string_view text) {
    std::string lowered(text);
    for (char& c : lowered)
        c = c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
    return lowered;
}

std::optional<double> parse_number(std::string_view word) {
    return parse<double>(word);
}

std::optional<std::int64_t> parse_integer(std::string_view word) {
    return parse<std::int64_t>(word);
}

std::string format_number(double value) {
    return format(value);
}

std::string format_number(float value) {
    return format(value);
}

std::string format_rounded(double value) {
    std::array<char, 32> digits{};
    return {digits.data(),
            std::to_chars(digits.data(), digits.data() + digits.size(), value, std::chars_format::general, 3).ptr};
}

std::string quote(std::string_view word) {
    std::string shown = valid_utf8(word.substr(0, 40));
    std::ranges::replace_if(
        shown, [](char c) { return static_cast<unsigned char>(c) < ' '; }, '?');
    return '"' + shown + '"';
}

void TextScanner::take_line() {
    const std::size_t end = std::ranges::find_if(rest_, [](char c) { return c == '\n' || c == '\r'; }) - rest_.begin();
    line_ = rest_.substr(0, end);
    rest_.remove_prefix(std::min(rest_.size(), end + (rest_.substr(end, 2) == "\r\n" ? 2 : 1)));
    if (++line_number_ % 65536 == 0)
        poll_cancellation();
}

bool TextScanner::next_line() {
    while (!rest_.empty()) {
        take_line();
        if (!at_end_of_line())
            return true;
    }
    line_ = {};
    return false;
}

bool TextScanner::at_end_of_line() {
    while (true) {
        while (!line_.empty() && is_blank(line_.front()))
            line_.remove_prefix(1);
        if (line_ != "\\")
            return line_.empty() || line_.front() == '#';
        take_line();
    }
}

std::string_view TextScanner::word() {
    if (at_end_of_line())
        return {};
    const std::string_view found =
        line_.substr(0, std::ranges::find_if(line_, [](char c) { return is_blank(c) || c == '#'; }) - line_.begin());
    line_.remove_prefix(found.size());
    return found;
}

std::string_view TextScanner::any_word() {
    if (at_end_of_line())
        next_line();
    return word();
}

std::string_view TextScanner::rest_of_line() {
    at_end_of_line();
    while (!line_.empty() && is_blank(line_.back()))
        line_.remove_suffix(1);
    return std::exchange(line_, {});
}

double TextScanner::number(std::string_view word) const {
    constexpr double largest = 1e30; // Beyond this, squares overflow and floats are near their end.
    const std::optional<double> value = parse_number(word);
    if (word.empty())
        fail(rest_.empty() ? "the file ends where a number should be, so it is cut short" : "a number is missing");
    if (!value && word.find(',') != std::string_view::npos)
        fail(quote(word) + " has a comma where a decimal point should be",
             "Export the file again with decimal points.");
    if (!value || !(std::abs(*value) < largest))
        fail(quote(word) + " is not a finite number");
    return *value;
}

std::int64_t TextScanner::integer(std::string_view word) const {
    const std::optional<std::int64_t> value = parse_integer(word);
    if (word.empty())
        fail(rest_.empty() ? "the file ends where a number should be, so it is cut short" : "a number is missing");
    if (!value)
        fail(quote(word) + " is not a whole number");
    return *value;
}

void TextScanner::fail(const std::string& cause, const std::string& remedy) const {
    throw InputError(file_ + ", line " + std::to_string(std::max(1, line_number_)), cause, remedy);
}

} // namespace marrow
