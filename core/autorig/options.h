#pragma once

#include "core/anatomy/markers.h"
#include "core/anatomy/role_names.h"
#include "core/anatomy/stance.h"
#include "core/learn/options.h"
#include "core/predict/body/fingers.h"

namespace marrow {

struct RiggingOptions {
    std::optional<BodyKind> body{}; ///< Without it, whatever the character is.
    Stance stance = Stance::T;      ///< A free skeleton has none, and always keeps its own.
    Naming naming = Naming::Marrow;
    Fingers fingers = Fingers::Auto;
    std::optional<int> bones{}; ///< In all. What the standard bones and the fingers leave of it goes to extras.
    double detail = 0.5;        ///< Without a count, how finely extras and free skeletons are jointed, from 0 to 1.
    int influences = 4;
    std::optional<Vec3> up{}; ///< In the input's coordinates; without it, found from the body.
    std::optional<Vec3> front{};
    std::vector<BodyMarker>
        markers{}; ///< In the input's coordinates. With examples, on the rest pose or else the first.
    Method method = Method::Schaefer; ///< For a free skeleton that is learned from poses.
    Symmetry symmetry =
        Symmetry::Auto; ///< `Off` leaves the two sides unmatched; `On` also pairs a standard body's weights.
    std::optional<double> surface_weight{}; ///< As in `LearnOptions`.
    bool separates_limbs = false; ///< Cuts one mesh where a limb is fused to the rest. The rig then has more vertices.
    bool face_bones = false;      ///< Adds the eyes and the jaw that there are, on top of `bones`.
    bool springs = false;         ///< Lets its hair, tail, ears, cape and skirt swing.
    std::vector<ObjectRule> ignored{}; ///< Objects and pieces that do not count when the body is looked for.
};

} // namespace marrow
