#pragma once

namespace marrow {

/// A vertex of the source and the vertex of the target that is the same place on the body.
struct Landmark {
    int source = 0;
    int target = 0;

    bool operator==(const Landmark&) const = default;
};

} // namespace marrow
