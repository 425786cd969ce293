#include "core/io/assimp/fbx_text.h"

#include "core/base/error.h"
#include "core/io/text.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace marrow {
namespace {

bool holds_indices(const std::string& record) {
    return record.ends_with("Index") || record == "Indexes" || record == "Materials" || record == "Edges" ||
           record == "Smoothing";
}

class TextParser {
public:
    TextParser(std::string_view text, const std::string& subject) : text_(text), subject_(subject) {}

    void read_children(FbxNode& parent, int depth) {
        constexpr int deepest = 32;
        if (depth > deepest)
            fail("its records nest too deeply");
        while (peek() != '\0' && peek() != '}') {
            FbxNode node{std::string(word())};
            if (!accept(':'))
                fail("this is no FBX record");
            read_properties(node);
            if (accept('{'))
                read_children(node, depth + 1);
            parent.children.push_back(std::move(node));
        }
        if (accept('}') != (depth > 0))
            fail(depth > 0 ? "the file ends inside a record, so it is cut short" : "a brace closes nothing");
    }

private:
    [[noreturn]] void fail(const std::string& cause) const {
        throw InputError(subject_ + ", line " + std::to_string(1 + std::ranges::count(text_.substr(0, at_), '\n')),
                         cause, "Export the file again.");
    }

    /// The next character after blanks and comments.
    char peek() {
        for (; at_ < text_.size(); ++at_) {
            if (text_[at_] == ';')
                at_ = std::min(text_.find_first_of("\r\n", at_), text_.size() - 1);
            else if (static_cast<unsigned char>(text_[at_]) > ' ')
                return text_[at_];
        }
        return '\0';
    }

    bool accept(char mark) { return peek() == mark && ++at_ > 0; }

    std::string_view word() {
        peek();
        const std::size_t start =
            std::exchange(at_, std::min(text_.find_first_of(" \t\r\n,:;{}\"", at_), text_.size()));
        return text_.substr(start, at_ - start);
    }

    bool is_at_record() {
        const std::size_t start = at_;
        const bool is_name = !word().empty() && at_ < text_.size() && text_[at_] == ':';
        at_ = start;
        return is_name;
    }

    void read_properties(FbxNode& node) {
        if (accept('*')) {
            node.properties.push_back(read_array(node.name));
            return;
        }
        for (accept(','); peek() != '{' && peek() != '}' && peek() != '\0' && !is_at_record(); accept(','))
            node.properties.push_back(accept('"') ? read_text() : read_scalar());
    }

    FbxProperty read_text() {
        const std::size_t end = text_.find('"', at_);
        if (end == std::string_view::npos)
            fail("the file ends inside a text, so it is cut short");
        const std::size_t start = std::exchange(at_, end + 1);
        std::string text(text_.substr(start, end - start));
        constexpr std::string_view escaped = "&quot;";
        for (std::size_t at = 0; (at = text.find(escaped, at)) != std::string::npos;)
            text.replace(at, escaped.size(), "\"");
        return FbxProperty::text(text);
    }

    FbxProperty read_scalar() {
        const std::string_view given = word();
        if (given.empty())
            fail("a value is missing");
        if (const auto whole = parse_integer(given))
            return std::in_range<std::int32_t>(*whole) ? FbxProperty::integer(static_cast<std::int32_t>(*whole))
                                                       : FbxProperty::id(*whole);
        const std::optional<double> number = parse_number(given);
        return number ? FbxProperty::real(*number) : FbxProperty::text(given);
    }

    FbxProperty read_array(const std::string& record) {
        word(); // The count, which the values themselves tell.
        if (!accept('{') || (peek() != '}' && (word() != "a" || !accept(':'))))
            fail("a list is damaged");
        std::vector<double> values;
        for (; !accept('}'); accept(',')) {
            const std::string_view given = word();
            if (given.empty())
                fail("a list is damaged or cut short");
            values.push_back(parse_number(given).value_or(NAN));
        }
        if (!holds_indices(record))
            return FbxProperty::array(values);
        std::vector<std::int32_t> indices(values.size());
        std::ranges::transform(values, indices.begin(), [](double value) {
            return std::abs(value) < 2e9 ? static_cast<std::int32_t>(value) : INT32_MAX;
        });
        return FbxProperty::array(indices);
    }

    std::string_view text_;
    const std::string& subject_;
    std::size_t at_ = 0;
};

} // namespace

FbxFile parse_text_fbx(std::string_view text, const std::string& subject) {
    FbxFile file;
    TextParser(text, subject).read_children(file.root, 0);
    file.version = static_cast<std::uint32_t>(file.root.find("FBXHeaderExtension").find("FBXVersion").at(0).as_id());
    // Text has "Class::Name" where binary has the name first.
    for (FbxNode& object : file.root.child("Objects").children) {
        const std::string name = object.at(1).as_text();
        if (const std::size_t mark = name.find("::"); mark != std::string::npos)
            object.properties[1] = FbxProperty::text(name.substr(mark + 2));
    }
    return file;
}

} // namespace marrow
