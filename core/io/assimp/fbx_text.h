#pragma once

#include "core/io/assimp/fbx_tree.h"

namespace marrow {

/// Text FBX as the records that the binary file would have.
/// @throws InputError naming `subject` and the line.
FbxFile parse_text_fbx(std::string_view text, const std::string& subject);

} // namespace marrow
