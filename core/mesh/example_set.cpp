#include "core/mesh/example_set.h"

#include "core/base/error.h"
#include "core/base/limits.h"

#include <algorithm>

namespace marrow {

void ExampleSet::add(Example example) {
    require_same_vertices(count_of(*example.positions), example.name, mesh_.vertex_count(),
                          empty() ? "the mesh" : examples_.front().name);
    require_at_most(examples_.size() + 1, max_examples, "examples", example.name);
    examples_.push_back(std::move(example));
}

void ExampleSet::add(std::string name, Points positions) {
    add({std::move(name), std::make_shared<const Points>(std::move(positions))});
}

ExampleSet ExampleSet::subset(std::span<const int> indices) const {
    ExampleSet result(mesh_);
    for (const int index : indices)
        result.examples_.push_back(examples_[index]);
    return result;
}

std::vector<std::string> ExampleSet::subjects() const {
    std::vector<std::string> names;
    for (const Example& example : examples_) {
        if (std::ranges::find(names, example.subject) == names.end())
            names.push_back(example.subject);
    }
    return names;
}

std::vector<ExampleSet> ExampleSet::by_subject() const {
    const std::vector<std::string> names = subjects();
    std::vector<ExampleSet> sets(names.size(), ExampleSet(mesh_));
    for (const Example& example : examples_)
        sets[std::ranges::find(names, example.subject) - names.begin()].examples_.push_back(example);
    return sets;
}

ExampleSet transformed(const ExampleSet& examples, const Transform& similarity) {
    ExampleSet result(transformed(examples.mesh(), similarity));
    for (Example example : examples) {
        example.positions = std::make_shared<const Points>(similarity * *example.positions);
        result.add(std::move(example));
    }
    return result;
}

void require_same_vertices(int count, const std::string& subject, int expected, const std::string& reference) {
    if (count != expected)
        throw InputError(subject,
                         "has " + std::to_string(count) + " vertices, but " + reference + " has " +
                             std::to_string(expected),
                         "Examples must be poses of one mesh, with the same vertices in the same order. "
                         "To rig a different mesh, transfer a rig to it.");
}

} // namespace marrow
