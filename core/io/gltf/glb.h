#pragma once

#include <nlohmann/json.hpp>

#include <string>

namespace marrow {

/// The two chunks of a binary glTF file.
struct Glb {
    nlohmann::json document;
    std::string buffer;

    /// @throws InputError naming `subject` if the chunks or the JSON are damaged.
    static Glb parse(const std::string& bytes, const std::string& subject);

    std::string to_glb() const;

    /// Text glTF with the buffer embedded, so that it is still one file.
    std::string to_gltf() const;
};

/// @throws InputError naming `subject` unless `text` is a JSON object that nests no deeper than a sane file does.
nlohmann::json parse_json(std::string_view text, const std::string& subject);

/// The list or the object of that name; an empty one if it is missing.
const nlohmann::json& list_in(const nlohmann::json& parent, const char* key);
const nlohmann::json& object_in(const nlohmann::json& parent, const char* key);

/// Whether `index` is a number that names an entry of the list.
bool is_index_of(const nlohmann::json& index, const nlohmann::json& list);

/// Names the extension as used, once.
void declare_extension(nlohmann::json& gltf, const std::string& name);

} // namespace marrow
