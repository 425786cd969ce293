#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace marrow {

/// The elements of an XML text, as far as they can be told without judging it. It refers to the text.
struct XmlElement {
    std::string_view tag{};  ///< Between its brackets.
    std::string_view text{}; ///< Up to the next tag.
    std::vector<int> children{};

    std::string_view name() const { return tag.substr(0, tag.find_first_of(" \t\r\n/")); }

    /// Empty if it has none.
    std::string_view attribute(std::string_view key) const;
};

/// The first is the document, and has no tag.
std::vector<XmlElement> outline_xml(std::string_view xml);

} // namespace marrow
