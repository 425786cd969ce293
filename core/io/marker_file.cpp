#include "core/io/marker_file.h"

#include "core/base/error.h"
#include "core/io/text.h"

#include <algorithm>

namespace marrow {

std::vector<BodyMarker> read_markers(const Path& path) {
    const std::string text = with_blank_separators(read_file(path));
    TextScanner line(text, to_text(path));
    std::vector<BodyMarker> markers;
    std::vector<std::string> known = marker_names();
    known.insert(known.end(), fine_marker_names().begin(), fine_marker_names().end());
    while (line.next_line()) {
        std::string name = lower_case(line.word());
        if (name == "left" || name == "right")
            name += "_" + lower_case(line.word());
        std::ranges::replace(name, '-', '_');
        if (TextScanner ahead = line; markers.empty() && lower_case(ahead.word()) == "x")
            continue;
        if (std::ranges::count(known, name) == 0)
            line.fail(quote(name) + " is no marker", "Use " + list_in_words(known, count_of(known)) + ".");
        if (std::ranges::count(markers, name, &BodyMarker::name) > 0)
            line.fail(quote(name) + " is given twice", "Remove one of the two.");
        BodyMarker& marker = markers.emplace_back(BodyMarker{name});
        for (double& coordinate : marker.place)
            coordinate = line.number();
        if (!line.at_end_of_line())
            line.fail("a marker has more than three numbers", "Write its name, then x, y and z with decimal points.");
    }
    if (markers.empty())
        throw InputError(to_text(path), "has no markers", "Write a line such as \"left_wrist 0.7 1.4 0\" for each.");
    return markers;
}

std::string markers_text(std::span<const BodyMarker> markers) {
    std::string text;
    for (const auto& [name, place] : markers)
        text += name + " " + format_number(place.x()) + " " + format_number(place.y()) + " " +
                format_number(place.z()) + "\n";
    return text;
}

} // namespace marrow
