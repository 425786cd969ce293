#pragma once

#include "core/base/progress.h"
#include "core/mesh/mesh.h"
#include "core/rig/drivers.h"
#include "core/rig/object_rule.h"
#include "core/rig/pose.h"
#include "core/rig/skin_weights.h"

namespace marrow {

/// The name of a learned rig's clip, which has one key for each example.
inline const std::string examples_clip = "examples";

enum class Skinning { Linear, DualQuaternion, SwingTwist };

/// The two sets of weights that swing-twist skinning was solved with.
struct SwingTwistWeights {
    SkinWeights swing;
    SkinWeights twist;
};

/// A skinned character. It is a value: an edit makes a new one.
struct Rig {
    Mesh mesh; ///< The bind shape.
    Skeleton skeleton;
    SkinWeights weights; ///< For linear skinning, and for the other models unless they have their own.
    std::vector<Clip> clips{};
    std::vector<bool> painted{};          ///< The vertices whose weights the solver must keep; empty if there are none.
    Skinning skinning = Skinning::Linear; ///< The model that the rig was solved for.
    std::shared_ptr<const SwingTwistWeights> swing_twist{};
    BodyKind body = BodyKind::Free; ///< How the bones' roles are meant.
    Pose saved_pose{}; ///< How an imported character stands while no clip plays; empty if that is the bind pose.
    std::vector<TwistDriver> twist_drivers{};
    std::vector<Spring> springs{};
    std::vector<ObjectRule> object_rules{};
    std::vector<Role> removed_roles{}; ///< Of the bones that the artist took out, which a new rig leaves out too.
    std::vector<Collider> colliders{};
    std::vector<Constraint> constraints{};

    const SkinWeights& swing_weights() const { return swing_twist ? swing_twist->swing : weights; }
    const SkinWeights& twist_weights() const { return swing_twist ? swing_twist->twist : weights; }
    int bone_count() const { return count_of(skeleton); }

    /// `saved_pose`, or else the bind pose.
    Pose resting_pose() const { return saved_pose.size() == skeleton.size() ? saved_pose : Pose(skeleton.size()); }

    /// Null if there is no such clip.
    const Clip* find_clip(const std::string& name) const;

    /// Replaces the clip of the same name, or adds it.
    void set_clip(Clip clip);
};

/// Checks all that the other functions take for granted.
/// @throws InputError naming `subject`.
void validate(const Rig& rig, const std::string& subject);

/// For each bone, whether it moves any vertex directly. A root on the ground, an IK target or a socket does not.
std::vector<bool> deforming_bones(const Rig& rig);

/// Every key's pose and the saved pose: all that must follow a change of the skeleton.
std::vector<Pose*> all_poses(Rig& rig);

/// Gives `rig` the drivers, springs, colliders, constraints and object rules of `origin`, but for those about bones
/// that it lacks.
void inherit_rules(Rig& rig, const Rig& origin);

/// Renames each bone b to `new_index[b]` in every set of weights.
void renumber_weights(Rig& rig, std::span<const int> new_index);

/// Puts every parent before its children again, after an edit changed the tree. Returns each bone's new index.
std::vector<int> sort_bones(Rig& rig);

/// The same rig in other coordinates. `similarity` may turn, move and scale evenly.
Rig transformed(Rig rig, const Transform& similarity);

/// A monitor that may also look at the rig as it forms.
class RigObserver : public Monitor {
public:
    /// A snapshot costs time, so one is made only when this says so.
    virtual bool wants_snapshot() { return false; }

    /// Called just before the report of the step that made it.
    virtual void show(const std::shared_ptr<const Rig>& /*snapshot*/) {}

    /// Called just before `show` when several subjects are learned together, with each one's snapshot.
    virtual void show_subjects(const std::vector<std::shared_ptr<const Rig>>& /*snapshots*/) {}
};

} // namespace marrow
