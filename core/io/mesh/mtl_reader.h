#pragma once

#include "core/io/files.h"
#include "core/mesh/material.h"

namespace marrow {

/// Fills in those of `materials` that an OBJ file's library describes. @throws InputError
void read_material_library(const Path& library, std::vector<Material>& materials, Warnings& warnings);

} // namespace marrow
