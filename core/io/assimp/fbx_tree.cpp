#include "core/io/assimp/fbx_tree.h"

#include "core/base/error.h"
#include "core/io/bytes.h"

#include <zlib.h>

#include <cmath>

namespace marrow {
namespace {

using namespace std::string_view_literals;

constexpr std::string_view magic = "Kaydara FBX Binary  \0\x1A\0"sv;

/// From this version on, offsets and counts have 64 bits.
constexpr std::uint32_t wide_version = 7500;

template <class Value>
FbxProperty make_scalar(char type, Value value) {
    FbxProperty property{type, {}};
    append(property.bytes, value);
    return property;
}

template <class Value>
FbxProperty make_array(char type, std::span<const Value> values) {
    FbxProperty property = make_scalar(type, static_cast<std::uint32_t>(values.size()));
    append<std::uint32_t>(property.bytes, 0); // Not compressed.
    append(property.bytes, static_cast<std::uint32_t>(values.size_bytes()));
    append_array(property.bytes, values);
    return property;
}

double number_at(char type, const char* at) {
    switch (type) {
    case 'B':
    case 'C':
    case 'Z':
        return static_cast<signed char>(*at);
    case 'Y':
        return load<std::int16_t>(at);
    case 'I':
        return load<std::int32_t>(at);
    case 'L':
        return static_cast<double>(load<std::int64_t>(at));
    case 'F':
        return load<float>(at);
    case 'D':
        return load<double>(at);
    default:
        return 0;
    }
}

std::size_t element_size(char type) {
    return type == 'd' || type == 'l' ? 8 : type == 'f' || type == 'i' ? 4 : 1;
}

/// The elements of an array as they lie in memory; nothing if the property is no array.
std::string unpacked(const FbxProperty& array, const std::string& subject) {
    constexpr std::size_t header = 12;
    constexpr std::size_t best_ratio = 1100; // That deflate can reach.
    if ("bcifdl"sv.find(array.type) == std::string_view::npos)
        return {};
    const std::string_view stored = std::string_view(array.bytes).substr(header);
    uLongf size = load<std::uint32_t>(array.bytes.data()) * element_size(array.type);
    if (load<std::uint32_t>(&array.bytes[4]) == 0 && stored.size() == size)
        return std::string(stored);
    std::string plain(std::min<std::size_t>(size, best_ratio * stored.size()), '\0');
    if (plain.size() != size ||
        uncompress(reinterpret_cast<Bytef*>(plain.data()), &size, reinterpret_cast<const Bytef*>(stored.data()),
                   stored.size()) != Z_OK ||
        size != plain.size())
        throw InputError(subject, "a list of numbers in it is damaged", "Export or copy the file again.");
    return plain;
}

/// @pre `start` is as long as the magic.
std::endian byte_order(std::string_view start) {
    return start[magic.size() - 1] == 0 ? std::endian::little : std::endian::big;
}

class Parser {
public:
    Parser(std::string_view bytes, const std::string& subject) : bytes_(bytes), subject_(subject) {}

    FbxFile parse() {
        order_ = byte_order(take(magic.size()));
        FbxFile file{number<std::uint32_t>(), {}};
        wide_ = file.version >= wide_version;
        try {
            read_children(file.root, bytes_.size() + 1, 0);
        } catch (const InputError&) {
            // Exporters end a file in many ways: with or without a null record, a footer or padding. All that is read
            // has come by then.
            if (file.root.find("Objects").name.empty() || file.root.find("Connections").name.empty())
                throw;
        }
        return file;
    }

private:
    [[noreturn]] void fail() const {
        throw InputError(subject_, "is damaged or cut short", "Export or copy the file again.");
    }

    std::string_view take(std::uint64_t size) {
        if (size > bytes_.size() - at_)
            fail();
        at_ += size;
        return bytes_.substr(at_ - size, size);
    }

    template <class Number>
    Number number() {
        return load<Number>(take(sizeof(Number)).data(), order_);
    }

    std::uint64_t offset() { return wide_ ? number<std::uint64_t>() : number<std::uint32_t>(); }

    /// `words` as a little-endian file has them.
    std::string in_own_order(std::string words, std::ptrdiff_t size) const {
        for (auto word = words.begin(); order_ == std::endian::big && word != words.end(); word += size)
            std::reverse(word, word + size);
        return words;
    }

    FbxProperty read_array(char type) {
        FbxProperty array{type, in_own_order(std::string(take(12)), 4)};
        array.bytes += take(load<std::uint32_t>(&array.bytes[8]));
        if (order_ == std::endian::little)
            return array;
        const std::string plain =
            in_own_order(unpacked(array, subject_), static_cast<std::ptrdiff_t>(element_size(type)));
        array.bytes.resize(4);
        append<std::uint32_t>(array.bytes, 0); // Not compressed.
        append(array.bytes, static_cast<std::uint32_t>(plain.size()));
        array.bytes += plain;
        return array;
    }

    FbxProperty read_property() {
        const char type = take(1)[0];
        if (const std::size_t scalar = "BCZYIFDL"sv.find(type); scalar != std::string_view::npos) {
            const int size = std::array{1, 1, 1, 2, 4, 4, 8, 8}[scalar];
            return {type, in_own_order(std::string(take(size)), size)};
        }
        if (type == 'S' || type == 'R')
            return (type == 'S' ? FbxProperty::text : FbxProperty::raw)(take(number<std::uint32_t>()));
        if ("bcifdl"sv.find(type) == std::string_view::npos)
            fail();
        return read_array(type);
    }

    void read_children(FbxNode& parent, std::uint64_t end, int depth) {
        constexpr int deepest = 32;
        if (depth > deepest)
            fail();
        while (at_ < end) {
            const std::uint64_t record_end = offset();
            std::uint64_t properties = offset();
            offset();
            FbxNode node{std::string(take(static_cast<unsigned char>(take(1)[0])))};
            if (record_end == 0 && node.name.empty())
                return;
            for (; properties > 0; --properties)
                node.properties.push_back(read_property());
            read_children(node, record_end, depth + 1);
            if (record_end != 0 && at_ != record_end) // A record without children may leave its end unsaid.
                fail();
            parent.children.push_back(std::move(node));
        }
    }

    std::string_view bytes_;
    const std::string& subject_;
    std::size_t at_ = 0;
    bool wide_ = false;
    std::endian order_ = std::endian::little;
};

void write_node(const FbxNode& node, std::size_t width, std::string& out) {
    const std::size_t start = out.size();
    out.append(3 * width, '\0').append(1, static_cast<char>(node.name.size())).append(node.name);
    const std::size_t first_property = out.size();
    for (const FbxProperty& property : node.properties)
        out.append(1, property.type).append(property.bytes);
    const std::size_t property_bytes = out.size() - first_property;
    for (const FbxNode& child : node.children)
        write_node(child, width, out);
    if (!node.children.empty() || node.properties.empty() || node.name == "AnimationStack" ||
        node.name == "AnimationLayer")
        out.append(3 * width + 1, '\0');
    const std::array<std::uint64_t, 3> header{out.size(), node.properties.size(), property_bytes};
    for (std::size_t k = 0; k < header.size(); ++k)
        std::memcpy(&out[start + k * width], &header[k], width);
}

} // namespace

FbxProperty FbxProperty::integer(std::int32_t value) {
    return make_scalar('I', value);
}

FbxProperty FbxProperty::id(std::int64_t value) {
    return make_scalar('L', value);
}

FbxProperty FbxProperty::real(double value) {
    return make_scalar('D', value);
}

FbxProperty FbxProperty::text(std::string_view value) {
    FbxProperty property = make_scalar('S', static_cast<std::uint32_t>(value.size()));
    property.bytes += value;
    return property;
}

FbxProperty FbxProperty::array(std::span<const std::int32_t> values) {
    return make_array('i', values);
}

FbxProperty FbxProperty::array(std::span<const std::int64_t> values) {
    return make_array('l', values);
}

FbxProperty FbxProperty::array(std::span<const float> values) {
    return make_array('f', values);
}

FbxProperty FbxProperty::array(std::span<const double> values) {
    return make_array('d', values);
}

FbxProperty FbxProperty::raw(std::string_view value) {
    FbxProperty property = text(value);
    property.type = 'R';
    return property;
}

std::int64_t FbxProperty::as_id() const {
    return type == 'L' ? load<std::int64_t>(bytes.data()) : type == 'I' ? load<std::int32_t>(bytes.data()) : 0;
}

double FbxProperty::as_number() const {
    return number_at(type, bytes.data());
}

std::vector<double> FbxProperty::as_numbers(const std::string& subject) const {
    const std::string plain = unpacked(*this, subject);
    std::vector<double> numbers(plain.size() / element_size(type));
    for (std::size_t i = 0; i < numbers.size(); ++i)
        numbers[i] = number_at(static_cast<char>(type - 'a' + 'A'), &plain[i * element_size(type)]);
    return numbers;
}

std::vector<std::uint32_t> FbxProperty::as_bits(const std::string& subject) const {
    std::vector<std::uint32_t> bits;
    if (type == 'f' || type == 'i') {
        const std::string plain = unpacked(*this, subject);
        for (std::size_t at = 0; at < plain.size(); at += 4)
            bits.push_back(load<std::uint32_t>(&plain[at]));
        return bits;
    }
    for (const double number : as_numbers(subject)) // Older files write the floats themselves.
        bits.push_back(number == std::trunc(number) && std::abs(number) > 1e5 && std::abs(number) < 5e9
                           ? static_cast<std::uint32_t>(static_cast<std::int64_t>(number))
                           : std::bit_cast<std::uint32_t>(static_cast<float>(std::clamp(number, -1e30, 1e30))));
    return bits;
}

const FbxNode& FbxNode::find(std::string_view child_name) const {
    static const FbxNode none;
    const auto found = std::ranges::find(children, child_name, &FbxNode::name);
    return found == children.end() ? none : *found;
}

const FbxProperty& FbxNode::at(std::size_t index) const {
    static const FbxProperty none;
    return index < properties.size() ? properties[index] : none;
}

std::string FbxProperty::as_text() const {
    return type == 'S' || type == 'R' ? bytes.substr(4) : "";
}

FbxNode& FbxNode::child(std::string_view child_name) {
    const auto found = std::ranges::find(children, child_name, &FbxNode::name);
    return found != children.end() ? *found : children.emplace_back(FbxNode{std::string(child_name)});
}

void FbxNode::set(const std::string& key, const std::string& type, const std::string& label, const std::string& flags,
                  std::vector<FbxProperty> values) {
    values.insert(values.begin(), {FbxProperty::text(key), FbxProperty::text(type), FbxProperty::text(label),
                                   FbxProperty::text(flags)});
    std::vector<FbxNode>& entries = child("Properties70").children;
    const auto found =
        std::ranges::find_if(entries, [&](const FbxNode& entry) { return entry.properties.at(0).as_text() == key; });
    (found != entries.end() ? *found : entries.emplace_back()) = FbxNode{"P", std::move(values)};
}

bool is_binary_fbx(std::string_view bytes) {
    return bytes.starts_with(magic.substr(0, 18));
}

std::uint32_t binary_fbx_version(std::string_view bytes) {
    return bytes.size() < magic.size() + 4 ? 0 : load<std::uint32_t>(&bytes[magic.size()], byte_order(bytes));
}

FbxFile parse_fbx(std::string_view bytes, const std::string& subject) {
    return Parser(bytes, subject).parse();
}

std::string serialise_fbx(const FbxFile& file) {
    const std::size_t width = file.version >= wide_version ? 8 : 4;
    std::string out(magic);
    append(out, file.version);
    for (const FbxNode& node : file.root.children)
        write_node(node, width, out);
    out.append(3 * width + 1, '\0');

    // The footer's first code goes with the fixed FileId and CreationTime that Assimp writes.
    out += "\xFA\xBC\xAB\x09\xD0\xC8\xD4\x66\xB1\x76\xFB\x83\x1C\xF7\x26\x7E"sv;
    out.append(4, '\0');
    out.append(16 - out.size() % 16, '\0');
    append(out, file.version);
    out.append(120, '\0');
    out += "\xF8\x5A\x8C\x6A\xDE\xF5\xD9\x7E\xEC\xE9\x0C\xE3\x75\x8F\x29\x0B"sv;
    return out;
}

} // namespace marrow
