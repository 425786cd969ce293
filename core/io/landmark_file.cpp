#include "core/io/landmark_file.h"

#include "core/base/error.h"
#include "core/io/text.h"
#include "core/transfer/transfer.h"

#include <algorithm>
#include <cmath>
#include <set>

namespace marrow {
namespace {

int vertex_number(const TextScanner& line, std::string_view word, int count, const std::string& side) {
    // Spreadsheets write whole numbers as 12.0, but 1.234 may well mean 1234.
    const std::size_t point = word.find('.');
    const bool has_zero_fraction = point != std::string_view::npos && word.size() - point <= 3 &&
                                   word.find_first_not_of('0', point + 1) == std::string_view::npos;
    const std::optional<std::int64_t> number = parse_integer(has_zero_fraction ? word.substr(0, point) : word);
    if (!number)
        line.fail(quote(word) + " is not a vertex number",
                  "Write two whole numbers on each line, without thousands separators.");
    if (*number < 0 || *number >= count)
        line.fail("the " + side + " has no vertex " + std::string(word),
                  "Its vertices are numbered from 0 to " + std::to_string(count - 1) + ".");
    return static_cast<int>(*number);
}

/// A title, or the names of the columns.
struct Header {
    bool names_columns = false;
    bool starts_with_target = false;
};

/// Nothing if the line is a row of data, however damaged: one with a number in either column, or with a mark for a
/// missing value.
std::optional<Header> read_header(TextScanner line, bool follows_header) {
    const std::set<std::string> missing{"n/a", "na", "nan", "null", "none", "-", "--", "?"};
    std::vector<std::string> words;
    for (std::string_view word = line.word(); !word.empty(); word = line.word())
        words.push_back(lower_case(word));
    const auto is_value = [&](const std::string& word) {
        return word.find_first_of("0123456789") < 2 || missing.contains(word);
    };
    const auto place_of = [&](std::initializer_list<std::string_view> starts) {
        return std::ranges::find_if(words, [&](const std::string& word) {
            return std::ranges::any_of(starts, [&](std::string_view start) { return word.starts_with(start); });
        });
    };
    if (is_value(words[0]) || (words.size() > 1 && is_value(words[1]) && (words.size() == 2 || follows_header)))
        return std::nullopt;
    const auto source = place_of({"source", "src", "from", "rig"});
    const auto target = place_of({"target", "tgt", "dst", "dest", "to", "frame"});
    const bool names_columns = source != words.end() && target != words.end();
    return Header{names_columns, names_columns && target < source};
}

} // namespace

std::vector<Landmark> parse_landmarks(std::string bytes, const std::string& subject, int source_vertices,
                                      int target_vertices) {
    const std::string text = with_blank_separators(std::move(bytes));
    TextScanner line(text, subject);
    std::vector<Landmark> landmarks;
    std::optional<Header> header;
    while (line.next_line()) {
        if (const auto above = landmarks.empty() ? read_header(line, header.has_value()) : std::nullopt) {
            if (!header || above->names_columns)
                header = above;
            continue;
        }
        std::string_view first = line.word();
        std::string_view second = line.word();
        if (header && header->starts_with_target && !second.empty())
            std::swap(first, second);
        if (second.empty() || parse_number(line.word()))
            line.fail("a line must have exactly two numbers", "Write the source vertex and then the target vertex.");
        const Landmark pair{vertex_number(line, first, source_vertices, "source"),
                            vertex_number(line, second, target_vertices, "target")};
        if (std::ranges::count(landmarks, pair.source, &Landmark::source) +
                std::ranges::count(landmarks, pair.target, &Landmark::target) >
            0)
            line.fail("this landmark repeats a vertex of an earlier one", "Remove one of the two.");
        landmarks.push_back(pair);
    }
    if (landmarks.size() < fewest_landmarks)
        throw InputError(subject, "has too few landmarks (" + std::to_string(landmarks.size()) + ")",
                         "Give at least " + std::to_string(fewest_landmarks) + " pairs, or none to have them found.");
    return landmarks;
}

std::vector<Landmark> read_landmarks(const Path& path, int source_vertices, int target_vertices) {
    return parse_landmarks(read_file(path), to_text(path), source_vertices, target_vertices);
}

void write_landmarks(const Path& path, std::span<const Landmark> landmarks) {
    std::string text = "# source vertex, target vertex\n";
    for (const auto& [source, target] : landmarks)
        text += std::to_string(source) + " " + std::to_string(target) + "\n";
    write_file(path, text);
}

} // namespace marrow
