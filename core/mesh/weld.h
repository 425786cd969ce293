#pragma once

#include "core/mesh/mesh.h"

namespace marrow {

/// Which vertices are copies of one another, as at UV seams.
struct Welding {
    std::vector<int> of_vertex; ///< Each input vertex's welded vertex, or -1 if it was left out.
    std::vector<int> sources;   ///< An input vertex for each welded one.

    int count() const { return count_of(sources); }

    /// The same, numbered as the input's vertices first appear.
    Welding in_file_order() const;

    /// The triangles on welded vertices, without those that collapse.
    std::vector<Triangle> apply(std::span<const Triangle> triangles) const;

    /// The mesh on welded vertices, with its faces but none of its attributes.
    Mesh apply(const Mesh& mesh) const;

    /// Like `of_vertex`, but a vertex that was left out gets the welded vertex nearest to it in `pose`.
    std::vector<int> nearest_welded(const Points& pose) const;
};

/// Joins the vertices that coincide in every pose, so lips that touch in one pose stay apart. Welded vertices are
/// numbered along a space-filling curve: neighbours lie close in memory, and the file's own order plays no part.
/// @param used_by if not empty, the vertices that none of these triangles uses are left out.
Welding weld(std::span<const Points* const> poses, std::span<const Triangle> used_by = {});

} // namespace marrow
