#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

/// Binary FBX as a tree of records, without their meaning.
namespace marrow {

struct FbxProperty {
    char type = 0;
    std::string bytes; ///< All that follows the type code.

    static FbxProperty integer(std::int32_t value);
    static FbxProperty id(std::int64_t value);
    static FbxProperty real(double value);
    static FbxProperty text(std::string_view value);
    static FbxProperty array(std::span<const std::int32_t> values);
    static FbxProperty array(std::span<const std::int64_t> values);
    static FbxProperty array(std::span<const float> values);
    static FbxProperty array(std::span<const double> values);

    /// Zero or empty if the property is of another type.
    std::int64_t as_id() const;
    std::string as_text() const;
};

struct FbxNode {
    std::string name;
    std::vector<FbxProperty> properties{};
    std::vector<FbxNode> children{};

    /// The first child of that name, which is added if there is none.
    FbxNode& child(std::string_view child_name);

    /// Replaces or adds an entry of the node's "Properties70".
    void set(const std::string& key, const std::string& type, const std::string& label, const std::string& flags,
             std::vector<FbxProperty> values);
};

struct FbxFile {
    std::uint32_t version = 0;
    FbxNode root; ///< Has no name; its children are the file's records.
};

bool is_binary_fbx(std::string_view bytes);

/// Accepts a file whether or not its records end in null records.
/// @throws InputError naming `subject` if it is damaged or cut short.
FbxFile parse_fbx(std::string_view bytes, const std::string& subject);

/// With the null records that Assimp 5.2 leaves out, without which nothing opens the file.
std::string serialise_fbx(const FbxFile& file);

} // namespace marrow
