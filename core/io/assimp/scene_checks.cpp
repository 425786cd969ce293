#include "core/io/assimp/scene_checks.h"

#include "core/base/error.h"
#include "core/base/limits.h"
#include "core/io/assimp/fbx_tree.h"
#include "core/io/scene/scene.h"
#include "core/io/text.h"

#include <map>

namespace marrow {
namespace {

std::string_view attribute_in(std::string_view tag, const std::string& name) {
    const std::size_t at = tag.find(" " + name + "=");
    const std::string_view rest = at == std::string_view::npos ? "" : tag.substr(at + name.size() + 2);
    return rest.empty() ? rest : rest.substr(1, rest.find(rest[0], 1) - 1);
}

/// The elements of a Collada file, each with what it holds and what it instances.
class ElementGraph {
public:
    ElementGraph(std::string_view xml, const std::string& subject) : subject_(subject) {
        std::vector<int> open{0};
        for (std::size_t at = 0, end = 0; (at = xml.find('<', end)) != std::string_view::npos &&
                                          (end = xml.find('>', at)) != std::string_view::npos;) {
            const std::string_view tag = xml.substr(at + 1, end - at - 1);
            if (tag.starts_with('/') && open.size() > 1)
                open.pop_back();
            if (tag.empty() || tag.find_first_of("/?!") == 0)
                continue;
            const int element = count_of(elements_);
            elements_[open.back()].children.push_back(element);
            const std::string_view url = tag.starts_with("instance_node") ? attribute_in(tag, "url") : "";
            elements_.push_back({{}, url.substr(url.starts_with('#') ? 1 : 0)});
            if (tag.starts_with("node") && !attribute_in(tag, "id").empty())
                by_id_[attribute_in(tag, "id")] = element;
            if (!tag.ends_with('/'))
                open.push_back(element);
        }
    }

    /// How many levels lie at and below an element that is `depth` down.
    int height(int index, int depth) {
        constexpr int wrapping = 8; // The elements around the scene's nodes and within the innermost.
        Element& element = elements_[index];
        if (depth + element.height > max_nesting + wrapping)
            refuse_nesting(subject_);
        if (element.height > 0)
            return element.height;
        int below = 0;
        for (const int child : element.children)
            below = std::max(below, height(child, depth + 1));
        if (const auto instanced = by_id_.find(element.instanced); instanced != by_id_.end())
            below = std::max(below, height(instanced->second, depth) - 1);
        return element.height = below + 1;
    }

private:
    struct Element {
        std::vector<int> children{};
        std::string_view instanced{};
        int height = 0;
    };

    const std::string& subject_;
    std::vector<Element> elements_{1};
    std::map<std::string_view, int> by_id_;
};

} // namespace

std::string checked_scene_bytes(std::string bytes, const Path& path) {
    const std::string subject = to_text(path);
    if (is_binary_fbx(bytes)) {
        parse_fbx(bytes, subject);
        return bytes;
    }
    if (extension_of(path) != ".glb")
        bytes = decode_text(std::move(bytes));
    if (extension_of(path) == ".dae")
        ElementGraph(bytes, subject).height(0, 0);
    return bytes;
}

} // namespace marrow
