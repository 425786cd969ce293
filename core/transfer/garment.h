#pragma once

#include "core/transfer/transfer.h"

namespace marrow {

/// Whether the mesh sits on the rig's body and covers only a part of it.
bool looks_like_garment(const Rig& body, const Mesh& mesh);

/// The body's skeleton and clips, unmoved, on clothes that sit on it, with `weights_from_beneath`. Snug clothes that
/// were made for another pose are moved onto it.
/// @throws InputError naming `subject` if it is nowhere near the body.
TransferResult skin_garment(const Rig& body, const Mesh& garment, const std::string& subject);

/// Whether the rig is one that `skin_garment` made for this body.
bool is_garment_of(const Rig& garment, const Rig& body);

} // namespace marrow
