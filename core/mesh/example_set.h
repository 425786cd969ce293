#pragma once

#include "core/mesh/mesh.h"

namespace marrow {

/// One pose of the character. The positions are shared, so a set is cheap to copy.
struct Example {
    std::string name; ///< Names it in messages: its file, or its clip and frame.
    std::shared_ptr<const Points> positions;
    bool enabled = true;   ///< A project may switch an example off. The stages use all that they are given.
    std::string subject{}; ///< Whose body it is, if there are several.
    /// How far each vertex can be trusted, from 0 where a scan had a hole to 1. Null if all can.
    std::shared_ptr<const Eigen::VectorXf> confidence{};

    /// The name without its folders.
    std::string short_name() const { return name.substr(name.find_last_of("/\\") + 1); }
};

/// Poses of one mesh whose vertices correspond.
class ExampleSet {
public:
    ExampleSet() = default;

    /// An empty set of poses of `mesh`.
    explicit ExampleSet(Mesh mesh) : mesh_(std::move(mesh)) {}

    /// @throws InputError if the vertex count is not the mesh's, or the set is full.
    void add(Example example);
    void add(std::string name, Points positions);

    /// The faces and materials, in the pose that they were read with.
    const Mesh& mesh() const { return mesh_; }

    int size() const { return count_of(examples_); }
    bool empty() const { return examples_.empty(); }
    const Example& operator[](int index) const { return examples_[index]; }
    const Points& positions(int index) const { return *examples_[index].positions; }
    auto begin() const { return examples_.begin(); }
    auto end() const { return examples_.end(); }

    /// The names of the subjects, as they first appear.
    std::vector<std::string> subjects() const;

    /// One set for each of those.
    std::vector<ExampleSet> by_subject() const;

    /// The examples at `indices`, in that order.
    ExampleSet subset(std::span<const int> indices) const;

private:
    Mesh mesh_;
    std::vector<Example> examples_;
};

ExampleSet transformed(const ExampleSet& examples, const Transform& similarity);

/// @throws InputError naming `subject` and `reference` unless the two counts are equal.
void require_same_vertices(int count, const std::string& subject, int expected, const std::string& reference);

} // namespace marrow
