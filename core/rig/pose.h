#pragma once

#include "core/rig/skeleton.h"

#include <memory>

namespace marrow {

/// How a bone departs from the bind pose, relative to its parent. Rotation and translation are in the mesh's bind
/// coordinates, so a pose still holds after a bone's axes change.
struct BonePose {
    Quat rotation = Quat::Identity(); ///< About the joint.
    Vec3 translation = Vec3::Zero();
    Vec3 scale = Vec3::Ones(); ///< Along the bone's own axes.
};

/// One entry for each bone. `Pose(skeleton.size())` is the bind pose.
using Pose = std::vector<BonePose>;

constexpr double keys_per_second = 24;

struct Key {
    double time = 0; ///< Seconds.
    Pose pose;
    bool lost = false; ///< Fitting lost the motion here, and the pose is filled in from the keys around it.
    std::vector<float> morph_weights{}; ///< For each of the mesh's morph targets; empty if the clip leaves them alone.
};

/// What a clip is for. A learned rig's `Body` and `Pose` clips are made again by each solve.
enum class ClipKind {
    Motion,
    Body, ///< One key that gives the shape bones a subject's build.
    Pose, ///< One key that poses the other bones of a combined skeleton.
};

/// What the artist asks of a clip. Each can be taken back.
struct ClipSettings {
    bool in_place = false;
    bool mirrors = false;
    std::optional<bool> loops{};       ///< True closes its seam. Without it, it loops if it ends as it starts.
    std::optional<bool> root_motion{}; ///< Whether a bone on the ground carries its travel. Without it, an export says.
    std::optional<std::pair<double, double>> trim{}; ///< The part that plays, in seconds of the whole.

    bool operator==(const ClipSettings&) const = default;
};

struct ClipOrigin;

struct Clip {
    std::string name;
    std::vector<Key> keys{}; ///< At least one, in order of time.
    ClipKind kind = ClipKind::Motion;
    bool is_exported = true;                    ///< The artist may keep a clip for the project alone.
    ClipSettings settings{};                    ///< `keys` have them already.
    std::vector<Key> uncut_keys{};              ///< The keys before the settings; empty if those changed nothing.
    std::shared_ptr<const ClipOrigin> origin{}; ///< What it can be made again from; null if it is the rig's own.

    /// The keys before the settings.
    const std::vector<Key>& uncut() const { return uncut_keys.empty() ? keys : uncut_keys; }

    /// Makes it the rig's own as it plays now, before its keys are changed by hand.
    void settle();

    /// Adds a key one frame after the last.
    void append(Pose pose);

    /// Interpolates between keys, and holds the first and the last.
    Pose sample(double time) const;

    /// The same for the weights of the morph targets; empty if the clip leaves them alone.
    std::vector<float> sample_morphs(double time) const;
};

/// For each bone, the transform that takes bind-pose points to posed points.
std::vector<Transform> skinning_transforms(const Skeleton& skeleton, const Pose& pose);

/// The inverse of `skinning_transforms`. A bone that may not translate stays on its joint.
Pose pose_from_transforms(const Skeleton& skeleton, std::span<const Transform> transforms);

/// A bone in its parent's frame, as files store it.
struct LocalTransform {
    Vec3 translation;
    Quat rotation;
    Vec3 scale;
};

LocalTransform local_transform(const Skeleton& skeleton, int bone, const BonePose& pose = {});

/// The inverse of `local_transform`. Shear is dropped.
BonePose pose_from_local(const Skeleton& skeleton, int bone, const Transform& local);

} // namespace marrow
