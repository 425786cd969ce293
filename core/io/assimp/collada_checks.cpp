#include "core/io/assimp/collada_checks.h"

#include "core/base/error.h"
#include "core/base/limits.h"
#include "core/io/assimp/xml_outline.h"
#include "core/io/scene/scene.h"
#include "core/io/text.h"

#include <map>
#include <numeric>
#include <set>

namespace marrow {
namespace {

using Indices = std::vector<std::int64_t>;

template <class Take>
void for_each_word(std::string_view text, const Take& take) {
    constexpr std::string_view blanks = " \t\r\n";
    for (std::size_t at = 0; (at = text.find_first_not_of(blanks, at)) != std::string_view::npos;) {
        const std::string_view word = text.substr(at, text.find_first_of(blanks, at) - at);
        take(word);
        at += word.size();
    }
}

class ColladaChecker {
public:
    ColladaChecker(std::string_view xml, const std::string& subject)
        : xml_(xml), subject_(subject), elements_(outline_xml(xml)), heights_(elements_.size()) {
        for (const XmlElement& element : elements_) {
            if (const std::string_view id = element.attribute("id"); !id.empty())
                by_id_.emplace(id, &element);
        }
    }

    void check() {
        static const std::set<std::string_view> faces{"triangles", "polylist", "polygons",  "trifans",
                                                      "tristrips", "lines",    "linestrips"};
        height(elements_[0], 0);
        for (const XmlElement& element : elements_) {
            if (element.name().ends_with("_array"))
                check_array(element);
            else if (element.name() == "accessor")
                check_accessor(element);
            else if (faces.contains(element.name()))
                check_faces(element);
            else if (element.name() == "skin")
                check_skin(element);
            else if (element.name() == "sampler")
                check_sampler(element);
        }
    }

private:
    void require(bool holds, const XmlElement& element, const std::string& cause) const {
        if (!holds)
            throw InputError(subject_ + ", line " +
                                 std::to_string(1 + std::count(xml_.data(), element.tag.data(), '\n')),
                             "its " + quote(element.name()) + " " + cause, "Export the file again.");
    }

    std::vector<const XmlElement*> children(const XmlElement* parent, std::string_view name) const {
        std::vector<const XmlElement*> found;
        for (const int child : parent != nullptr ? std::span(parent->children) : std::span<const int>()) {
            if (elements_[child].name() == name)
                found.push_back(&elements_[child]);
        }
        return found;
    }

    const XmlElement* child(const XmlElement* parent, std::string_view name) const {
        const std::vector<const XmlElement*> all = children(parent, name);
        return all.empty() ? nullptr : all[0];
    }

    /// Some exporters give a node and its geometry one id, so the kind is needed too.
    const XmlElement* referred(std::string_view url, std::string_view kind) const {
        const auto [first, last] = by_id_.equal_range(url.substr(url.starts_with('#') ? 1 : 0));
        const auto found =
            std::find_if(first, last, [&](const auto& entry) { return entry.second->name().ends_with(kind); });
        return found == last ? nullptr : found->second;
    }

    std::int64_t whole_number(const XmlElement& element, std::string_view key, std::int64_t otherwise) const {
        const std::string_view text = element.attribute(key);
        const std::int64_t value = text.empty() ? otherwise : parse_integer(text).value_or(-1);
        require(value >= 0 && value <= max_corners, element, "has a damaged " + std::string(key));
        return value;
    }

    Indices indices_in(const XmlElement* list, std::int64_t least = 0) const {
        Indices values;
        for_each_word(list != nullptr ? list->text : "", [&](std::string_view word) {
            values.push_back(parse_integer(word).value_or(least - 1));
            if (values.back() < least || values.back() > max_corners)
                require(false, *list, "has " + quote(word) + " where an index belongs");
        });
        return values;
    }

    const XmlElement* input(const XmlElement* parent, std::string_view semantic) const {
        for (const XmlElement* own : children(parent, "input")) {
            if (own->attribute("semantic") == semantic)
                return own;
        }
        return nullptr;
    }

    /// How many values an input's source has; for a mesh's vertices, as many as all of their own inputs have.
    std::int64_t value_count(const XmlElement& from, bool may_be_vertices = true) const {
        if (const XmlElement* vertices = referred(from.attribute("source"), "vertices");
            vertices != nullptr && may_be_vertices && from.attribute("semantic") == "VERTEX") {
            require(input(vertices, "POSITION") != nullptr, *vertices, "has no positions");
            std::int64_t fewest = max_corners;
            for (const XmlElement* own : children(vertices, "input"))
                fewest = std::min(fewest, value_count(*own, false));
            return fewest;
        }
        const XmlElement* accessor =
            child(child(referred(from.attribute("source"), "source"), "technique_common"), "accessor");
        require(accessor != nullptr, from, "refers to nothing");
        return whole_number(*accessor, "count", 0);
    }

    /// How many levels lie at and below an element that is `depth` down.
    int height(const XmlElement& element, int depth) {
        constexpr int wrapping = 8; // The elements around the scene's nodes and within the innermost.
        int& known = heights_[&element - elements_.data()];
        if (depth + known > max_nesting + wrapping)
            refuse_nesting(subject_);
        if (known > 0)
            return known;
        int below = 0;
        for (const int own : element.children)
            below = std::max(below, height(elements_[own], depth + 1));
        if (const XmlElement* instanced =
                element.name() == "instance_node" ? referred(element.attribute("url"), "node") : nullptr)
            below = std::max(below, height(*instanced, depth) - 1);
        return known = below + 1;
    }

    void check_array(const XmlElement& array) const {
        std::int64_t words = 0;
        for_each_word(array.text, [&](std::string_view) { ++words; });
        require(whole_number(array, "count", 0) <= words, array, "is shorter than it says");
    }

    void check_accessor(const XmlElement& accessor) const {
        const XmlElement* array = referred(accessor.attribute("source"), "_array");
        const std::int64_t count = whole_number(accessor, "count", 0);
        if (count == 0)
            return;
        require(array != nullptr, accessor, "refers to nothing");
        const std::int64_t stride = whole_number(accessor, "stride", 1);
        std::int64_t width = 0;
        for (const XmlElement* parameter : children(&accessor, "param"))
            width += parameter->attribute("type") == "float4x4" ? 16 : 1;
        require(stride > 0 && whole_number(accessor, "offset", 0) + (count - 1) * stride + std::max(stride, width) <=
                                  whole_number(*array, "count", 0),
                accessor, "reaches past its list");
    }

    /// Each of `values` is one index for each offset among the inputs. Returns how many such there are.
    std::int64_t check_indices(const XmlElement& owner, const Indices& values) const {
        constexpr std::int64_t most_inputs = 64;
        std::int64_t stride = 1;
        for (const XmlElement* own : children(&owner, "input"))
            stride = std::max(stride, 1 + whole_number(*own, "offset", 0));
        require(stride <= most_inputs && std::ssize(values) % stride == 0, owner, "has indices that do not add up");
        for (const XmlElement* own : children(&owner, "input")) {
            const std::int64_t count = values.empty() ? 0 : value_count(*own);
            for (std::int64_t at = whole_number(*own, "offset", 0); at < std::ssize(values); at += stride) {
                if (values[at] >= count)
                    require(false, owner, "has the index " + std::to_string(values[at]) + ", which is out of range");
            }
        }
        return std::ssize(values) / stride;
    }

    /// A list of how many indices each face or vertex has.
    void check_counts(const XmlElement& owner, std::int64_t indices) const {
        const Indices counts = indices_in(child(&owner, "vcount"));
        require(std::ssize(counts) == whole_number(owner, "count", 0) &&
                    std::reduce(counts.begin(), counts.end()) == indices,
                owner, "has counts that do not add up");
    }

    void check_faces(const XmlElement& faces) const {
        const std::int64_t count = whole_number(faces, "count", 0);
        const std::vector<const XmlElement*> lists = children(&faces, "p");
        const std::int64_t fewest = faces.name() == "trifans" || faces.name() == "tristrips" ? 3 : 0;
        std::int64_t corners = 0;
        for (const XmlElement* list : lists) {
            const std::int64_t own = check_indices(faces, indices_in(list, -1));
            require(own >= fewest, faces, "has a face without corners");
            corners += own;
        }
        require(corners == 0 || input(&faces, "VERTEX") != nullptr, faces, "has no vertices");
        if (faces.name() == "polylist")
            check_counts(faces, corners);
        else if (faces.name() == "triangles")
            require(corners == 3 * count && lists.size() <= 1, faces, "has counts that do not add up");
        else
            require(count <= corners, faces, "has counts that do not add up");
    }

    void check_skin(const XmlElement& skin) const {
        const XmlElement* joints = child(&skin, "joints");
        const XmlElement* weights = child(&skin, "vertex_weights");
        const XmlElement* names = input(joints, "JOINT");
        const XmlElement* matrices = input(joints, "INV_BIND_MATRIX");
        require(names != nullptr && matrices != nullptr && input(weights, "JOINT") != nullptr &&
                    input(weights, "WEIGHT") != nullptr,
                skin, "lacks its joints or its weights");
        require(value_count(*matrices) >= value_count(*names) &&
                    value_count(*input(weights, "JOINT")) <= value_count(*names),
                skin, "has fewer bind matrices than joints");
        check_counts(*weights, check_indices(*weights, indices_in(child(weights, "v"))));
        const XmlElement* mesh = child(referred(skin.attribute("source"), "geometry"), "mesh");
        if (const XmlElement* positions = input(child(mesh, "vertices"), "POSITION"))
            require(value_count(*positions) <= whole_number(*weights, "count", 0), *weights,
                    "leaves out some vertices");
    }

    void check_sampler(const XmlElement& sampler) const {
        const XmlElement* times = input(&sampler, "INPUT");
        const XmlElement* values = input(&sampler, "OUTPUT");
        require(times != nullptr && values != nullptr && value_count(*times) <= value_count(*values), sampler,
                "has fewer values than keys");
    }

    std::string_view xml_;
    const std::string& subject_;
    std::vector<XmlElement> elements_;
    std::vector<int> heights_; ///< For each element; zero until it is known.
    std::multimap<std::string_view, const XmlElement*> by_id_;
};

} // namespace

void check_collada(std::string_view xml, const std::string& subject) {
    ColladaChecker(xml, subject).check();
}

} // namespace marrow
