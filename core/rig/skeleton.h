#pragma once

#include "core/base/geometry.h"
#include "core/rig/role.h"

#include <string>
#include <vector>

namespace marrow {

/// What the artist has settled about a bone, and the solver must keep.
struct BoneLocks {
    bool joint = false;     ///< The joint stays where it is.
    bool weights = false;   ///< The bone's weights stay as they are.
    bool structure = false; ///< The bone stays, under the same parent.
    bool name = false;

    bool any() const { return joint || weights || structure || name; }
    bool operator==(const BoneLocks&) const = default;
};

/// All positions and axes are in the bind pose, in the mesh's coordinates.
struct Bone {
    std::string name{};
    int parent = -1;
    Vec3 joint = Vec3::Zero();    ///< The point that the bone turns about.
    Quat axes = Quat::Identity(); ///< +Y runs along the bone, and X along the axis that it mostly bends about.
    double length = 0;            ///< Along +Y; for display only.
    int id = 0;                   ///< Stays with the bone through solves and edits, and picks its colour.
    int twin = -1;                ///< The bone on the body's other side; itself on the centre line; -1 if unknown.
    bool translates = false;      ///< May part from its parent.
    BoneLocks locks{};
    bool shapes = false; ///< Gives the body its build, rather than its pose.
    Role role{};
    bool has_typed_name = false;  ///< The artist chose it, so no naming convention replaces it.
    bool is_added = false;        ///< The artist made it, so a new rig gets it too.
    bool has_chosen_kind = false; ///< The artist said what its limb is.

    Vec3 tail() const { return joint + length * (axes * Vec3::UnitY()); }
    Transform frame() const { return Eigen::Translation3d(joint) * axes; }
};

/// Bones with every parent before its children. Learned skeletons have one root; a file's may have more.
using Skeleton = std::vector<Bone>;

/// Learned shape bones' names start with this. Only `Bone::shapes` says that a bone is one.
inline const std::string shape_prefix = "shape_";

std::vector<int> parents_of(const Skeleton& skeleton);

/// The index of the bone, or -1.
int find_bone(const Skeleton& skeleton, const std::string& name);
int find_bone_id(const Skeleton& skeleton, int id);
int find_role(const Skeleton& skeleton, const Role& role);

/// `wanted`, with a number before any .L or .R if a bone has that name already.
std::string unused_name(const Skeleton& skeleton, const std::string& wanted);

int unused_id(const Skeleton& skeleton);

/// Turns one bone's +Y to `tail` by the shortest way, so that it keeps its roll.
void aim_bone(Bone& bone, const Vec3& tail);

} // namespace marrow
