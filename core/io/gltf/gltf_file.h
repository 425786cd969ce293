#pragma once

#include "core/base/geometry.h"
#include "core/io/files.h"
#include "core/io/gltf/glb.h"

#include <nlohmann/json.hpp>
#include <tiny_gltf.h>

namespace marrow {

/// A glTF file with its buffers loaded and unpacked. Nothing in it is trusted: every index is checked where it is used.
class GltfFile {
public:
    /// @param bytes of a .gltf, .glb or .vrm file. @param prepare may rewrite the JSON first. @throws InputError
    GltfFile(std::string bytes, const Path& path, const std::function<void(nlohmann::json&)>& prepare);

    /// Without materials and images, which are read from `json` so that nothing unknown in them is lost.
    const tinygltf::Model& model() const { return model_; }
    const nlohmann::json& json() const { return json_; }
    const Path& path() const { return path_; }

    /// The node's parent, or -1, and all nodes with parents first.
    const std::vector<int>& parents() const { return parents_; }
    const std::vector<int>& node_order() const { return node_order_; }

    std::string_view view(int index) const;

    /// One column for each element, whatever the accessor's type, stride, quantisation or sparseness.
    /// @param rows that it must have; 0 for any.
    Eigen::MatrixXf values(int accessor, int rows = 0) const;
    std::vector<std::uint32_t> indices(int accessor) const;

    /// The entry of one of the model's lists.
    template <class Entry>
    const Entry& at(const std::vector<Entry>& list, int index) const {
        if (index < 0 || index >= static_cast<int>(list.size()))
            refuse("a part of it is missing or refers to nothing");
        return list[index];
    }

    [[noreturn]] void refuse(const std::string& cause) const;

private:
    template <class Value>
    std::vector<Value> read(const tinygltf::Accessor& accessor) const;
    void order_nodes();
    void load_model(const std::string& own_buffer);

    Path path_;
    nlohmann::json json_;
    tinygltf::Model model_;
    std::vector<int> parents_;
    std::vector<int> node_order_;
};

/// The bytes of a "data:" URI; nothing if it is a file's name.
std::optional<std::string> decode_data_uri(const std::string& uri);

/// With each %20 and the like as its character.
std::string decode_uri(const std::string& uri);

} // namespace marrow
