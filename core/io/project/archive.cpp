#include "core/io/project/archive.h"

#include "core/base/error.h"
#include "core/io/gltf/glb.h"

#include <zlib.h>

namespace marrow {
namespace {

/// The line ending shows a file that was sent as text.
constexpr std::string_view magic = "MARROW\r\n";
constexpr std::size_t version_at = 8;
constexpr std::size_t checksum_at = 12;
constexpr std::size_t length_at = 16;
constexpr std::size_t header_size = 24;

std::uint32_t checksum(std::string_view bytes) {
    const std::string_view covered = bytes.substr(length_at);
    return static_cast<std::uint32_t>(crc32_z(0, reinterpret_cast<const Bytef*>(covered.data()), covered.size()));
}

} // namespace

void seal_archive(std::string& bytes) {
    if (bytes.size() >= header_size) {
        const std::uint32_t sum = checksum(bytes);
        std::memcpy(&bytes[checksum_at], &sum, sizeof sum);
    }
}

std::string ArchiveWriter::finish(const nlohmann::json& document, std::uint32_t version) const {
    std::string text = document.dump(-1, ' ', false, nlohmann::json::error_handler_t::replace);
    pad_to(text, 8, ' ');
    std::string bytes(magic);
    append(bytes, version);
    append<std::uint32_t>(bytes, 0);
    append<std::uint64_t>(bytes, text.size());
    bytes.append(text).append(block_);
    seal_archive(bytes);
    return bytes;
}

ArchiveReader::ArchiveReader(std::string_view bytes, std::string subject, std::uint32_t newest_version)
    : subject_(std::move(subject)) {
    if (!bytes.starts_with(magic))
        throw InputError(subject_, "is no Marrow project", "Check that the file has the right extension.");
    require(bytes.size() >= header_size, "it is cut short");
    version_ = load<std::uint32_t>(&bytes[version_at]);
    if (version_ > newest_version)
        throw InputError(subject_,
                         "was saved by a newer Marrow, in format version " + std::to_string(version_) +
                             "; this one reads up to version " + std::to_string(newest_version),
                         "Update Marrow to open it.");
    const auto length = load<std::uint64_t>(&bytes[length_at]);
    require(length <= bytes.size() - header_size && checksum(bytes) == load<std::uint32_t>(&bytes[checksum_at]),
            "it is cut short or its checksum is wrong");
    document_ = parse_json(bytes.substr(header_size, length), subject_);
    block_ = bytes.substr(header_size + length);
}

void ArchiveReader::require(bool holds, const std::string& otherwise) const {
    if (!holds)
        throw InputError(subject_, "the project is damaged: " + otherwise, "Copy it again, or open a backup.");
}

std::string_view ArchiveReader::slice(const nlohmann::json& reference) {
    require(reference.at("offset").is_number_unsigned() && reference.at("bytes").is_number_unsigned(),
            "an array has no place");
    const std::size_t offset = reference.at("offset");
    const std::size_t size = reference.at("bytes");
    // No two arrays share bytes, so a small file cannot ask for much memory.
    require(offset <= block_.size() && size <= block_.size() - offset && (bytes_read_ += size) <= block_.size(),
            "an array is more than the file holds");
    return block_.substr(offset, size);
}

} // namespace marrow
