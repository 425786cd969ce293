#pragma once

#include "core/mesh/mesh.h"

#include <optional>

/// What a scan or a sculpt holds beside the character. It becomes objects of their own, which no bone moves.
namespace marrow {

struct FoundBody;

struct SortedMesh {
    Mesh mesh;                   ///< The input's vertices come first.
    std::vector<int> vertices{}; ///< Those that were set aside; none if the mesh is the input.
};

/// Makes the faces a still object. The vertices that they share with the rest are doubled.
SortedMesh set_aside(const Mesh& mesh, std::span<const int> faces, const std::string& name);

/// Sets aside tiny pieces that lie far from everything else.
SortedMesh without_specks(const Mesh& mesh);

/// Sets aside a floor, a turntable or a pedestal. Feet that are fused to it are parted from it.
/// @param up without it, +Y and +Z are tried.
SortedMesh without_base(const Mesh& mesh, const std::optional<Vec3>& up);

/// Sets aside a base that has no level top, such as a rock: what the body network takes for ground, below the ankles.
SortedMesh without_ground(const Mesh& mesh, const FoundBody& found);

} // namespace marrow
