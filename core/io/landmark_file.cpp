#include "core/io/landmark_file.h"

#include "core/base/error.h"
#include "core/io/text.h"
#include "core/transfer/transfer.h"

#include <algorithm>
#include <cmath>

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

} // namespace

std::vector<Landmark> parse_landmarks(std::string bytes, const std::string& subject, int source_vertices,
                                      int target_vertices) {
    std::string text = decode_text(std::move(bytes));
    for (std::size_t at = 0; (at = text.find("\xC2\xA0", at)) != std::string::npos;)
        text.replace(at, 2, " ");
    std::ranges::replace_if(
        text, [](char c) { return c == ',' || c == ';' || c == '"' || c == '\''; }, ' ');
    TextScanner line(text, subject);
    std::vector<Landmark> landmarks;
    while (line.next_line()) {
        const std::string_view first = line.word();
        const std::string_view second = line.word();
        const auto has_digit = [](std::string_view word) { return word.find_first_of("0123456789") < 2; };
        if (landmarks.empty() && !has_digit(first))
            continue;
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
