#pragma once

#include <memory>
#include <string>
#include <string_view>

namespace marrow {

/// A string of bytes whose copies share their memory, so that an image costs the same however many materials use it.
/// It reads as a `std::string` does, and a change affects only the copy that it is made to.
class SharedBytes {
public:
    SharedBytes() = default;
    SharedBytes(std::string bytes) : bytes_(std::make_shared<const std::string>(std::move(bytes))) {}
    SharedBytes(const char* text) : SharedBytes(std::string(text)) {}
    template <class Iterator>
    SharedBytes(Iterator first, Iterator last) : SharedBytes(std::string(first, last)) {}

    const std::string& str() const {
        static const std::string none;
        return bytes_ ? *bytes_ : none;
    }
    operator const std::string&() const { return str(); }
    operator std::string_view() const { return str(); }

    using value_type = char;
    bool empty() const { return str().empty(); }
    std::size_t size() const { return str().size(); }
    std::size_t length() const { return size(); }
    const char* data() const { return str().data(); }
    const char* c_str() const { return data(); }
    const char* begin() const { return data(); }
    const char* end() const { return data() + size(); }
    char operator[](std::size_t index) const { return str()[index]; }
    bool starts_with(std::string_view start) const { return str().starts_with(start); }
    std::size_t find(std::string_view part, std::size_t from = 0) const { return str().find(part, from); }
    std::string substr(std::size_t from, std::size_t count = std::string::npos) const {
        return str().substr(from, count);
    }

    std::size_t copy(char* to, std::size_t count, std::size_t from = 0) const { return str().copy(to, count, from); }

    void clear() { bytes_.reset(); }
    template <class... Source>
    SharedBytes& assign(const Source&... source) {
        return *this = std::string(source...);
    }
    template <class... More>
    SharedBytes& append(const More&... more) {
        return *this = std::string(str()).append(more...);
    }
    template <class More>
    SharedBytes& operator+=(const More& more) {
        return *this = str() + more;
    }
    template <class More>
    std::string operator+(const More& more) const {
        return str() + more;
    }

    bool operator==(const SharedBytes& other) const { return bytes_ == other.bytes_ || str() == other.str(); }

private:
    std::shared_ptr<const std::string> bytes_;
};

} // namespace marrow
