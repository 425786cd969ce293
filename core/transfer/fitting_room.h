#pragma once

#include "core/rig/rig.h"

namespace marrow {

/// Tries a garment on its body, and finds where the body pokes through.
class FittingRoom {
public:
    /// @pre `is_garment_of`.
    FittingRoom(std::shared_ptr<const Rig> garment, std::shared_ptr<const Rig> body);

    struct Fitting {
        Points body;             ///< In the pose.
        std::vector<int> poking; ///< Its vertices that the garment should cover, and that lie outside it.
    };

    /// @param pose of the garment's skeleton.
    Fitting try_on(const Pose& pose) const;

    /// The most of the covered vertices that poke through in any of some poses of the garment's clips, from 0 to 1.
    double worst_share() const;

private:
    std::shared_ptr<const Rig> garment_;
    std::shared_ptr<const Rig> body_;
    double size_;
    double outward_ = 1;       ///< -1 if the body's faces are wound the other way.
    std::vector<int> covered_; ///< In the bind pose.
};

} // namespace marrow
