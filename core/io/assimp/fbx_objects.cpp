#include "core/io/assimp/fbx_objects.h"

#include "core/base/error.h"
#include "core/io/assimp/fbx_text.h"
#include "core/io/text.h"

#include <algorithm>
#include <cmath>

namespace marrow {
namespace {

constexpr std::uint32_t oldest_version = 7000;

void require_version(std::uint32_t version, const std::string& subject) {
    if (version == 0)
        throw InputError(subject, "is no FBX file", "Check that the file has the right extension.");
    if (version < oldest_version)
        throw InputError(subject,
                         "is in the old FBX " + std::to_string(version) +
                             " format, and Marrow reads FBX 7 (2011) and later",
                         "Export it as a newer FBX, or convert it with Autodesk's FBX Converter.");
}

FbxFile parse_any_fbx(std::string bytes, const std::string& subject) {
    if (is_binary_fbx(bytes)) {
        if (const std::uint32_t version = binary_fbx_version(bytes); version != 0)
            require_version(version, subject);
        return parse_fbx(bytes, subject);
    }
    const std::string text = decode_text(std::move(bytes));
    // Old files have another syntax too, so the version is looked at before that can be taken for damage.
    constexpr std::string_view mark = "FBXVersion:";
    const std::size_t at = text.find(mark);
    require_version(
        at == std::string::npos ? 0 : static_cast<std::uint32_t>(std::strtoul(&text[at + mark.size()], nullptr, 10)),
        subject);
    return parse_text_fbx(text, subject);
}

const FbxNode* entry_in(const FbxNode* owner, const std::string& key) {
    if (owner == nullptr)
        return nullptr;
    for (const FbxNode& entry : owner->find("Properties70").children) {
        if (const FbxProperty& name = entry.at(0); name.type == 'S' && std::string_view(name.bytes).substr(4) == key)
            return &entry;
    }
    return nullptr;
}

} // namespace

std::string FbxObject::name() const {
    const std::string full = record->at(1).as_text();
    return valid_utf8(full.substr(0, full.find('\0')));
}

const FbxNode* FbxObject::property(const std::string& key) const {
    const FbxNode* own = entry_in(record, key);
    return own != nullptr ? own : entry_in(defaults, key);
}

double FbxObject::number(const std::string& key, double otherwise) const {
    const FbxNode* entry = property(key);
    return entry != nullptr && entry->properties.size() > 4 && std::isfinite(entry->at(4).as_number())
               ? entry->at(4).as_number()
               : otherwise;
}

Vec3 FbxObject::vector(const std::string& key, const Vec3& otherwise) const {
    const FbxNode* entry = property(key);
    if (entry == nullptr || entry->properties.size() < 6)
        return otherwise;
    const Vec3 value(entry->at(4).as_number(), entry->at(5).as_number(), entry->at(6).as_number());
    return value.allFinite() ? value : otherwise;
}

std::string FbxObject::text(const std::string& key) const {
    const FbxNode* entry = property(key);
    return entry == nullptr ? "" : valid_utf8(entry->at(4).as_text());
}

std::vector<const FbxObject*> FbxObject::children_of_kind(const std::string& of_kind,
                                                          const std::string& of_subkind) const {
    std::vector<const FbxObject*> found;
    for (const Link& link : children) {
        if (link.object->kind() == of_kind && (of_subkind.empty() || link.object->subkind() == of_subkind))
            found.push_back(link.object);
    }
    return found;
}

FbxObjects::FbxObjects(std::string bytes, const Path& path)
    : path_(path), subject_(to_text(path)), file_(parse_any_fbx(std::move(bytes), subject_)) {
    std::map<std::string, const FbxNode*> templates;
    for (const FbxNode& type : file_.root.find("Definitions").children)
        templates[type.at(0).as_text()] = &type.find("PropertyTemplate");
    std::map<std::int64_t, std::size_t> by_id;
    for (const FbxNode& record : file_.root.find("Objects").children) {
        by_id[record.at(0).as_id()] = objects_.size();
        objects_.push_back({&record, templates[record.name]});
    }
    for (const FbxNode& link : file_.root.find("Connections").children) {
        const auto child = by_id.find(link.at(1).as_id());
        const auto parent = by_id.find(link.at(2).as_id());
        if (child != by_id.end() && parent != by_id.end()) {
            objects_[parent->second].children.push_back({&objects_[child->second], link.at(3).as_text()});
            objects_[child->second].parents.push_back({&objects_[parent->second], link.at(3).as_text()});
        }
    }
}

double FbxObjects::ticks_per_second() const {
    // From FBX 2020 on, a file may choose the clock of FBX 8.
    constexpr int first_header_with_choice = 1004;
    constexpr int old_clock = 127;
    constexpr double new_ticks_per_second = 141120000;
    const FbxNode& header = file_.root.find("FBXHeaderExtension");
    const FbxNode& clock = header.find("OtherFlags").find("TCDefinition");
    return header.find("FBXHeaderVersion").at(0).as_id() >= first_header_with_choice && !clock.properties.empty() &&
                   clock.at(0).as_id() != old_clock
               ? new_ticks_per_second
               : fbx_ticks_per_second;
}

std::vector<const FbxObject*> FbxObjects::of_kind(const std::string& kind) const {
    std::vector<const FbxObject*> found;
    for (const FbxObject& object : objects_) {
        if (object.kind() == kind)
            found.push_back(&object);
    }
    return found;
}

} // namespace marrow
