#pragma once

#include "core/base/words.h"

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

/// Text in files. Nothing here depends on the locale.
namespace marrow {

/// UTF-8 without a byte-order mark, from UTF-8, UTF-16 or UTF-32.
std::string decode_text(std::string bytes);

/// The same for a table, with its commas, semicolons, quotes and no-break spaces as spaces.
std::string with_blank_separators(std::string bytes);

/// `text` if it is valid UTF-8, or else read as Latin-1, as the names in older files are.
std::string valid_utf8(std::string_view text);

/// Only ASCII letters change.
std::string lower_case(std::string_view text);

std::optional<double> parse_number(std::string_view word);
std::optional<std::int64_t> parse_integer(std::string_view word);

/// The shortest text that reads back as the same number.
std::string format_number(double value);
std::string format_number(float value);

/// With three significant digits, for messages.
std::string format_rounded(double value);

/// Walks text by lines and words, and makes errors that name the file and the line. Lines may end in LF, CRLF or
/// CR, a backslash continues one, and # starts a comment.
class TextScanner {
public:
    TextScanner(std::string_view text, std::string file) : rest_(text), file_(std::move(file)) {}

    /// Moves to the next line that has a word. False at the end of the text.
    bool next_line();

    /// The next word of this line, or nothing.
    std::string_view word();

    /// The next word, from later lines if need be.
    std::string_view any_word();

    /// What is left of this line, trimmed.
    std::string_view rest_of_line();

    bool at_end_of_line();

    /// The text after this line.
    std::string_view remaining() const { return rest_; }

    /// @throws InputError unless `word` is a finite number.
    double number(std::string_view word) const;
    double number() { return number(word()); }

    std::int64_t integer(std::string_view word) const;
    std::int64_t integer() { return integer(word()); }

    [[noreturn]] void fail(const std::string& cause, const std::string& remedy = "Export the file again.") const;

private:
    void take_line();

    std::string_view rest_;
    std::string_view line_;
    std::string file_;
    int line_number_ = 0;
};

/// A word from a file, fit to stand in a message.
std::string quote(std::string_view word);

} // namespace marrow
