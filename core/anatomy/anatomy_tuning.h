#pragma once

namespace marrow {

/// How a free skeleton's limbs, ends and front are told. Heights are parts of the body's, from the ground.
struct AnatomyTuning {
    double half_extent = 1.7;        ///< Standard deviations from a region's centre to its edge, as in an even bar.
    double beside_midplane = 1.5;    ///< Standard deviations from a plane at which a region is to one side of it.
    double most_asymmetry = 0.04;    ///< In diagonals: beyond it, the body has no midplane.
    double level_plane = 0.5;        ///< Cosine between a plane's normal and up, above which it parts top from bottom.
    double ground_height = 0.17;     ///< A limb that reaches below this stands.
    double least_aside = 0.7;        ///< A limb lies at least this many of its own widths from the midplane,
    double least_opposition = 0.8;   ///< and the product of that with its twin's is at least this.
    double size_mismatch_cost = 0.5; ///< Of a pair of limbs, for each factor e between their areas.
    double most_limb_mismatch = 1.5; ///< In limb radii: two subtrees further from each other's reflection are no pair.
    double better_branch = 0.6;      ///< A branch whose mismatch is below this part of its fork's is the limb instead.
    double sole_height = 0.05;       ///< The toes are below this,
    double ankle_bottom = 0.07;      ///< and the ankles between this
    double ankle_top = 0.14;         ///< and this.
    double balance_slack = 0.25;     ///< In heights: how far the body's middle may be beyond its feet.
    double thickest_tail = 0.6;      ///< Of the pelvis's girth. Anything thicker is a rump,
    double bushy_tail_reach = 4;     ///< unless it lies this many of those girths away.
    double paired_torso_fitness = 1e-3; ///< How well a bone with a twin serves as the torso, where a fork counts one;
    double leaf_torso_fitness = 0.05;   ///< the same for the end of a chain,
    double link_torso_fitness = 0.5;    ///< and for its middle.
    double aside_floor = 0.3; ///< Added to the part of the bones beside a plane, so that one with none can still win.
    double front_bias = 3;    ///< The ends count this ± the axis's Z, which favours +Z by up to two to one.
    double axis_tie_break = 0.1;      ///< How much +X and -Y count as the front, beside 1 for +Z, if that is sideways.
    double biped_head_lean = 0.5;     ///< A biped's head is sought upward, and this much forward;
    double quadruped_head_rise = 0.3; ///< any other's forward, and this much upward.
};

constexpr AnatomyTuning anatomy_tuning;

} // namespace marrow
