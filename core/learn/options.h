#pragma once

#include "core/rig/rig.h"

#include <optional>

namespace marrow {

/// Which paper's segmentation and hierarchy start the solve.
enum class Method { Hasler, Schaefer };

enum class Symmetry { Off, Auto, On };

class MirrorCache;
std::shared_ptr<MirrorCache> make_mirror_cache();

struct LearnOptions {
    std::optional<int> bones{}; ///< Exactly this many; without it, the knee of the error curve.
    int influences = 4;         ///< Most bones that may move one vertex.
    Method method = Method::Schaefer;
    bool free_joints = false; ///< Bones may translate, for cloth and faces.
    Symmetry symmetry = Symmetry::Off;
    Skinning skinning = Skinning::Linear; ///< Linear or swing-twist.

    /// Weight of the Laplacian term (Fechteler 2016), which trades error in positions for error in the surface's
    /// shape. Without it, `default_surface_weight`.
    std::optional<double> surface_weight{};

    Vec3 up = Vec3::UnitY();    ///< Only the root and the names depend on it.
    std::optional<Mesh> rest{}; ///< A bind shape to keep exactly; without it, one is synthesised.

    /// Copies of the options share it, so solving the same examples again is quicker. It may be null.
    std::shared_ptr<MirrorCache> mirrors = make_mirror_cache();
};

/// What the bones of a rig learned from several bodies stand for.
enum class RigKind { Pose, Shape, Combined };

struct BodyOptions {
    RigKind kind = RigKind::Pose;
    int shape_bones = 20; ///< Of a combined skeleton.
    bool scales = false;  ///< The bones of a shape skeleton turn and scale, instead of turning and sliding.
};

/// The error that a rig reached with some number of bones.
struct CurvePoint {
    int bones = 0;
    double error_percent = 0;
};

} // namespace marrow
