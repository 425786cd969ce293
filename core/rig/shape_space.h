#pragma once

#include "core/rig/rig.h"

namespace marrow {

/// A rig with shape bones has a clip of one key for each body, named with this and the subject.
inline const std::string body_clip_prefix = "body_";

/// A combined rig also has one for each pose, named with this and a number.
inline const std::string pose_clip_prefix = "pose_";

/// The bodies that a rig's shape bones can make.
class ShapeSpace {
public:
    /// Empty unless the rig has shape bones and body clips.
    explicit ShapeSpace(const Rig& rig);

    bool empty() const { return names_.empty(); }
    const std::vector<std::string>& names() const { return names_; }

    /// How many main directions the bodies vary along, most telling first.
    int direction_count() const { return static_cast<int>(directions_.cols()); }

    /// `pose` with only its shape bones replaced.
    /// @param shares of each body. What they leave of one goes to the mean body, and more than one is scaled down.
    /// @param deviations along each main direction, in standard deviations. Either list may be short.
    Pose apply(Pose pose, std::span<const double> shares, std::span<const double> deviations = {}) const;

private:
    std::vector<int> bones_;
    std::vector<std::string> names_;
    Eigen::VectorXd mean_;
    Eigen::MatrixXd departures_; ///< A column for each body.
    Eigen::MatrixXd directions_;
};

/// Sets `Clip::kind` from the names that Marrow gives. Only for a file that Marrow wrote before it stored kinds.
void restore_clip_kinds(Rig& rig);

/// The bones that an exported clip should key. A body clip keys only shape bones and a pose clip only the others, so
/// that an engine can layer any two.
std::vector<int> bones_keyed_by(const Clip& clip, const Skeleton& skeleton);

} // namespace marrow
