#pragma once

#include "core/base/geometry.h"
#include "core/io/assimp/fbx_tree.h"
#include "core/io/files.h"

#include <map>

namespace marrow {

constexpr double fbx_ticks_per_second = 46186158000;

/// One of an FBX file's objects, with its properties by name and its connections.
struct FbxObject {
    struct Link {
        const FbxObject* object;
        std::string property; ///< Of the parent, if the child drives one.
    };

    const FbxNode* record = nullptr;
    const FbxNode* defaults = nullptr; ///< The template of its kind, if the file has one.
    std::vector<Link> children{};
    std::vector<Link> parents{};

    const std::string& kind() const { return record->name; }
    std::string subkind() const { return record->at(2).as_text(); }
    std::string name() const;

    /// Its entry among the properties, whose values start at index 4. Null if it has none.
    const FbxNode* property(const std::string& key) const;

    double number(const std::string& key, double otherwise) const;
    Vec3 vector(const std::string& key, const Vec3& otherwise) const;
    std::string text(const std::string& key) const;

    /// In the file's order. An empty `of_subkind` takes any.
    std::vector<const FbxObject*> children_of_kind(const std::string& of_kind,
                                                   const std::string& of_subkind = {}) const;
};

/// The objects of a binary or text FBX file. Assimp decodes the polygons; what it misreads or skips is read from here.
class FbxObjects {
public:
    /// @throws InputError if the file is damaged, or older than FBX 7.
    FbxObjects(std::string bytes, const Path& path);
    FbxObjects(const FbxObjects&) = delete;
    FbxObjects& operator=(const FbxObjects&) = delete;

    const Path& path() const { return path_; }
    const std::string& subject() const { return subject_; }
    FbxObject settings() const { return {&file_.root.find("GlobalSettings")}; }
    double ticks_per_second() const;

    /// In the file's order.
    std::vector<const FbxObject*> of_kind(const std::string& kind) const;

    /// The array in a child record; empty if there is none.
    std::vector<double> numbers(const FbxNode& record, std::string_view child) const {
        return record.find(child).at(0).as_numbers(subject_);
    }

private:
    Path path_;
    std::string subject_;
    FbxFile file_;
    std::vector<FbxObject> objects_;
};

} // namespace marrow
