#pragma once

#include "core/fit/track/articulated_icp.h"

namespace marrow {

/// How a pose is sought in a frame without correspondence. Lengths are in diagonals of the rig.
struct TrackerTuning {
    int skin_samples = 1100;
    int cloud_points = 6000;
    double sample_detail_bias = 0.4; ///< As in `make_patches`: thin limbs get more samples than their area's share.

    std::size_t known_poses = 32;      ///< Of the rig's own keys, kept as guesses.
    std::size_t remembered_poses = 12; ///< Of earlier frames, or of known poses when there is nothing else to go on.
    int headings = 8;                  ///< Tried for each of those.
    int refined_guesses = 10;          ///< The best of them, which are fitted before one is chosen.
    double momentum = 0.8;             ///< The part of the last step that a guess goes on by.

    IcpOptions acquiring{.iterations = 12, .first_reach = 0.1};
    IcpOptions following{.iterations = 6, .first_reach = 0.06};
    IcpOptions rescuing{.iterations = 6, .first_reach = 0.04};
    IcpOptions finishing{.iterations = 4, .first_reach = 0.02};

    double least_gap = 0.0025;    ///< The gap between samples, which even an exact fit leaves.
    double astray_gaps = 3;       ///< Median gaps at which a sample is astray.
    int astray_one_in = 20;       ///< A limb with this many of its samples astray gets further starts.
    double unexplained_gaps = 6;  ///< Median gaps at which a point of the frame is unexplained.
    int unexplained_one_in = 150; ///< With this many unexplained, every limb gets further starts.
    double rescue_radians = 0.5;  ///< By which such a start turns the limb.
    int refined_rescues = 4;
    double worth_rescuing_again = 0.97; ///< A ratio of costs.

    double lost_gap = 0.015;       ///< The frame is lost if this is exceeded
    double frame_on_skin = 0.6;    ///< by this quantile of its points,
    double skin_on_frame = 0.3;    ///< or by this one of the skin's.
    double outlier_quantile = 0.9; ///< The reported error caps distances here.
};

constexpr TrackerTuning tracker_tuning;

} // namespace marrow
