#pragma once

#include "core/io/bytes.h"

#include <nlohmann/json.hpp>

/// The project file's container: a JSON document whose large arrays lie in a binary block.
namespace marrow {

class ArchiveWriter {
public:
    /// Stores the array, and returns the JSON that refers to it.
    template <class Value>
    nlohmann::json put(std::span<const Value> values) {
        pad_to(block_, 8);
        nlohmann::json reference{{"offset", block_.size()}, {"bytes", values.size_bytes()}};
        append_array(block_, values);
        return reference;
    }

    template <class Container>
    nlohmann::json put(const Container& values) {
        return put(std::span<const typename Container::value_type>(values.data(), values.size()));
    }

    std::string finish(const nlohmann::json& document, std::uint32_t version) const;

private:
    std::string block_;
};

class ArchiveReader {
public:
    /// @throws InputError if the bytes are no project, are damaged, or are newer than `newest_version`.
    ArchiveReader(std::string_view bytes, std::string subject, std::uint32_t newest_version);

    const nlohmann::json& document() const { return document_; }
    const std::string& subject() const { return subject_; }
    std::uint32_t version() const { return version_; }

    template <class Value>
    std::vector<Value> get(const nlohmann::json& reference) {
        const std::string_view bytes = slice(reference);
        require(bytes.size() % sizeof(Value) == 0, "an array has a broken length");
        std::vector<Value> values(bytes.size() / sizeof(Value));
        bytes.copy(reinterpret_cast<char*>(values.data()), bytes.size());
        return values;
    }

    /// @throws InputError that the project is damaged, unless `holds`.
    void require(bool holds, const std::string& otherwise) const;

private:
    std::string_view slice(const nlohmann::json& reference);

    std::string subject_;
    nlohmann::json document_;
    std::string_view block_;
    std::size_t bytes_read_ = 0;
    std::uint32_t version_ = 0;
};

/// Makes the checksum of an archive match its contents.
void seal_archive(std::string& bytes);

} // namespace marrow
