#pragma once

#include "core/io/vrm/avatar_terms.h"
#include "core/mesh/mesh.h"

#include <nlohmann/json_fwd.hpp>

/// `Metadata::avatar` is VRM 1.0's `meta`, `expressions`, `lookAt` and `firstPerson` as one JSON object, changed so
/// that it outlives the file's numbering and its skeleton:
/// - a `node` is an object's name, a morph target's `index` is its name, and a `material` is its name;
/// - `offsetFromHeadBone` is along the axes of a body that faces +Z, and not the head's own.
namespace marrow {

inline constexpr const char* vrm_licence_url = "https://vrm.dev/licenses/1.0/";

/// Where a plain glTF file keeps it, among the extras of its `asset`.
inline constexpr const char* avatar_key = "marrow_avatar";

/// An empty object if there is none.
nlohmann::json parse_avatar(const Metadata& metadata);

/// Those that its terms name. If there are any, the terms are theirs, and no export changes them.
std::vector<std::string> avatar_authors(const Metadata& metadata);

/// For formats with one line for it: the copyright, the authors and the licence, as far as they are known.
std::string credit_line(const Metadata& metadata, const std::string& added_author);

/// VRM 1.0's `meta`: the avatar's own, or else these. `added_author` is named after any others.
nlohmann::json avatar_meta(const Metadata& metadata, const std::string& name, const std::string& added_author,
                           const AvatarTerms& terms);

/// Blinks, vowels and moods for the morph targets whose names say that they are one, in the form above.
nlohmann::json expressions_by_name(const MorphTargets& morphs);

} // namespace marrow
