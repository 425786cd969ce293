#pragma once

#include "core/learn/options.h"
#include "core/learn/prepare/level.h"
#include "core/mesh/example_set.h"
#include "core/mesh/patches.h"
#include "core/mesh/weld.h"

namespace marrow {

/// Everything that is worked out from the examples before any bone exists. Its levels do not depend on the order of the
/// examples or of the vertices, or on the unit.
struct PreparedExamples {
    struct Subject {
        std::string name;          ///< Of its first example, for messages.
        Mesh mesh;                 ///< The input's faces and attributes, in the given bind shape or as they were read.
        Points first_example;      ///< Of the input's vertices.
        std::vector<int> frames;   ///< Each example's frame in the levels. Mirrored frames come after these.
        std::vector<Vec3> centres; ///< Each example's centroid, which its frame is centred on.
        Transform reference_to_mesh; ///< From the reference shape, in unit space, to the bind shape's coordinates.
    };

    double size = 1; ///< The length in the input that is one in unit space.
    Welding welding;
    std::vector<int> nearest_welded; ///< For each input vertex, used or not.
    std::vector<Triangle> triangles; ///< On welded vertices.
    Patches patches;
    std::vector<Subject> subjects;

    Level proxy;  ///< The patches' seeds in a few varied frames, for the search.
    Level sparse; ///< The same vertices in all frames.
    Level whole;  ///< All welded vertices in all frames.
};

struct PrepareOptions {
    int bones = 1; ///< About how many the proxy must serve.
    Symmetry symmetry = Symmetry::Off;
    const Mesh* bind = nullptr; ///< The reference shape of every subject; without it, the mean of its examples.
    bool keeps_bind = false;
    MirrorCache* mirrors = nullptr;
};

/// @throws InputError if the examples are too few, do not correspond or do not move.
PreparedExamples prepare_examples(std::span<const ExampleSet> subjects, const PrepareOptions& options);

/// The mean of the examples, placed like the first: what the prepared examples takes as its reference.
Mesh reference_shape(const ExampleSet& examples);

} // namespace marrow
