#pragma once

#include "core/fit/pose/body.h"
#include "core/fit/track/articulated_icp.h"

namespace marrow {

struct TrackedPose {
    Pose pose;
    double error = 0; ///< As a part of the rig's diagonal.
    bool lost = false;
};

/// Finds a rig's pose in a frame that has no correspondence. Closest points only reach the nearest minimum, so it
/// starts from several guesses, and gives each limb that is left astray further starts of its own.
class Tracker {
public:
    explicit Tracker(const Rig& rig);

    /// @param earlier the keys of the frames before this one.
    /// @param landmarks vertices of the rig, each with a vertex of the frame.
    TrackedPose track(const Mesh& frame, std::span<const Key> earlier,
                      std::span<const std::pair<int, int>> landmarks) const;

private:
    struct Guess {
        Pose pose;
        double cost = 0;
    };

    /// Scores all of `poses`, refines the best few, and returns the best of those.
    static Guess best_of(const SkinSamples& skin, const PointCloud& cloud, std::vector<Pose> poses, int refined,
                         const IcpOptions& options);

    Guess acquire(const PointCloud& cloud) const;
    Pose from_landmarks(const Points& frame, std::span<const std::pair<int, int>> landmarks) const;
    void rescue_limbs(const PointCloud& cloud, std::span<const Pose> memory, Guess& guess) const;
    Pose in_unit_space(Pose pose, const Vec3& centre) const;

    const Rig& rig_;
    UnitSpace space_;
    SkinSamples skin_;
    std::vector<int> sample_of_vertex_;
    std::vector<Pose> known_poses_; ///< The bind pose and some of the rig's keys, in unit space.
    std::vector<int> limbs_;
};

} // namespace marrow
