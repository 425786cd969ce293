#pragma once

#include <string>

namespace marrow {

enum class ObjectUse {
    Attached,    ///< Rigidly, to one bone.
    Ignored,     ///< It does not count when the body is looked for.
    FollowsSkin, ///< It moves as the skin beneath it does.
};

/// The artist's word on one of the mesh's objects, which overrules what any solve would make of it.
struct ObjectRule {
    std::string object; ///< One of `Surface::parts`.
    ObjectUse use = ObjectUse::FollowsSkin;
    int bone_id = -1;      ///< That it is attached to; otherwise -1.
    int piece_vertex = -1; ///< Only the loose piece that has this vertex; -1 for the whole object.

    bool operator==(const ObjectRule&) const = default;
};

} // namespace marrow
