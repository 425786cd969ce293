#include "core/io/gltf/glb.h"

#include "core/base/error.h"
#include "core/io/bytes.h"

#include <cstring>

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

void append_chunk(std::string& file, std::string_view type, std::string_view content, char filler) {
    append(file, static_cast<std::uint32_t>((content.size() + 3) / 4 * 4));
    file.reserve(file.size() + content.size() + 8);
    file.append(type).append(content);
    pad_to(file, 4, filler);
}

} // namespace

nlohmann::json parse_json(std::string_view text, const std::string& subject) {
    constexpr int deepest = 64;
    // Counted beforehand, since the parser's own callback takes time that is quadratic in the length of a list.
    int depth = 0;
    bool in_text = false;
    for (std::size_t at = 0; at < text.size(); ++at) {
        const char c = text[at];
        at += in_text && c == '\\' ? 1 : 0;
        in_text = in_text != (c == '"');
        depth += in_text ? 0 : c == '[' || c == '{' ? 1 : c == ']' || c == '}' ? -1 : 0;
        if (depth > deepest)
            throw InputError(subject, "its JSON nests too deeply", "Export the file again.");
    }
    nlohmann::json document = nlohmann::json::parse(text, nullptr, false);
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
    std::string file = "glTF";
    append<std::uint32_t>(file, 2);
    append<std::uint32_t>(file, 0);
    append_chunk(file, "JSON", document.dump(), ' ');
    append_chunk(file, std::string_view("BIN\0", 4), buffer, '\0');
    const auto length = static_cast<std::uint32_t>(file.size());
    std::memcpy(&file[8], &length, sizeof length);
    return file;
}

std::string Glb::to_gltf() const {
    nlohmann::json embedded = document;
    embedded["buffers"][0]["uri"] = "data:application/octet-stream;base64," + base64(buffer);
    return embedded.dump(1) + "\n";
}

const nlohmann::json& list_in(const nlohmann::json& parent, const char* key) {
    static const nlohmann::json none = nlohmann::json::array();
    return parent.contains(key) && parent.at(key).is_array() ? parent.at(key) : none;
}

const nlohmann::json& object_in(const nlohmann::json& parent, const char* key) {
    static const nlohmann::json none = nlohmann::json::object();
    return parent.contains(key) && parent.at(key).is_object() ? parent.at(key) : none;
}

bool is_index_of(const nlohmann::json& index, const nlohmann::json& list) {
    return index.is_number_integer() && index >= 0 && index < list.size();
}

void declare_extension(nlohmann::json& gltf, const std::string& name) {
    nlohmann::json& used = gltf["extensionsUsed"];
    if (std::find(used.begin(), used.end(), name) == used.end())
        used.push_back(name);
}

} // namespace marrow
