#include "core/io/assimp/xml_outline.h"

namespace marrow {

std::string_view XmlElement::attribute(std::string_view key) const {
    constexpr std::string_view blanks = " \t\r\n";
    for (std::size_t at = tag.find_first_of(blanks); at != std::string_view::npos;) {
        const std::size_t start = tag.find_first_not_of(blanks, at);
        const std::size_t opening = tag.find_first_of("\"'", at);
        if (opening == std::string_view::npos)
            break;
        const std::size_t closing = tag.find(tag[opening], opening + 1);
        if (tag.substr(start, tag.find_first_of("= \t\r\n", start) - start) == key)
            return tag.substr(opening + 1, closing - opening - 1);
        at = closing == std::string_view::npos ? closing : closing + 1;
    }
    return {};
}

std::vector<XmlElement> outline_xml(std::string_view xml) {
    std::vector<XmlElement> elements(1);
    std::vector<int> open{0};
    for (std::size_t at = 0, end = 0; (at = xml.find('<', end)) != std::string_view::npos;) {
        end = xml.find(xml.substr(at).starts_with("<!--") ? "-->" : ">", at);
        if (end == std::string_view::npos)
            break;
        const std::string_view tag = xml.substr(at + 1, end - at - 1);
        if (tag.starts_with('/') && open.size() > 1)
            open.pop_back();
        if (tag.empty() || tag.find_first_of("/?!") == 0)
            continue;
        const auto index = static_cast<int>(elements.size());
        elements[open.back()].children.push_back(index);
        elements.push_back({tag});
        if (!tag.ends_with('/')) {
            elements.back().text = xml.substr(end + 1, xml.find('<', end) - end - 1);
            open.push_back(index);
        }
    }
    return elements;
}

} // namespace marrow
