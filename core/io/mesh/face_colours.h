#pragma once

#include "core/io/mesh/mesh_builder.h"

namespace marrow {

/// A few colours become materials. Many are blended at the vertices, with a warning, since splitting those would undo
/// the numbering that poses share. @param colours for each face.
void apply_face_colours(MeshBuilder& mesh, std::span<const Colour> colours, const std::string& subject,
                        Warnings& warnings);

} // namespace marrow
