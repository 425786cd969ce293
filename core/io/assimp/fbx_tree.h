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

    static FbxProperty raw(std::string_view value);

    /// Zero or empty if the property is of another type.
    std::int64_t as_id() const;
    std::string as_text() const;
    double as_number() const;

    /// An array of any type of number, unpacked.
    /// @throws InputError naming `subject` if it is damaged.
    std::vector<double> as_numbers(const std::string& subject) const;

    /// The same as 32-bit patterns: of floats, or of the integers that text files write for them.
    std::vector<std::uint32_t> as_bits(const std::string& subject) const;
};

struct FbxNode {
    std::string name;
    std::vector<FbxProperty> properties{};
    std::vector<FbxNode> children{};

    /// The first child of that name, which is added if there is none.
    FbxNode& child(std::string_view child_name);

    /// The first child of that name, or an empty node.
    const FbxNode& find(std::string_view child_name) const;

    /// The property, or an empty one.
    const FbxProperty& at(std::size_t index) const;

    /// Replaces or adds an entry of the node's "Properties70".
    void set(const std::string& key, const std::string& type, const std::string& label, const std::string& flags,
             std::vector<FbxProperty> values);
};

struct FbxFile {
    std::uint32_t version = 0;
    FbxNode root; ///< Has no name; its children are the file's records.
};

bool is_binary_fbx(std::string_view bytes);

/// Zero if the file is too short to have one.
std::uint32_t binary_fbx_version(std::string_view bytes);

/// Accepts a file of either byte order, whether or not its records end in null records.
/// @throws InputError naming `subject` if it is damaged or cut short.
FbxFile parse_fbx(std::string_view bytes, const std::string& subject);

/// With the null records that Assimp 5.2 leaves out, without which nothing opens the file.
std::string serialise_fbx(const FbxFile& file);

} // namespace marrow
