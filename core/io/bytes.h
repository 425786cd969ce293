#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstring>
#include <span>
#include <string>

/// Numbers in binary files.
namespace marrow {

static_assert(std::endian::native == std::endian::little, "Arrays are copied to and from files as they lie in memory.");

template <class Number>
Number load(const char* bytes, std::endian order = std::endian::little) {
    std::array<char, sizeof(Number)> raw{};
    std::copy_n(bytes, raw.size(), raw.begin());
    if (order != std::endian::native)
        std::ranges::reverse(raw);
    return std::bit_cast<Number>(raw);
}

template <class Value>
void append_array(std::string& bytes, std::span<const Value> values) {
    if (!values.empty())
        bytes.append(reinterpret_cast<const char*>(values.data()), values.size_bytes());
}

template <class Number>
void append(std::string& bytes, Number value) {
    append_array(bytes, std::span<const Number>(&value, 1));
}

inline void pad_to(std::string& bytes, std::size_t multiple, char filler = '\0') {
    bytes.append((multiple - bytes.size() % multiple) % multiple, filler);
}

} // namespace marrow
