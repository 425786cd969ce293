#include "core/io/gltf/glb.h"

#include "core/base/error.h"
#include "core/io/bytes.h"

namespace marrow {
namespace {

std::string base64(std::string_view bytes) {
    constexpr std::string_view digits = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    std::string text;
    for (std::size_t at = 0; at < bytes.size(); at += 3) {
        const std::size_t count = std::min<std::size_t>(3, bytes.size() - at);
        std::uint32_t group = 0;
        for (std::size_t k = 0; k < 3; ++k)
            group = group << 8U | (k < count ? static_cast<unsigned char>(bytes[at + k]) : 0U);
        for (std::size_t k = 0; k < 4; ++k)
            text += k <= count ? digits[group >> (18 - 6 * k) & 0x3FU] : '=';
    }
    return text;
}

void append_chunk(std::string& file, std::string_view type, std::string content, char filler) {
    pad_to(content, 4, filler);
    append(file, static_cast<std::uint32_t>(content.size()));
    file.append(type).append(content);
}

} // namespace

nlohmann::json parse_json(std::string_view text, const std::string& subject) {
    constexpr int deepest = 64;
    const auto shallow = [&](int depth, nlohmann::json::parse_event_t, nlohmann::json&) {
        if (depth > deepest)
            throw InputError(subject, "its JSON nests too deeply", "Export the file again.");
        return true;
    };
    nlohmann::json document = nlohmann::json::parse(text, shallow, false);
    if (!document.is_object())
        throw InputError(subject, "its JSON is damaged or cut short", "Export or copy the file again.");
    return document;
}

Glb Glb::parse(const std::string& bytes, const std::string& subject) {
    constexpr std::size_t header = 12;
    if (bytes.size() < header || !bytes.starts_with("glTF"))
        throw InputError(subject, "is no binary glTF file", "Check that the file has the right extension.");
    std::vector<std::string_view> chunks;
    const std::size_t length = load<std::uint32_t>(&bytes[8]);
    for (std::size_t at = header; chunks.empty() || at + 8 <= length; at += 8 + chunks.back().size()) {
        if (at + 8 > bytes.size() || load<std::uint32_t>(&bytes[at]) > bytes.size() - at - 8)
            throw InputError(subject, "is shorter than its header says, so it is cut short",
                             "Export or copy the file again.");
        chunks.push_back(std::string_view(bytes).substr(at + 8, load<std::uint32_t>(&bytes[at])));
    }
    return {parse_json(chunks[0], subject), std::string(chunks.size() > 1 ? chunks[1] : "")};
}

std::string Glb::to_glb() const {
    std::string chunks;
    append_chunk(chunks, "JSON", document.dump(), ' ');
    append_chunk(chunks, std::string_view("BIN\0", 4), buffer, '\0');
    std::string file = "glTF";
    append<std::uint32_t>(file, 2);
    append(file, static_cast<std::uint32_t>(12 + chunks.size()));
    return file + chunks;
}

std::string Glb::to_gltf() const {
    nlohmann::json embedded = document;
    embedded["buffers"][0]["uri"] = "data:application/octet-stream;base64," + base64(buffer);
    return embedded.dump(1) + "\n";
}

} // namespace marrow
